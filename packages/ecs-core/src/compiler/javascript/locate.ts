// Makes the stack of an error in generated code point into the rule's own source.
import { host } from '#thread-host';
import type { Source } from '../source/parse.js';
import { type Script, SCRIPT_NAME } from './emit.js';

interface CallSite {
  getFileName(): string | undefined;
  getEnclosingLineNumber?(): number;
  getEnclosingColumnNumber?(): number;
}

/**
 * Where a function starts in its file. Nothing tells that but a stack, so it is called with arguments that throw at
 * the first touch. It captures nothing, or it would not have been compiled, so that does no harm.
 */
function startOf(
  body: (...args: never[]) => unknown,
): { file: string; line: number; column: number } | undefined {
  // oxlint-disable-next-line typescript/unbound-method
  const { prepareStackTrace } = Error;
  let sites: CallSite[] = [];
  function trap(): never {
    Error.prepareStackTrace = (_, frames) => frames;
    sites = new Error('probe').stack as unknown as CallSite[];
    throw new Error('probe');
  }
  const probe = new Proxy({}, { get: trap, set: trap }) as never;
  try {
    body(probe, probe);
  } catch {
    // That is its purpose.
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
  }
  if (!Array.isArray(sites)) return undefined;
  const own = sites[0]?.getFileName();
  const site = sites[sites.findIndex((each, k) => k > 0 && each.getFileName() === own) - 1];
  const file = site?.getFileName();
  if (!file || file === own || !site.getEnclosingLineNumber || !site.getEnclosingColumnNumber)
    return undefined;
  return { file, line: site.getEnclosingLineNumber(), column: site.getEnclosingColumnNumber() };
}

export function pointIntoSource(
  error: unknown,
  body: (...args: never[]) => unknown,
  source: Source,
  { places }: Script,
): void {
  if (!(error instanceof Error) || typeof error.stack !== 'string') return;
  const start = startOf(body);
  if (!start) return;
  const frame = new RegExp(`^.*${SCRIPT_NAME}:(\\d+):.*$`, 'm');
  const found = frame.exec(error.stack);
  // `new Function` puts two lines before the code.
  const place = Math.max(source.offset, found ? (places[Number(found[1]) - 3] ?? 0) : 0);
  const lines = source.text.slice(source.offset, place).split('\n');
  const column = (lines.length === 1 ? start.column : 1) + lines.at(-1)!.length;
  const text = `    at the rule (${host.originOf(start.file, start.line + lines.length - 1, column)})`;
  error.stack = found ? error.stack.replace(frame, () => text) : `${error.stack}\n${text}`;
}
