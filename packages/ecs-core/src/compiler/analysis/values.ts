// From operands to JavaScript's own values, and JavaScript's own operations on those.
import { isTerm } from '../../components/component.js';
import { isNumberArray } from '../../state/plain-data.js';
import type { Atom, Type } from '../program.js';
import {
  type Cell,
  isAgent,
  isScalar,
  isVirtual,
  type Known,
  literal,
  type Operand,
  typeOf,
} from './operands.js';
import { VOLATILE, type Writer } from './writer.js';

/** A larger table is not looked through before each run, and counts as any value. */
const MAX_DATA_PARTS = 10_000;

export const INPUTS = 'inputs';
export const OUTPUTS = 'outputs';

function isData(root: unknown): boolean {
  const open = [root];
  for (let seen = 0; open.length > 0; seen++) {
    const value = open.pop();
    if (typeOf(value) !== undefined || isNumberArray(value)) continue;
    const prototype: unknown = typeof value === 'object' ? Object.getPrototypeOf(value) : undefined;
    if (prototype !== Object.prototype && prototype !== Array.prototype) return false;
    // A symbol's property can be code that iteration or conversion runs.
    if (Object.getOwnPropertySymbols(value).length > 0) return false;
    if (seen + open.length + ((value as unknown[]).length || 0) > MAX_DATA_PARTS) return false;
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
      if (!('value' in property) || name === '__proto__' || (!property.enumerable && name !== 'length'))
        return false;
      open.push(property.value);
    }
  }
  return true;
}

/** A value from outside, as an operand. */
export function adopt(w: Writer, value: Known): Operand {
  const type = w.ask(value, 'type', typeOf);
  if (type !== undefined) return w.bind(value, type);
  if (w.ask(value, 'object', (each) => each === Object(each))) return value;
  w.needMain();
  return w.bind(value);
}

function containerOf(parts: readonly Atom[]): Type {
  return parts.some(({ type }) => type === 'value') ? 'value' : 'data';
}

/** The value that the plain rule would have here. */
export function toValue(w: Writer, operand: Operand): Atom {
  if (isVirtual(operand)) for (const key of operand.holders) w.lessons.mark(key);
  switch (operand.kind) {
    case 'closure':
      return w.refuse(
        'a function as a value',
        'Call it directly, use a loop or a layer in its place, or hand it in as an input.',
      );
    case 'known':
      if (operand.path.startsWith(OUTPUTS))
        w.refuse(
          'its outputs as a whole',
          'Set them one by one, here or in a function that captures nothing.',
        );
      if (operand.path === INPUTS)
        w.refuse('its object of inputs as a whole', 'Read the inputs from it one by one.');
      if (!w.unruly && w.ask(operand, `${VOLATILE}data`, isData)) return w.bind(operand, 'data');
      w.needMain();
      return w.bind(operand);
    case 'tuple': {
      const items = operand.items.map((item) => toValue(w, item));
      return w.compute(containerOf(items), { op: 'array', items, frozen: operand.frozen });
    }
    case 'struct': {
      const entries = Array.from(
        operand.fields,
        ([name, value]) => [literal(name), toValue(w, value)] as const,
      );
      return w.compute(containerOf(entries.map(([, value]) => value)), { op: 'object', entries });
    }
    case 'agents':
      w.needMain();
      return w.runtime('value', 'setOf', operand.start, operand.end);
    case 'sites':
      w.needMain();
      return w.runtime('data', 'arrayOf', operand.start, operand.end);
    default:
      if (operand.type !== 'agent') return operand;
      w.needMain();
      return w.runtime('value', 'handle', operand);
  }
}

/** The same, for an operation that may turn an object into a number or text, by running its code. */
export function toPrimitive(w: Writer, operand: Operand): Atom {
  const value = toValue(w, operand);
  if (value.type === 'value') w.loseControl();
  return value;
}

export function toBoolean(w: Writer, operand: Operand): Atom {
  if (!isScalar(operand)) return literal(true);
  if (operand.type === 'agent') return operand.present ? literal(true) : w.binary(operand, '>', 0);
  return operand.type === 'boolean' ? operand : w.not(w.not(operand));
}

