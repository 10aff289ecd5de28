// Lists of agents and sites, as slices of the stack.
import type { Query } from '../../agents/query.js';
import type { Atom } from '../program.js';
import { tableOf } from './agents.js';
import { idsOf, isAlive, kindsOf } from './columns.js';
import { isScalar, type Known, known, type List, literal, type Operand, type Scalar } from './operands.js';
import { toBoolean, toValue } from './values.js';
import type { Writer } from './writer.js';

export const stackOf = (w: Writer): Atom => w.bind(known('stack', ({ engine }) => engine.stack));
const topOf = (w: Writer): Atom => w.member('number', stackOf(w), 'top');

export function randomOf(w: Writer): Atom {
  w.draws = true;
  return w.bind(known('random', ({ inputs }) => inputs.random));
}

/** The list that `push` puts on the stack. */
export function pushList(
  w: Writer,
  kind: List['kind'],
  among: Known<Query> | undefined,
  push: () => void,
): List {
  const start = topOf(w);
  push();
  w.pushes++;
  return { kind, start, end: topOf(w), among, holders: [], madeAt: w.hazards };
}

export function itemAt(w: Writer, list: List, place: Atom): Scalar {
  const item = w.element(
    w.member('value', stackOf(w), 'items'),
    place,
    list.kind === 'agents' ? 'agent' : 'number',
  );
  return list.kind === 'agents' ? { ...item, present: true, among: list.among } : item;
}

/** A loop. No list outlives the round that made it, so each round starts by taking the last one's off the stack. */
export function repeat(
  w: Writer,
  exit: number,
  round: () => void,
  over?: { item: Atom; source: Atom },
): void {
  const { pushes, hazards, disturbed } = w;
  // A round comes after all that the one before it did.
  w.disturbed = true;
  let body = w.capture(round);
  w.disturbed = disturbed || w.hazards > hazards;
  if (w.pushes > pushes) body = [{ do: 'unwind', stack: stackOf(w), top: topOf(w), at: w.at }, ...body];
  w.emit(over ? { do: 'each', label: exit, ...over, body } : { do: 'loop', label: exit, body });
}

/** Visits a list's members, but not those that have been removed by their turn. */
export function visit(w: Writer, list: List, exit: number, body: (item: Scalar) => void): void {
  const place = w.compute('number', { op: 'copy', a: list.start });
  repeat(w, exit, () => {
    w.when(w.binary(place, '>=', list.end), () => w.emit({ do: 'break', label: exit }));
    const item = itemAt(w, list, place);
    w.emit({ do: 'step', target: place, by: 1 });
    w.when(list.kind === 'agents' ? isAlive(w, item) : literal(true), () => body(item));
  });
}

/** The list without those that have been removed since it was made. */
function living(w: Writer, list: List): List {
  if (!w.mayDie || (list.holders.length === 0 && list.madeAt === w.hazards)) return list;
  return pushList(w, 'agents', list.among, () =>
    w.member('nothing', stackOf(w), 'pushLiving', [list.start, list.end, kindsOf(w)]),
  );
}

export function lengthOf(w: Writer, list: List): Atom {
  const { start, end } = list.kind === 'agents' ? living(w, list) : list;
  return w.binary(end, '-', start);
}

type Apply = (agent: Scalar) => Operand;

function toNumber(w: Writer, value: Operand, agent: Scalar): Atom {
  if (isScalar(value) && /number|boolean/.test(value.type))
    return w.compute('number', { op: 'unary', operator: '+', a: value });
  const whole = toValue(w, value);
  w.needMain();
  return w.runtime('number', 'toNumber', whole, agent);
}

function select(w: Writer, list: List, apply: Apply): List {
  const copy = pushList(w, 'agents', list.among, () =>
    w.member('nothing', stackOf(w), 'pushLiving', [list.start, list.end, kindsOf(w)]),
  );
  const end = w.compute('number', { op: 'copy', a: copy.start });
  visit(w, copy, w.label(), (agent) =>
    w.when(toBoolean(w, apply(agent)), () => {
      w.emit({ do: 'put', object: w.member('value', stackOf(w), 'items'), key: end, value: agent });
      w.emit({ do: 'step', target: end, by: 1 });
    }),
  );
  return { ...copy, end };
}

