// The methods of arrays that take a function, as loops.
import type { Atom } from '../program.js';
import { repeat, visit } from './lists.js';
import { keyAt } from './names.js';
import { isScalar, literal, type Operand } from './operands.js';
import { assign, getProperty, toBoolean, toValue } from './values.js';
import type { Writer } from './writer.js';

export const ARRAY_METHODS = /^(map|filter|some|every|find|forEach|reduce)$/;

type Apply = (args: readonly Operand[]) => Operand;
type Walk = (exit: number, body: (item: Operand, index: Atom) => void) => void;

/** Whether an operand is certain to be an ordinary array. */
export function isArray(w: Writer, operand: Operand): boolean {
  if (operand.kind === 'known')
    return w.ask(
      operand,
      'array',
      (value) => Array.isArray(value) && Object.getPrototypeOf(value) === Array.prototype,
    );
  return isScalar(operand) ? operand.isArray === true : operand.kind === 'sites' || operand.kind === 'tuple';
}

const counter = (w: Writer, start = 0): Atom => w.compute('number', { op: 'copy', a: literal(start) });
const copyOf = (w: Writer, a: Atom): Atom => w.compute(a.type, { op: 'copy', a });

/** As JavaScript does, it goes up to the length that the array had at the start, and skips holes if asked. */
function walkOf(w: Writer, list: Operand, skipsHoles: boolean): { length: Atom; walk: Walk } {
  const index = counter(w, -1);
  if (list.kind === 'sites') {
    return {
      length: w.binary(list.end, '-', list.start),
      walk: (exit, body) =>
        visit(w, list, exit, (site) => {
          w.emit({ do: 'step', target: index, by: 1 });
          body(site, copyOf(w, index));
        }),
    };
  }
  const array = toValue(w, list);
  const length = w.compute('number', { op: 'get', object: array, key: literal('length') });
  return {
    length,
    walk: (exit, body) =>
      repeat(w, exit, () => {
        w.emit({ do: 'step', target: index, by: 1 });
        w.when(w.binary(index, '>=', length), () => w.emit({ do: 'break', label: exit }));
        w.when(skipsHoles ? w.binary(index, 'in', array) : literal(true), () =>
          body(getProperty(w, array, index), copyOf(w, index)),
        );
      }),
  };
}

/** A new array, which `fill` fills through `put`. */
function collect(w: Writer, fill: (put: (key: Atom, item: Operand) => void) => void): Operand {
  const array = w.compute('data', { op: 'array', items: [], frozen: false });
  let isData = true;
  fill((key, item) => {
    const value = toValue(w, item);
    isData &&= value.type !== 'value';
    w.emit({ do: 'put', object: array, key, value });
  });
  return { ...w.compute(isData ? 'data' : 'value', { op: 'copy', a: array }), isArray: true };
}

/**
 * @param apply calls the function, which must not ask for the array itself
 * @param start the second argument, which `reduce` must have
 */
export function callArray(w: Writer, list: Operand, name: string, apply: Apply, start: Operand): Operand {
  const { length, walk } = walkOf(w, list, name !== 'find');
  const exit = w.label();
  if (name === 'map') {
    return collect(w, (put) => {
      walk(exit, (item, index) => put(index, apply([item, index])));
      put(literal('length'), length);
    });
  }
  if (name === 'filter') {
    const count = counter(w);
    return collect(w, (put) =>
      walk(exit, (item, index) =>
        w.when(toBoolean(w, apply([item, index])), () => {
          put(count, item);
          w.emit({ do: 'step', target: count, by: 1 });
        }),
      ),
    );
  }
  if (name === 'forEach') {
    walk(exit, (item, index) => apply([item, index]));
    return literal(undefined);
  }
  const result = w.cell(keyAt(w, w.node, name));
  if (name === 'reduce') {
    assign(w, result, start);
    walk(exit, (item, index) => assign(w, result, apply([w.read(result), item, index])));
    return w.read(result);
  }
  assign(w, result, literal(name === 'find' ? undefined : name === 'every'));
  walk(exit, (item, index) => {
    const passes = toBoolean(w, apply([item, index]));
    w.when(name === 'every' ? w.not(passes) : passes, () => {
      assign(w, result, name === 'find' ? item : literal(name === 'some'));
      w.emit({ do: 'break', label: exit });
    });
  });
  return w.read(result);
}
