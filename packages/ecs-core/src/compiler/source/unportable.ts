import type { AnyNode } from 'acorn';
import { sourceOf } from './parse.js';
import { childrenOf } from './scopes.js';

/** The functions of `Math` that the language leaves to each engine, and the one that does not replay at all. */
const UNPORTABLE = /^(a?(sin|cos|tan)h?|atan2|cbrt|exp|expm1|hypot|log|log10|log1p|log2|pow|random)$/;

/** The maths in some functions' own text whose bits can differ from engine to engine. */
export function unportableIn(functions: readonly unknown[]): string[] {
  const found = new Set<string>();
  function visit(node: AnyNode): void {
    if ('operator' in node && node.operator.startsWith('**')) found.add('**');
    if (
      node.type === 'MemberExpression' &&
      node.object.type === 'Identifier' &&
      node.object.name === 'Math'
    ) {
      if (node.property.type === 'Identifier' && UNPORTABLE.test(node.property.name))
        found.add(`Math.${node.property.name}`);
    }
    childrenOf(node).forEach(visit);
  }
  for (const fn of functions) {
    if (typeof fn !== 'function') continue;
    if (UNPORTABLE.test(fn.name) && Reflect.get(Math, fn.name) === fn) found.add(`Math.${fn.name}`);
    const source = sourceOf(fn);
    if (source) visit(source.node as AnyNode);
  }
  return [...found];
}
