// Makes the stack of an error in generated code point into the rule's own source.
import { host } from '#thread-host';
import { excerptOf, type Source } from '../source/parse.js';
import { type Script, SCRIPT_NAME } from './emit.js';

const FRAMES = new RegExp(`(?:\\n.*${SCRIPT_NAME}:\\d+:.*)+`);
const LINE = new RegExp(`${SCRIPT_NAME}:(\\d+):`);

/** Where the platform cannot tell the file, the frame quotes the rule. */
function frameAt(body: object, source: Source, at: number): string {
  const { text, node } = source;
  const parameters =
    node.type === 'ArrowFunctionExpression' ? node.start : text.indexOf('(', node.id?.end ?? node.start);
  const start = Math.max(parameters, at);
  const place = host.placeIn?.(body, text.slice(parameters, start));
  return `\n    at the rule (${place ?? `\`${excerptOf(source, { start, end: node.end })}\``})`;
}

const placesInRules = new WeakMap<Error, { readonly text: string; readonly at: number }>();

/** For an error in a compiled rule: the text of the rule's function, and the place in that. */
export function placeInRule(error: Error): { readonly text: string; readonly at: number } | undefined {
  return placesInRules.get(error);
}

export function pointIntoSource(error: unknown, body: object, source: Source, { places }: Script): void {
  if (!(error instanceof Error) || typeof error.stack !== 'string') return;
  const { stack } = error;
  const found = LINE.exec(stack);
  // `new Function` puts two lines before the code.
  const at = (found && places[Number(found[1]) - 3]) ?? 0;
  placesInRules.set(error, {
    text: Function.prototype.toString.call(body),
    at: Math.max(0, at - source.offset),
  });
  const settle = (value: string): string => {
    Reflect.defineProperty(error, 'stack', { value, writable: true, configurable: true });
    return value;
  };
  // Finding the file takes milliseconds, and a sweep or a property test may meet many errors that nobody reads.
  Reflect.defineProperty(error, 'stack', {
    configurable: true,
    set: settle,
    get() {
      const frame = frameAt(body, source, at);
      return settle(found ? stack.replace(FRAMES, () => frame) : stack + frame);
    },
  });
}
