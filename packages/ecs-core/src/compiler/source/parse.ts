import type { AnyNode, Function as FunctionNode, Identifier } from 'acorn';
import { type Binding, resolveNames } from './scopes.js';
import { parseExpression } from './syntax/parser.js';

/** A function's text, parsed. */
export interface Source {
  readonly text: string;
  readonly node: FunctionNode;
  /** How far `text` puts the function's first character from its own start. */
  readonly offset: number;
  /** What each name refers to. A name that is not here comes from outside the function. */
  readonly bindings: ReadonlyMap<Identifier, Binding>;
}

/** Functions are known by their text, since a factory makes a new one of the same text for each simulation. */
const byText = new Map<string, Source | undefined>();
const byFunction = new WeakMap<object, Source | undefined>();
const MAX_TEXTS = 2000;

function tryParse(text: string): AnyNode | undefined {
  try {
    return parseExpression(text);
  } catch {
    return undefined;
  }
}

function parse(own: string): Source | undefined {
  // A method's text is no expression by itself.
  for (const [before, after] of [
    ['(', '\n)'],
    ['({', '\n})'],
  ]) {
    const text = before + own + after;
    const root = tryParse(text);
    const property = root?.type === 'ObjectExpression' ? root.properties[0] : undefined;
    const node = property?.type === 'Property' ? property.value : root;
    if (node?.type !== 'ArrowFunctionExpression' && node?.type !== 'FunctionExpression') continue;
    return { text, node, offset: before.length, bindings: resolveNames(node) };
  }
  return undefined;
}

/** Undefined for a function without source, such as a bound or native one. */
export function sourceOf(fn: object): Source | undefined {
  if (byFunction.has(fn)) return byFunction.get(fn);
  const text = Function.prototype.toString.call(fn);
  if (!byText.has(text)) {
    if (byText.size >= MAX_TEXTS) byText.clear();
    byText.set(text, parse(text));
  }
  byFunction.set(fn, byText.get(text));
  return byText.get(text);
}

/** The start of a node's text, for a message. */
export function excerptOf({ text }: Source, { start, end }: { start: number; end: number }): string {
  const excerpt = text.slice(start, end).replaceAll(/\s+/g, ' ');
  return excerpt.length > 60 ? `${excerpt.slice(0, 59)}…` : excerpt;
}
