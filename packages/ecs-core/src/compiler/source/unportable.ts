import type { AnyNode } from 'acorn';
import { math } from '../../math/math.js';
import { sourceOf } from './parse.js';
import { childrenOf } from './scopes.js';

/** The functions of `Math` that the language leaves to each engine, and the one that does not replay at all. */
const UNPORTABLE = /^(a?(sin|cos|tan)h?|atan2|cbrt|exp|expm1|hypot|log|log10|log1p|log2|pow|random)$/;

const isMath = (node: AnyNode | null | undefined): boolean =>
  node?.type === 'Identifier' && node.name === 'Math';

function nameOf(key: AnyNode, computed: boolean): string {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : '';
}

/** The members of `Math` that a node takes by name. */
function membersIn(node: AnyNode): string[] {
  if (node.type === 'MemberExpression' && isMath(node.object)) return [nameOf(node.property, node.computed)];
  if (node.type !== 'VariableDeclarator' || !isMath(node.init) || node.id.type !== 'ObjectPattern') return [];
  return node.id.properties.flatMap((part) =>
    part.type === 'Property' ? nameOf(part.key, part.computed) : [],
  );
}

/** The maths whose bits can differ from engine to engine, in the own text of functions, also inside lists and plain objects. */
export function unportableIn(values: readonly unknown[]): string[] {
  const found = new Set<string>();
  function visit(node: AnyNode): void {
    if ('operator' in node && node.operator.startsWith('**')) found.add('**');
    for (const name of membersIn(node)) if (UNPORTABLE.test(name)) found.add(`Math.${name}`);
    childrenOf(node).forEach(visit);
  }
  // A set also visits what is added on the way, and each once.
  const open = new Set(values);
  for (const value of open) {
    if (typeof value === 'function') {
      if (UNPORTABLE.test(value.name) && Reflect.get(Math, value.name) === value)
        found.add(`Math.${value.name}`);
      const source = sourceOf(value);
      if (source) visit(source.node as AnyNode);
    } else if (
      value &&
      value !== math &&
      [Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value))
    ) {
      for (const { value: part } of Object.values(Object.getOwnPropertyDescriptors(value)))
        if (part === Object(part)) open.add(part);
    }
  }
  return [...found];
}
