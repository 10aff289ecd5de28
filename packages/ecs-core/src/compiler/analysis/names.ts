// Local variables, the standard globals, and patterns.
import type { ArrayPattern, Identifier, MemberExpression, Node, Pattern } from 'acorn';
import { Refusal } from '../program.js';
import { excerptOf } from '../source/parse.js';
import { evaluate, keyOf, referenceTo } from './expressions.js';
import { readMember } from './members.js';
import {
  type Cell,
  type Frame,
  isScalar,
  isVirtual,
  known,
  literal,
  type Operand,
  partOf,
} from './operands.js';
import { assign, demand, equals, isInert, isNullish, toValue } from './values.js';
import type { Writer } from './writer.js';

const CONSTANTS = new Map([
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
]);
/** A rule's text cannot tell a global from a captured variable of the same name, so the list is short. */
const GLOBALS =
  /^(Math|Number|String|Boolean|Array|Object|JSON|Map|Set|(Range|Type)?Error|Float64Array|Int32Array|isNaN|isFinite|console)$/;

/** A key that is the same in every pass, and differs from call to call of one function. */
export const keyAt = (w: Writer, node: Node, role = ''): string =>
  `${w.frame.path} ${node.start}-${node.end} ${role}`;

function find(w: Writer, name: Identifier): Operand | Cell | undefined {
  const binding = w.frame.source.bindings.get(name);
  if (!binding) return undefined;
  for (let frame: Frame | undefined = w.frame; frame; frame = frame.outer) {
    const value = frame.values.get(binding);
    if (value) return value;
  }
  return w.refuse(
    `'${name.name}' before its declaration, or within itself`,
    'Declare it first, and use a loop for recursion.',
  );
}

function refuseCapture({ name }: Identifier): never {
  if (/^_*cov_/.test(name))
    throw new Refusal('it has counters of test coverage, which count only in the plain rule.');
  if (/^__name\d*$/.test(name)) {
    throw new Refusal(
      "a bundler's option keepNames has rewritten a function in it. Turn that off, or hand the function in as an input.",
    );
  }
  throw new Refusal(
    `it uses '${name}' from outside itself. Hand that in as an input, or use the rule's own math, random or time.`,
  );
}

export function readName(w: Writer, name: Identifier): Operand {
  const found = find(w, name);
  if (found) return found.kind === 'cell' ? w.read(found) : found;
  const text = name.name;
  if (CONSTANTS.has(text)) return literal(CONSTANTS.get(text));
  return GLOBALS.test(text)
    ? known(`global ${text}`, () => Reflect.get(globalThis, text))
    : refuseCapture(name);
}

export function cellOf(w: Writer, name: Identifier): Cell {
  const found = find(w, name) ?? refuseCapture(name);
  if (found.kind === 'cell' && !w.frame.source.bindings.get(name)!.isConst) return found;
  return w.refuse(`an assignment to the constant '${name.name}'`, 'Declare it with let.');
}

/** A value that can be used twice, so that it must be made whole only once if at all. */
export function shared(w: Writer, value: Operand, node: Node): Operand {
  if (!isVirtual(value)) return value;
  const key = keyAt(w, node, 'shared');
  if (!w.lessons.marks.has(key)) return { ...value, holders: [...value.holders, key] };
  return { ...toValue(w, value), isArray: value.kind === 'sites' || value.kind === 'tuple' };
}

export function declareName(w: Writer, name: Identifier, value: Operand): void {
  const { values, source } = w.frame;
  const binding = source.bindings.get(name)!;
  if (binding.twofold) w.refuse(`'${name.name}' both as a parameter and as a var`, 'Rename one of them.');
  if (binding.changes) {
    const cell = (values.get(binding) as Cell | undefined) ?? w.cell(keyAt(w, binding.name));
    assign(w, cell, value);
    values.set(binding, cell);
  } else values.set(binding, shared(w, value, binding.name));
}

