import { checkFits, type Layout, NUMBERS } from '../components/field-types.js';
import type { Block, Memory, NumberArray } from '../memory/memory.js';
import { copyData } from '../state/plain-data.js';
import { accessorIndex } from './accessors.js';
import { Handle } from './handle.js';
import type { Store } from './store.js';

export type Cells = NumberArray | unknown[];

function arrayFor({ type }: Layout): (typeof NUMBERS)[keyof typeof NUMBERS]['array'] | undefined {
  if (type === 'data') return undefined;
  if (type === 'bool' || type === 'enum') return Uint8Array;
  return type === 'vec' || type === 'ref' ? Float64Array : NUMBERS[type].array;
}

// A line that meets more than four types of array is many times slower, so each of these has its own.
const Lane = { doubles: 0, bytes: 1, words: 2, others: 3 } as const;

function laneOf(array: ReturnType<typeof arrayFor>): number {
  if (array === Float64Array) return Lane.doubles;
  if (array?.BYTES_PER_ELEMENT === 1) return Lane.bytes;
  return array?.BYTES_PER_ELEMENT === 4 ? Lane.words : Lane.others;
}

const keys = new Map<string, string>();

/** One copy of each column's key, which a map then finds without comparing its letters. */
export function sharedKey(key: string): string {
  if (!keys.has(key)) keys.set(key, key);
  return keys.get(key)!;
}

/**
 * The values of one field, by slot, or of one layer, by site. Components that declare the same name and type share a column, since no
 * agent can have both. A *stored* value is a number, an array of `width` numbers, or the plain data itself.
 */
export class Column {
  /** Elements for each agent. */
  readonly width: number;
  readonly block: Block | undefined;
  readonly layoutKey: string;
  /** Its name and layout, which tell it from every other column of agents. */
  readonly key: string;
  private shadowed = false;
  private spare: Block | undefined = undefined;
  private spareObjects: unknown[] = [];
  private readonly lane: number;
  /** The range of a whole number; empty for any other type. */
  private readonly min: number;
  private readonly max: number;
  private place = -1;
  private readonly objects: unknown[] = [];

  constructor(
    readonly name: string,
    readonly layout: Layout,
    private readonly memory: Memory,
    capacity: number,
  ) {
    const range: { min?: number; max?: number } = layout.type in NUMBERS ? NUMBERS[layout.type as 'i8'] : {};
    this.layoutKey = JSON.stringify(layout);
    this.key = sharedKey(`${name} ${this.layoutKey}`);
    this.min = range.min ?? 1;
    this.max = range.max ?? 0;
    this.width = layout.type === 'vec' ? layout.length : layout.type === 'ref' ? 2 : 1;
    const array = arrayFor(layout);
    this.lane = laneOf(array);
    this.block = array && memory.allocate<NumberArray>(`field '${name}'`, array, capacity * this.width);
  }

  /** Its place in a view's tables. Asking for it gives handles the property. */
  get index(): number {
    if (this.place < 0) this.place = accessorIndex(this.name, this.layout);
    return this.place;
  }

  get cells(): Cells {
    return this.block ? this.block.view : this.objects;
  }

  /** In a simultaneous rule, the copy that takes the writes. */
  get shadow(): Cells | undefined {
    if (!this.shadowed) return undefined;
    return this.spare ? this.spare.view : this.spareObjects;
  }

  /** Starts the shadow as a copy. It lies in the simulation's memory, where other threads can write to it. */
  castShadow(): void {
    const { block } = this;
    if (block) {
      this.spare ??= this.memory.allocate(`the next values of '${this.name}'`, block.type);
      if (this.spare.view.length !== block.view.length) this.spare.resize(block.view.length);
      this.spare.view.set(block.view);
    } else this.spareObjects = this.objects.slice();
    this.shadowed = true;
  }

  /** @param keep whether its values become the column's */
  endShadow(keep: boolean): void {
    if (keep && this.block) {
      this.block.view.set(this.spare!.view);
      this.block.edits++;
    } else if (keep) Object.assign(this.objects, this.spareObjects);
    this.spareObjects = [];
    this.shadowed = false;
  }

  get bytesPerAgent(): number {
    return this.block ? this.width * this.block.type.BYTES_PER_ELEMENT : 0;
  }

  /** Checks a user's value, and gives its stored form. */
  encode(value: unknown, store: Store): unknown {
    const { layout } = this;
    if (typeof value === 'number') {
      if (layout.type === 'f64' || (value >= this.min && value <= this.max && Math.floor(value) === value))
        return value;
    } else if (typeof value === 'boolean' && layout.type === 'bool') return value ? 1 : 0;
    if (layout.type === 'ref' && value instanceof Handle) return [value.id, store.slotOf(value)];
    checkFits(this.name, layout, value);
    switch (layout.type) {
      case 'enum':
        return layout.labels.indexOf(value as string);
      case 'ref':
        return [0, 0];
      case 'vec':
      case 'data':
        return copyData(`Field '${this.name}'`, value);
      default:
        return Number(value);
    }
  }

  decode(stored: unknown, store: Store): unknown {
    const { layout } = this;
    switch (layout.type) {
      case 'bool':
        return stored !== 0;
      case 'enum':
        return layout.labels[stored as number];
      case 'vec':
        return Object.freeze(stored);
      case 'ref': {
        const [id, slot] = stored as number[];
        return store.isLiving(slot, id) ? store.handle(slot) : null;
      }
      default:
        return stored;
    }
  }

  /** A stored value that another agent can own. */
  duplicate(stored: unknown): unknown {
    return this.block ? stored : copyData(`Field '${this.name}'`, stored);
  }

  load(cells: Cells, slot: number): unknown {
    const { width, lane } = this;
    if (width === 1) {
      if (lane === Lane.doubles) return cells[slot];
      if (lane === Lane.bytes) return cells[slot];
      if (lane === Lane.words) return cells[slot];
      return cells[slot];
    }
    const parts = [];
    for (let k = 0; k < width; k++) parts.push(cells[slot * width + k]);
    return parts;
  }

  put(cells: Cells, slot: number, stored: unknown): void {
    const { width, lane } = this;
    if (width > 1) for (let k = 0; k < width; k++) cells[slot * width + k] = (stored as number[])[k];
    else if (lane === Lane.doubles) cells[slot] = stored;
    else if (lane === Lane.bytes) cells[slot] = stored;
    else if (lane === Lane.words) cells[slot] = stored;
    else cells[slot] = stored;
  }

  /** Gives one agent another's value. Only for a column of numbers. */
  copy(from: number, to: number): void {
    const { width, lane } = this;
    const cells = this.block!.view;
    if (lane === Lane.doubles)
      for (let k = 0; k < width; k++) cells[to * width + k] = cells[from * width + k];
    else if (lane === Lane.bytes) cells[to] = cells[from];
    else if (lane === Lane.words) cells[to] = cells[from];
    else this.put(cells, to, this.load(cells, from));
  }
}
