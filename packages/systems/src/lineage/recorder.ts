import { type Field, InputError, type Term } from '@morula/ecs-core';
import type { Block, Column, Engine, Query } from '@morula/ecs-core/internal';

export const FATES = ['alive', 'divided', 'died', 'culled'] as const;
const Fate = { alive: 0, divided: 1, died: 2, culled: 3 } as const;

/** A node's numbers. Then come the recorded fields at its birth, and at its end. A parent of 0 is none. */
export const Node = {
  id: 0,
  parent: 1,
  agent: 2,
  generation: 3,
  birth: 4,
  end: 5,
  fate: 6,
  marked: 7,
  values: 8,
} as const;

const FIRST_SWEEP = 1024;
const byEngine = new WeakMap<Engine, Recorder[]>();

/** The list grows until setup ends. */
export function lineagesOf(engine: Engine): Recorder[] {
  if (!byEngine.has(engine)) byEngine.set(engine, []);
  return byEngine.get(engine)!;
}

/** Writes down each life of some agents as a row, in order of birth. A node's id never changes. */
export class Recorder {
  count = 0;
  rows = new Float64Array(0);
  readonly width: number;
  readonly columns: readonly Column[];
  /** The slot whose removal is a cull. */
  culled = 0;
  private nextId = 1;
  private living = 0;
  private sweepAt = FIRST_SWEEP;
  /** Whether a node may have become fit to prune. */
  private ended = false;
  /** By slot: the row of the agent's present life, or -1. */
  private readonly rowOf: Block<Int32Array>;
  private readonly members: Query;

  constructor(
    private readonly engine: Engine,
    terms: readonly Term[],
    fields: readonly Field[],
    private readonly prunes: boolean,
  ) {
    this.columns = fields.map(({ owner, name }) =>
      engine.store.catalog.declare(owner).columns.find((column) => column.name === name)!,
    );
    this.width = Node.values + 2 * fields.length;
    this.members = engine.query(terms);
    this.rowOf = engine.perSlot('the lineage', Int32Array);
    lineagesOf(engine).push(this);
    engine.track([], {
      joined: (slot) => {
        // The slot's last agent may have been culled without being a member.
        if (this.culled === slot) this.culled = 0;
        if (!this.members.contains(slot)) this.rowOf.view[slot] = -1;
      },
      left() {},
    });
    engine.track(terms, {
      joined: (slot, parent) => this.open(slot, parent > 0 ? this.rowOf.view[parent] : -1),
      left: (slot) => this.leave(slot),
      dividing: (slot) => this.note(slot, Node.values + fields.length),
      divided: (slot, keepsId) => {
        const row = this.rowOf.view[slot];
        this.close(row, Fate.divided);
        if (keepsId) this.open(slot, row);
      },
    });
    engine.halts.push(() =>
      engine.memory.hasRoom(3 * 8 * this.count * this.width)
        ? undefined
        : {
            reason: 'limit',
            note: `The lineage has ${this.count} nodes, which fill the memory. Give it the option prune, or raise memoryLimitMB.`,
          },
    );
    engine.keep<{ rows: Float64Array; nextId: number }>(engine.unusedName('lineage'), {
      save: () => ({ rows: this.settled(), nextId: this.nextId }),
      load: ({ rows, nextId }) => this.load(rows, nextId),
      forgetAgents: () => this.load(new Float64Array(0), 1),
    });
  }

  /** The rows, pruned if it prunes, so that nothing that is read depends on when it last did. */
  settled(): Float64Array {
    if (this.prunes && this.ended) this.prune();
    return this.rows.subarray(0, this.count * this.width);
  }

  /** The row of an agent's present life, or -1. */
  rowAt(slot: number): number {
    this.settled();
    return this.members.contains(slot) ? this.rowOf.view[slot] : -1;
  }

  /** Keeps the living among these, and so their ancestors, from being pruned. */
  mark(among: Query = this.members): void {
    for (const slot of among.slots().view.subarray(0, among.size))
      if (this.members.contains(slot)) this.rows[this.rowOf.view[slot] * this.width + Node.marked] = 1;
  }