function withDefault(
  w: Writer,
  value: Operand,
  fallback: Extract<Pattern, { type: 'AssignmentPattern' }>,
): Operand {
  if (!isScalar(value) || /number|boolean|string/.test(value.type) || value.present) return value;
  if (value.kind === 'literal') return value.value === undefined ? evaluate(w, fallback.right) : value;
  const cell = w.cell(keyAt(w, fallback, 'default'));
  w.when(
    equals(w, value, '===', literal(undefined)),
    () => assign(w, cell, evaluate(w, fallback.right)),
    () => assign(w, cell, value),
  );
  return w.read(cell);
}

/** Takes a value apart as an array, and hands each item to `take` at the moment when JavaScript would. */
function unpack(
  w: Writer,
  value: Operand,
  { elements }: ArrayPattern,
  text: string,
  take: (item: Operand, index: number) => void,
): void {
  const count = elements.length;
  if (value.kind === 'tuple') {
    for (let k = 0; k < count; k++) take(partOf(value, value.items[k] ?? literal(undefined)), k);
    return;
  }
  const source = toValue(w, value);
  const inert = isInert(w, source);
  if (!inert) w.loseControl();
  demand(w, 'iterable', source, text);
  if (inert || elements.every((element) => element === null || element.type === 'Identifier')) {
    const targets = Array.from({ length: count }, () => w.variable(inert ? 'data' : 'value'));
    w.emit({ do: 'unpack', targets, source });
    return targets.forEach(take);
  }
  // A default may change the list before its next item is read.
  const items = w.runtime('value', 'iterate', source);
  for (let k = 0; k < count; k++) take(w.member('value', w.member('value', items, 'next', []), 'value'), k);
  w.member('value', items, 'return', []);
}

/** JavaScript finds the target before it reads the part, which only shows if finding it does something. */
function targetOf(w: Writer, pattern: MemberExpression): { write(value: Operand): void } {
  if (pattern.object.type !== 'Identifier' || pattern.computed)
    w.refuse('a pattern with a computed target', 'Assign the parts one by one.');
  return referenceTo(w, pattern);
}

/**
 * Gives the names of a pattern their values.
 * @param from the node that gave the value, for an error
 */
export function destructure(
  w: Writer,
  pattern: Pattern,
  value: Operand,
  declares: boolean,
  from: Node = pattern,
): void {
  const text = (): string => excerptOf(w.frame.source, from);
  switch (pattern.type) {
    case 'Identifier':
      return declares ? declareName(w, pattern, value) : assign(w, cellOf(w, pattern), value);
    case 'MemberExpression':
      return targetOf(w, pattern).write(value);
    case 'AssignmentPattern':
      if (pattern.left.type === 'MemberExpression')
        return targetOf(w, pattern.left).write(withDefault(w, value, pattern));
      return destructure(w, pattern.left, withDefault(w, value, pattern), declares, from);
    case 'RestElement':
      return w.refuse('a rest pattern', 'Name each part.');
    case 'ArrayPattern':
      return unpack(w, value, pattern, text(), (item, k) => {
        const element = pattern.elements[k];
        if (element) destructure(w, element, item, declares);
      });
    case 'ObjectPattern': {
      const [first] = pattern.properties;
      const part =
        first?.type === 'Property' && !first.computed && first.key.type === 'Identifier'
          ? `property '${first.key.name}' of `
          : '';
      w.when(isNullish(w, value), () => {
        w.needMain(true);
        const isNull = equals(w, value, '===', literal(null));
        w.runtime('nothing', 'refuseParts', literal(`Cannot destructure ${part}'${text()}'`), isNull);
      });
      const whole = shared(w, value, pattern);
      for (const property of pattern.properties) {
        if (property.type === 'RestElement') return destructure(w, property, value, declares);
        destructure(
          w,
          property.value,
          readMember(w, whole, keyOf(w, property.key, property.computed)),
          declares,
        );
      }
    }
  }
}
