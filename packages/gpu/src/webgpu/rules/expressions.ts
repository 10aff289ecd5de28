import type { Atom, Expression } from '@morula/ecs-core/internal';
import { describe } from '../../parts.js';
import { throughGuard } from '../shader/axes.js';
import { asInt, bool, int, isWhole, real } from '../shader/scalars.js';
import { arithmetic, bitsOf } from './arithmetic.js';
import { callWithHandles } from './births.js';
import { cellAt, tableValue } from './columns.js';
import { compare, typeOf } from './comparisons.js';
import { getPart, placeAmong } from './data.js';
import { draw } from './draws.js';
import { foldOf } from './folding.js';
import { callLibrary } from './functions.js';
import type { Lists } from './lists.js';
import { METHODS } from './methods.js';
import { numberOf, realOf, scalarOf, settled, truthOf } from './primitives.js';
import { constant, type Uniform } from './uniforms.js';
import { isUniform, tuple, type Value } from './values.js';
import { choose } from './variables.js';
import type { Writer } from './writer.js';

/** Where an expression is evaluated. */
export interface Scope {
  readonly w: Writer;
  readonly lists: Lists;
  readonly valueOf: (atom: Atom) => Value;
}

function unary(w: Writer, operator: string, a: Value): Value {
  if (operator === '!') return bool(`!${truthOf(w, a)}`);
  if (operator === 'typeof') return typeOf(w, a);
  if (operator === '~') return int(`~${bitsOf(w, a).code}`);
  if (operator === 'iterator') {
    const isList = (node: unknown): boolean =>
      node === null || node === undefined || Array.isArray(node) || ArrayBuffer.isView(node);
    const fits =
      a.kind === 'lookup'
        ? w.uniforms.assume(a.nodes, (nodes) => nodes.every(isList))
        : a.kind === 'compound'
          ? a.isArray
          : scalarOf(w, a).isNothing;
    return fits ? { kind: 'method', name: operator } : w.refuse('a list that is no array', 'Use an array.');
  }
  const number = numberOf(w, a);
  if (operator === '+') return number;
  return isWhole(number) ? arithmetic(w, constant(0), '-', number) : real(`-${number.code}`);
}

function element({ w, lists }: Scope, array: Value, index: Value, name: string): Value {
  if (array.kind === 'compound') return getPart(w, array, index, name);
  const place = numberOf(w, index);
  if (array.kind === 'items') return lists.at(place);
  return array.kind === 'cells' ? cellAt(w, array, asInt(place)) : tableValue(w, array as Uniform, place);
}

function onStack({ w, lists }: Scope, method: string, args: readonly Value[]): Value | void {
  if (method === 'top') return lists.top();
  if (method === 'items') return { kind: 'items' };
  const [start, end] = args.slice(0, 2).map((arg) => numberOf(w, arg));
  return method === 'pushLiving' ? lists.selectable(start, end) : lists.passing(start, end, args[3]);
}

function member(
  scope: Scope,
  target: Value,
  method: string,
  args: readonly Value[],
  name: string,
): Value | void {
  const { w, lists } = scope;
  const { engine, runtime, inputs } = w.analyzed.surroundings;
  if (target.kind === 'guard') return real(throughGuard(w.s, 'admit', target.number, realOf(w, args[0])));
  if (target.kind === 'uniform' && target.value === inputs.random) return draw(w, method, args, name);
  const object = settled(w, target, 'an object') as object;
  if (object === engine.stack) return onStack(scope, method, args);
  if (object === runtime) {
    if (method === 'handle') return { kind: 'handle', slot: numberOf(w, args[0]) };
    w.refuse('a list as a whole', 'Loop over it, or use count(), sum() or minBy().');
  }
  if (Array.isArray(object) && method === 'indexOf')
    return int(placeAmong(w, object, args[0]), -1, object.length - 1);
  const part = describe(object);
  // A network can gain and lose sites.
  if (part?.kind === 'board')
    w.uniforms.assume(target as Uniform, (board) => JSON.stringify(describe(board), ['end', 'whole']));
  const form = part && METHODS[part.kind]?.[method];
  return form
    ? form(part as never, { w, lists, object, args })
    : w.refuse(`${method}(), which has no form for a GPU`, 'Write it out in the rule.');
}

function operandsOf(node: Expression): readonly Atom[] {
  if (node.op === 'unary') return [node.a];
  if (node.op === 'binary') return [node.a, node.b];
  return node.op === 'library'
    ? node.args
    : node.op === 'array'
      ? node.items
      : node.op === 'text'
        ? node.parts
        : [];
}

/** @param name for a variable, should it need one */
export function evaluate(scope: Scope, node: Expression, name: string): Value {
  const { w, valueOf } = scope;
  const operands = operandsOf(node).map(valueOf);
  const fold = operands.every(isUniform) && foldOf(node);
  if (fold) return operands.length > 0 ? w.derive(operands as Uniform[], fold) : constant(fold());
  const [a, b] = operands;
  switch (node.op) {
    case 'copy':
      return valueOf(node.a);
    case 'unary':
      return unary(w, node.operator, a);
    case 'binary':
      return compare(w, a, node.operator, b) ?? arithmetic(w, a, node.operator, b);
    case 'select': {
      const [test, yes, no] = [truthOf(w, valueOf(node.test)), valueOf(node.a), valueOf(node.b)];
      return yes.kind === 'cells' ? { ...yes, own: test } : choose(w, name, [[test, yes]], no);
    }
    case 'element':
      return element(scope, valueOf(node.array), valueOf(node.index), name);
    case 'library':
      return callLibrary(w, node.name, operands);
    case 'member':
      return (
        member(scope, valueOf(node.target), node.name, node.args?.map(valueOf) ?? [], name) ??
        constant(undefined)
      );
    case 'get':
      return getPart(w, valueOf(node.object), valueOf(node.key), name);
    case 'call':
    case 'new':
      return callWithHandles(
        w,
        valueOf(node.callee),
        node.self && valueOf(node.self),
        node.args.map(valueOf),
      );
    case 'array':
      return tuple(operands);
    case 'object': {
      const parts = node.entries.map(
        ([key, value]) => [String(settled(w, valueOf(key), 'a key')), valueOf(value)] as const,
      );
      return { kind: 'compound', isArray: false, parts: new Map(parts) };
    }
    case 'text':
      return w.refuse('a text that is put together', 'Use an enum.');
  }
}