export function isNullish(w: Writer, operand: Operand): Atom {
  if (!isScalar(operand) || /number|boolean|string/.test(operand.type)) return literal(false);
  return operand.type === 'agent' ? w.not(toBoolean(w, operand)) : w.binary(operand, '==', literal(null));
}

/** An agent, null or undefined as a slot. */
export function toSlot(w: Writer, value: Atom): Atom {
  if (value.type === 'agent') return value;
  if (value.kind === 'literal') return { ...value, type: 'agent', value: value.value === null ? 0 : -1 };
  return w.compute('agent', {
    op: 'select',
    test: w.binary(value, '===', literal(null)),
    a: literal(0),
    b: literal(-1),
  });
}

export function assign(w: Writer, cell: Cell, operand: Operand): void {
  const value = isScalar(operand) ? operand : toValue(w, operand);
  const target = w.widen(cell, value.type);
  w.set(target, target.type === 'agent' ? toSlot(w, value) : toValue(w, value));
}

/** Whether looking into a value runs no code. Code that the rule knows nothing of can put anything in its data. */
export function isInert(w: Writer, { type }: Atom): boolean {
  return type !== 'value' && !(type === 'data' && w.unruly);
}

/** Whether one of our methods can look into an argument, and not come to run code of the model's. */
export function runsNoCode(w: Writer, operand: Operand): boolean {
  if (operand.kind === 'known')
    return w.ask(operand, 'term or data', (value) => isTerm(value) || isData(value));
  if (operand.kind === 'tuple') return operand.items.every((item) => runsNoCode(w, item));
  if (operand.kind === 'struct') return [...operand.fields.values()].every((part) => runsNoCode(w, part));
  return isScalar(operand) ? operand.type !== 'value' : operand.kind !== 'closure';
}

export function getProperty(w: Writer, owner: Operand, name: Operand): Atom {
  const object = toValue(w, owner);
  const key = toPrimitive(w, name);
  if (!isInert(w, object)) w.loseControl();
  return w.compute(isInert(w, object) ? 'data' : 'value', { op: 'get', object, key });
}

export function setProperty(w: Writer, owner: Operand, name: Operand, operand: Operand): void {
  const [object, key, value] = [owner, name, operand].map((each) => toValue(w, each));
  w.loseControl();
  w.emit({ do: 'put', object, key, value });
}

/** Throws as the plain rule would, if a value cannot be used so. `text` is the source that gave it. */
export function demand(w: Writer, use: 'function' | 'iterable', value: Atom, text: string): void {
  const fn = use === 'function' ? value : w.compute('value', { op: 'unary', operator: 'iterator', a: value });
  const type = w.compute('string', { op: 'unary', operator: 'typeof', a: fn });
  w.when(w.binary(type, '!==', literal('function')), () => {
    w.needMain(true);
    w.runtime(
      'nothing',
      'refuseUse',
      literal(`${text} is not ${use === 'function' ? 'a function' : 'iterable'}`),
    );
  });
}

export function equals(w: Writer, a: Operand, operator: string, b: Operand): Atom {
  const slotLike = (side: Operand): side is Atom =>
    isScalar(side) && (side.type === 'agent' || side.type === 'nothing');
  const loose = operator.length === 2;
  if ((isAgent(a) || isAgent(b)) && slotLike(a) && slotLike(b)) {
    const slots = [a, b].map((side) => toSlot(w, side));
    const [x, y] = loose
      ? slots.map((slot) =>
          w.compute('number', { op: 'library', library: 'Math', name: 'max', args: [slot, literal(0)] }),
        )
      : slots;
    return w.binary(x, operator, y);
  }
  const [object, other] = isScalar(a) ? [b, a] : [a, b];
  if (!isScalar(object) && isScalar(other) && other.type === 'nothing') return literal(operator[0] === '!');
  const convert =
    loose &&
    !(isScalar(other) && other.type === 'nothing') &&
    !(isScalar(object) && object.type === 'nothing')
      ? toPrimitive
      : toValue;
  return w.binary(convert(w, a), operator, convert(w, b));
}
