import type { AnyNode } from 'acorn';
import { type Source, sourceOf } from '../compiler/source/parse.js';
import { childrenOf } from '../compiler/source/scopes.js';
import { shareable } from './mirror.js';

const GLOBALS = /^(Math|Number|Infinity|NaN|undefined|(Range|Type)?Error)$/;

function captures(node: AnyNode, source: Source): boolean {
  if (node.type === 'Identifier') return !source.bindings.has(node) && !GLOBALS.test(node.name);
  if (node.type === 'ThisExpression') return true;
  const label =
    node.type === 'MemberExpression' ? node.property : node.type === 'Property' ? node.key : undefined;
  const parts =
    label && !(node as { computed: boolean }).computed
      ? [node.type === 'Property' ? node.value : (node as { object: AnyNode }).object]
      : childrenOf(node);
  return parts.some((part) => captures(part as AnyNode, source));
}

const rebuilt = new Map<string, unknown>();
const originals = new WeakMap<object, unknown>();

/** A function of the model's that other threads can call too, if it captures nothing. They make it anew from its text. */
export class Shipped<F extends (...args: never[]) => unknown> {
  /** Undefined if it must stay on the main thread. */
  readonly text: string | undefined;

  constructor(fn: F) {
    const source = sourceOf(fn);
    this.text = source?.offset === 1 && !captures(source.node as AnyNode, source) ? source.text : undefined;
    originals.set(this, fn);
  }

  unpack(): F {
    const { text } = this;
    if (originals.has(this)) return originals.get(this) as F;
    if (text === undefined) throw new Error('Only the main thread has this function.');
    if (rebuilt.size > 200) rebuilt.clear();
    // oxlint-disable-next-line typescript/no-implied-eval
    if (!rebuilt.has(text)) rebuilt.set(text, new Function(`'use strict'; return ${text}`)());
    return rebuilt.get(text) as F;
  }
}

shareable(Shipped, import.meta.url);