  /** The row of a node, or -1. */
  find(id: number, before = this.count): number {
    const { rows, width } = this;
    let low = 0;
    for (let high = before; low < high;) {
      const middle = (low + high) >>> 1;
      if (rows[middle * width] < id) low = middle + 1;
      else high = middle;
    }
    return low < before && rows[low * width] === id ? low : -1;
  }

  /** Drops the nodes that have no living or marked descendant, unless nobody lives. */
  prune(): void {
    const { rows, width, count } = this;
    if (this.living === 0) return;
    this.ended = false;
    const places = new Int32Array(count);
    for (let row = count - 1; row >= 0; row--) {
      const at = row * width;
      if (rows[at + Node.fate] === Fate.alive || rows[at + Node.marked] === 1) places[row] = 1;
      if (places[row] === 1 && rows[at + Node.parent] > 0) places[this.find(rows[at + Node.parent], row)] = 1;
    }
    this.count = 0;
    for (let row = 0; row < count; row++) {
      if (places[row] === 1)
        rows.copyWithin((places[row] = this.count++) * width, row * width, (row + 1) * width);
      else places[row] = -1;
    }
    const { slots } = this.engine.store;
    const rowOf = this.rowOf.view;
    for (let slot = 1; slot < slots.end; slot++)
      if (rowOf[slot] >= 0 && rowOf[slot] < count) rowOf[slot] = places[rowOf[slot]];
    this.sweepAt = Math.max(FIRST_SWEEP, 2 * this.count, slots.end);
  }

  private open(slot: number, parent: number): void {
    const { width, engine } = this;
    const at = this.count * width;
    if (at === this.rows.length) {
      const rows = new Float64Array(2 * at + 16 * width);
      rows.set(this.rows);
      this.rows = rows;
    }
    const rows = this.rows.fill(NaN, at, at + width);
    rows[at + Node.id] = this.nextId++;
    rows[at + Node.parent] = parent < 0 ? 0 : rows[parent * width + Node.id];
    rows[at + Node.agent] = engine.store.slots.ids.view[slot];
    rows[at + Node.generation] = parent < 0 ? 0 : rows[parent * width + Node.generation] + 1;
    rows[at + Node.birth] = engine.clock.time;
    rows[at + Node.fate] = rows[at + Node.marked] = 0;
    this.rowOf.view[slot] = this.count++;
    this.living++;
    this.note(slot, Node.values);
    if (this.prunes && this.count >= this.sweepAt && this.ended) this.prune();
  }

  private note(slot: number, place: number): void {
    const { columns } = this;
    const at = this.rowOf.view[slot] * this.width + place;
    const { actor } = this.engine.store.isolation;
    for (let k = 0; k < columns.length; k++) {
      // In a simultaneous rule a mother's own writes are not yet in the column.
      const cells = (actor?.$slot === slot && columns[k].shadow) || columns[k].cells;
      this.rows[at + k] = columns[k].load(cells, slot) as number;
    }
  }

  private close(row: number, fate: number): void {
    this.rows[row * this.width + Node.end] = this.engine.clock.time;
    this.rows[row * this.width + Node.fate] = fate;
    this.living--;
    this.ended = true;
  }

  private leave(slot: number): void {
    // The last line is kept, whenever the others were pruned.
    if (this.living === 1 && this.prunes) this.prune();
    const row = this.rowOf.view[slot];
    if (row >= 0 && this.rows[row * this.width + Node.fate] === Fate.alive) {
      this.note(slot, Node.values + this.columns.length);
      this.close(row, this.culled === slot ? Fate.culled : Fate.died);
    }
  }

  private load(rows: Float64Array, nextId: number): void {
    const { width } = this;
    if (!(rows instanceof Float64Array) || rows.length % width !== 0)
      throw new InputError('The snapshot is damaged in its lineage.');
    Object.assign(this, {
      rows: rows.slice(),
      count: rows.length / width,
      nextId,
      living: 0,
      ended: true,
      sweepAt: FIRST_SWEEP,
    });
    this.rowOf.view.fill(-1);
    for (let row = 0; row < this.count; row++) {
      if (rows[row * width + Node.fate] !== Fate.alive) continue;
      this.rowOf.view[this.engine.store.slots.find(rows[row * width + Node.agent])] = row;
      this.living++;
    }
  }
}
