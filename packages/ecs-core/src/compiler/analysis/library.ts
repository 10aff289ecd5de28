// The functions that depend on their arguments alone, and that every thread has.
import { math } from '../../math/math.js';
import type { Atom } from '../program.js';
import { known, literal, type Operand } from './operands.js';
import { toBoolean, toPrimitive } from './values.js';
import type { Writer } from './writer.js';

type Call = (w: Writer, args: readonly Operand[]) => Atom;

const CALLS = new Map<unknown, Call>();

function test(w: Writer, name: string, args: readonly Atom[]): Atom {
  return w.compute('boolean', { op: 'library', library: 'Number', name, args });
}

const primitives = (w: Writer, args: readonly Operand[]): Atom[] => args.map((arg) => toPrimitive(w, arg));

for (const name of Object.getOwnPropertyNames(Math)) {
  const fn: unknown = Reflect.get(Math, name);
  if (typeof fn !== 'function' || name === 'random') continue;
  CALLS.set(fn, (w, args) =>
    w.compute('number', { op: 'library', library: 'Math', name, args: primitives(w, args) }),
  );
}

for (const [name, fn] of Object.entries(math)) {
  CALLS.set(fn, (w, given) => {
    const args = primitives(w, given);
    // Ours convert nothing, and some hand an argument back as it is.
    const numeric = args.length >= fn.length && args.every(({ type }) => type === 'number');
    const other = args.some(({ type }) => type === 'value') ? 'value' : 'data';
    return w.compute(numeric ? 'number' : other, { op: 'library', library: 'math', name, args });
  });
}

for (const name of ['isFinite', 'isInteger', 'isNaN', 'isSafeInteger'] as const)
  CALLS.set(Number[name], (w, args) => test(w, name, primitives(w, args)));

for (const fn of [isNaN, isFinite]) {
  CALLS.set(fn, (w, [arg = literal(undefined)]) =>
    test(w, fn.name, [w.compute('number', { op: 'unary', operator: '+', a: toPrimitive(w, arg) })]),
  );
}

CALLS.set(Boolean, (w, [arg = literal(undefined)]) => toBoolean(w, arg));
CALLS.set(Number, (w, [arg = literal(0)]) => {
  const a = toPrimitive(w, arg);
  // Unlike `+`, the function takes a big integer.
  if (a.type !== 'value') return w.compute('number', { op: 'unary', operator: '+', a });
  return w.compute('number', { op: 'call', callee: w.bind(known('global Number', () => Number)), args: [a] });
});

export function libraryFunction(value: unknown): Call | undefined {
  return CALLS.get(value);
}

/** Only a library's own: in any other object, the rule may replace the function as it runs. */
export function libraryMethod(object: unknown, name: string): Call | undefined {
  return object === Math || object === math || object === Number
    ? CALLS.get(Reflect.get(object, name))
    : undefined;
}