/** The same operations as `sumOf`. */
function total(w: Writer, list: List, apply: Apply, average: boolean): Atom {
  const [sum, lost, count] = [0, 0, 0].map((zero) => w.compute('number', { op: 'copy', a: literal(zero) }));
  visit(w, list, w.label(), (agent) => {
    const value = toNumber(w, apply(agent), agent);
    const next = w.binary(sum, '+', value);
    const taken = w.binary(next, '-', sum);
    const error = w.binary(w.binary(sum, '-', w.binary(next, '-', taken)), '+', w.binary(value, '-', taken));
    w.set(lost, w.binary(lost, '+', error));
    w.set(sum, next);
    w.emit({ do: 'step', target: count, by: 1 });
  });
  const test = w.compute('boolean', { op: 'library', library: 'Number', name: 'isFinite', args: [lost] });
  const result = w.compute('number', { op: 'select', test, a: w.binary(sum, '+', lost), b: sum });
  return average ? w.binary(result, '/', count) : result;
}

/** Like the set's own `min` and `max`, it is NaN if any value is. */
function extreme(w: Writer, list: List, apply: Apply, name: 'min' | 'max'): Atom {
  const result = w.compute('number', { op: 'copy', a: literal(name === 'min' ? Infinity : -Infinity) });
  visit(w, list, w.label(), (agent) => {
    const args = [result, toNumber(w, apply(agent), agent)];
    w.emit({ do: 'set', target: result, value: { op: 'library', library: 'Math', name, args } });
  });
  return result;
}

function best(w: Writer, list: List, apply: Apply, sign: number): Scalar {
  const found = w.compute('agent', { op: 'copy', a: literal(0) });
  const top = w.compute('number', { op: 'copy', a: literal(0) });
  visit(w, list, w.label(), (agent) => {
    const value = w.binary(sign, '*', toNumber(w, apply(agent), agent));
    w.when(w.binary(value, '!==', value), () => {
      w.needMain(true);
      w.runtime('nothing', 'refuseRank', w.element(idsOf(w), agent));
    });
    w.when(w.binary(w.binary(found, '===', 0), '||', w.binary(value, '>', top)), () => {
      w.set(found, agent);
      w.set(top, value);
    });
  });
  return { ...found, among: list.among };
}

/**
 * A method of a set of agents. Undefined for one that has no form on slots.
 * @param apply calls the first argument, if that is a function
 */
export function callList(
  w: Writer,
  list: List,
  name: string,
  args: readonly Operand[],
  apply: Apply | undefined,
): Operand | undefined {
  const table = name === 'select' && !apply ? tableOf(w, args[0], true) : undefined;
  if (table) {
    return pushList(w, 'agents', list.among, () =>
      w.member('nothing', stackOf(w), 'pushPassing', [list.start, list.end, kindsOf(w), table]),
    );
  }
  if (name === 'random') {
    const { start, end } = living(w, list);
    const found = w.compute('agent', { op: 'copy', a: literal(0) });
    w.when(w.binary(end, '>', start), () => {
      const index = w.member('number', randomOf(w), 'int', [w.binary(end, '-', start)]);
      w.set(found, itemAt(w, list, w.binary(start, '+', index)));
    });
    return { ...found, among: list.among };
  }
  if (!apply) return undefined;
  switch (name) {
    case 'select':
      return select(w, list, apply);
    case 'sum':
    case 'mean':
      return total(w, list, apply, name === 'mean');
    case 'min':
    case 'max':
      return extreme(w, list, apply, name);
    case 'minBy':
    case 'maxBy':
      return best(w, list, apply, name === 'minBy' ? -1 : 1);
    case 'forEach':
      visit(w, list, w.label(), apply);
      return literal(undefined);
    case 'count': {
      const count = w.compute('number', { op: 'copy', a: literal(0) });
      visit(w, list, w.label(), (agent) =>
        w.when(toBoolean(w, apply(agent)), () => w.emit({ do: 'step', target: count, by: 1 })),
      );
      return count;
    }
    default:
      return undefined;
  }
}
