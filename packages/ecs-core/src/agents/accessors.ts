// The fast paths of `agent.field`. The engine specializes each function literal to the arrays that it has met,
// and one that has met more than four types is 90 times slower. So the near-copies below must stay apart.
import { type Layout, NUMBERS } from '../components/field-types.js';
import { Handle, storeOf } from './handle.js';

interface Accessor {
  get(this: Handle): unknown;
  set(this: Handle, value: unknown): void;
}

type Missing = Handle & Record<symbol, ArrayLike<unknown>>;

/**
 * The key of a property that stands in for a column that an agent lacks. It keeps the getters of numbers within the
 * 27 bytes of code that the engine always inlines, where a call would be too long.
 */
function missFor(next: Accessor): symbol {
  const miss = Symbol('miss');
  Object.defineProperty(Handle.prototype, miss, {
    get(this: Handle) {
      return { [this.$slot]: next.get.call(this) };
    },
  });
  return miss;
}

function doubles(index: number, miss: symbol, next: Accessor): Accessor {
  return {
    get() {
      return (this.$view[index] || (this as Missing)[miss])[this.$slot];
    },
    set(value) {
      const cells = this.$view.write[index];
      if (cells !== undefined && typeof value === 'number') cells[this.$slot] = value;
      else next.set.call(this, value);
    },
  };
}

function singles(index: number, miss: symbol, next: Accessor): Accessor {
  return {
    get() {
      return (this.$view[index] || (this as Missing)[miss])[this.$slot];
    },
    set(value) {
      const cells = this.$view.write[index];
      if (cells !== undefined && typeof value === 'number') cells[this.$slot] = value;
      else next.set.call(this, value);
    },
  };
}

function isWholeWithin(value: unknown, min: number, max: number): value is number {
  return typeof value === 'number' && value >= min && value <= max && Math.floor(value) === value;
}

function signed(index: number, miss: symbol, next: Accessor, min: number, max: number): Accessor {
  return {
    get() {
      return (this.$view[index] || (this as Missing)[miss])[this.$slot];
    },
    set(value) {
      const cells = this.$view.write[index];
      if (cells !== undefined && isWholeWithin(value, min, max)) cells[this.$slot] = value;
      else next.set.call(this, value);
    },
  };
}

function unsigned(index: number, miss: symbol, next: Accessor, max: number): Accessor {
  return {
    get() {
      return (this.$view[index] || (this as Missing)[miss])[this.$slot];
    },
    set(value) {
      const cells = this.$view.write[index];
      if (cells !== undefined && isWholeWithin(value, 0, max)) cells[this.$slot] = value;
      else next.set.call(this, value);
    },
  };
}

function flag(index: number, next: Accessor): Accessor {
  return {
    get() {
      const cells = this.$view[index];
      return cells === undefined ? next.get.call(this) : cells[this.$slot] !== 0;
    },
    set(value) {
      const cells = this.$view.write[index];
      if (cells !== undefined && typeof value === 'boolean') cells[this.$slot] = value ? 1 : 0;
      else next.set.call(this, value);
    },
  };
}

function labeled(index: number, next: Accessor, labels: readonly unknown[]): Accessor {
  return {
    get() {
      const cells = this.$view[index];
      return cells === undefined ? next.get.call(this) : labels[cells[this.$slot]];
    },
    set(value) {
      const cells = this.$view.write[index];
      const code = labels.indexOf(value);
      if (cells !== undefined && code >= 0) cells[this.$slot] = code;
      else next.set.call(this, value);
    },
  };
}

function slow(name: string): Accessor {
  return {
    get() {
      return storeOf(this).read(this, name);
    },
    set(value) {
      storeOf(this).write(this, name, value);
    },
  };
}

function fast(layout: Layout, index: number, next: Accessor): Accessor {
  switch (layout.type) {
    case 'vec':
    case 'ref':
    case 'data':
      return next;
    case 'f64':
      return doubles(index, missFor(next), next);
    case 'f32':
      return singles(index, missFor(next), next);
    case 'bool':
      return flag(index, next);
    case 'enum':
      return labeled(index, next, layout.labels);
    default: {
      const { min, max } = NUMBERS[layout.type];
      return min < 0
        ? signed(index, missFor(next), next, min, max)
        : unsigned(index, missFor(next), next, max);
    }
  }
}

const indices = new Map<string, number>();
const installed = new Map<string, Accessor>();

/**
 * The place of a field's column in every view. The first call for a name and type gives handles that property.
 * Where a name has had another type, the new accessor hands such agents on to the earlier one.
 */
export function accessorIndex(name: string, layout: Layout): number {
  const key = `${name} ${JSON.stringify(layout)}`;
  let index = indices.get(key);
  if (index === undefined) {
    indices.set(key, (index = indices.size));
    const accessor = fast(layout, index, installed.get(name) ?? slow(name));
    installed.set(name, accessor);
    Object.defineProperty(Handle.prototype, name, { ...accessor, configurable: true });
  }
  return index;
}
