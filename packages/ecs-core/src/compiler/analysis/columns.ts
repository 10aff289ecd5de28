// Reading and writing the columns of fields and layers.
import type { Column } from '../../agents/column.js';
import { type Layout, NUMBERS } from '../../components/field-types.js';
import type { Atom } from '../program.js';
import { derive, isScalar, type Known, known, literal, type Operand, type Scalar } from './operands.js';
import { toSlot } from './values.js';
import type { Writer } from './writer.js';

/** A column, and whether it is one of those that the rule's own agent or site has a place in. */
export interface Storage {
  readonly column: Known<Column>;
  readonly ours: boolean;
}

export const kindsOf = (w: Writer): Atom =>
  w.bind(known('kinds', ({ engine }) => engine.store.slots.kinds.view));
export const idsOf = (w: Writer): Atom => w.bind(known('ids', ({ engine }) => engine.store.slots.ids.view));

export function layoutOf(w: Writer, column: Known<Column>): Layout {
  return JSON.parse(w.ask(column, 'layout', ({ layoutKey }) => layoutKey)) as Layout;
}

export function isAlive(w: Writer, agent: Scalar): Atom {
  if (agent.present && !w.mayDie) return literal(true);
  return w.binary(w.element(kindsOf(w), agent), '>', 0);
}

const cellsOf = (w: Writer, column: Known<Column>): Atom =>
  w.from(column, 'cells', w.bind(derive(column, 'cells', ({ cells }) => cells)));
const shadowOf = (w: Writer, column: Known<Column>): Atom =>
  w.from(column, 'shadow', w.bind(derive(column, 'shadow', (each) => each.shadow ?? each.cells)));

/** In a simultaneous rule the one whose turn it is sees its own writes. */
function arrayToRead(w: Writer, { column, ours }: Storage, place: Scalar): Atom {
  const { marks } = w.lessons;
  // Two ways can lead to one layer, so any write counts for all of them.
  const written =
    marks.has('writes anything') || marks.has(`writes ${w.me.type === 'agent' ? column.path : 'a layer'}`);
  if (!w.simultaneous || !ours || !written) return cellsOf(w, column);
  if (place.self) return shadowOf(w, column);
  return w.compute('value', {
    op: 'select',
    test: w.binary(place, '===', w.me),
    a: shadowOf(w, column),
    b: cellsOf(w, column),
  });
}

function labelsOf(w: Writer, column: Known<Column>): Atom {
  return w.bind(
    derive(column, 'labels', ({ layout }) => (layout as { labels: readonly string[] }).labels),
    'data',
  );
}

/** The value at a place that has one, as its parts: several for a vector, and else one. */
export function load(w: Writer, storage: Storage, place: Scalar): Atom[] {
  const layout = layoutOf(w, storage.column);
  const array = arrayToRead(w, storage, place);
  const part = (width: number, k: number): Atom =>
    w.element(array, w.binary(w.binary(place, '*', width), '+', k));
  switch (layout.type) {
    case 'vec':
      return Array.from({ length: layout.length }, (_, k) => part(layout.length, k));
    case 'ref': {
      const slot = w.binary(part(2, 1), '|', 0);
      const same = w.binary(w.element(idsOf(w), slot), '===', part(2, 0));
      const test = w.binary(same, '&&', w.binary(w.element(kindsOf(w), slot), '>', 0));
      return [w.compute('agent', { op: 'select', test, a: slot, b: literal(0) })];
    }
    case 'bool':
      return [w.binary(w.element(array, place), '!==', 0)];
    case 'enum':
      return [w.element(labelsOf(w, storage.column), w.element(array, place), 'string')];
    default:
      return [w.element(array, place)];
  }
}

export function hasType(w: Writer, value: Atom, type: 'number' | 'boolean'): Atom {
  if (value.type === type) return literal(true);
  return w.binary(w.compute('string', { op: 'unary', operator: 'typeof', a: value }), '===', literal(type));
}

/** All of some tests. Each is made only if those before it hold. */
export function all(w: Writer, ...tests: (() => Atom)[]): Atom {
  const [first, ...rest] = tests;
  const passed = first();
  if (rest.length === 0 || (passed.kind === 'literal' && !passed.value)) return passed;
  if (passed.kind === 'literal') return all(w, ...rest);
  const result = w.compute('boolean', { op: 'copy', a: passed });
  w.when(result, () => w.set(result, all(w, ...rest)));
  return result;
}

/** A value's stored parts, and whether it fits. Undefined if only a handle can tell. */
export function encode(
  w: Writer,
  column: Known<Column>,
  value: Operand,
): { fits: Atom; parts: () => Atom[] } | undefined {
  const layout = layoutOf(w, column);
  if (layout.type === 'vec') {
    const items = value.kind === 'tuple' && value.items.length === layout.length ? value.items : [undefined];
    if (!items.every((item): item is Scalar => isScalar(item) && item.type !== 'agent')) return undefined;
    return {
      fits: all(w, ...items.map((item) => () => hasType(w, item, 'number'))),
      parts: () => [...items],
    };
  }
  if (!isScalar(value) || layout.type === 'data') return undefined;
  if (layout.type === 'ref') {
    if (value.type !== 'agent' && value.type !== 'nothing') return undefined;
    const slot = toSlot(w, value);
    return {
      fits: w.binary(w.binary(slot, '===', 0), '||', isAlive(w, slot)),
      parts: () => [w.element(idsOf(w), slot), slot],
    };
  }
  if (value.type === 'agent') return undefined;
  if (layout.type === 'bool') {
    return {
      fits: hasType(w, value, 'boolean'),
      parts: () => [w.compute('number', { op: 'unary', operator: '+', a: value })],
    };
  }
  if (layout.type === 'enum') {
    const code =
      value.kind === 'literal'
        ? literal(layout.labels.indexOf(value.value as string))
        : w.member('number', labelsOf(w, column), 'indexOf', [value]);
    return { fits: w.binary(code, '>=', 0), parts: () => [code] };
  }
  const { min, max }: { min?: number; max?: number; array: unknown } = NUMBERS[layout.type];
  const whole = (): Atom =>
    w.binary(
      w.compute('number', { op: 'library', library: 'Math', name: 'floor', args: [value] }),
      '===',
      value,
    );
  const limits =
    min === undefined ? [] : [() => w.binary(value, '>=', min), () => w.binary(value, '<=', max!), whole];
  return { fits: all(w, () => hasType(w, value, 'number'), ...limits), parts: () => [value] };
}

/** Whether the rule may write at this place. */
export function mayWrite(w: Writer, { ours }: Storage, place: Scalar): Atom {
  if (!w.simultaneous) return literal(true);
  return !ours || place.self ? literal(ours) : w.binary(place, '===', w.me);
}

export function store(w: Writer, { column }: Storage, place: Scalar, parts: readonly Atom[]): void {
  if (w.simultaneous) {
    w.lessons.mark(`writes ${w.me.type === 'agent' ? column.path : 'a layer'}`);
    w.written.set(column.path, column.get);
  }
  const object = w.simultaneous ? shadowOf(w, column) : cellsOf(w, column);
  parts.forEach((value, k) => {
    const key = parts.length === 1 ? place : w.binary(w.binary(place, '*', parts.length), '+', k);
    w.emit({ do: 'put', object, key, value });
  });
}
