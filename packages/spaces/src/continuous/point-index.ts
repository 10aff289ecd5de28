import { math } from '@morula/ecs-core';
import {
  type Block,
  type Engine,
  type Query,
  shareable,
  type SlotStack,
  type PointsDescription,
} from '@morula/ecs-core/internal';
import { bulkOf, chooseBins } from '../neighbors/bin-grid.js';
import type { Axis } from './axis.js';
import { aim, markWithin, pushWithin, wrapAlong } from './ball.js';
import { BinLine } from './bin-line.js';
import { FEW_RANKS, slotsInOrder, slotsOfMarks } from './ordering.js';
import { describePoints } from './position.js';

/** A cube of the bins' width is made to hold about this many agents. Along x they are narrower, which costs nothing. */
const PER_CUBE = 5;
const NARROWER = 3;
/** Eight bins along x make a shelf, whose numbers are where each bin starts, where the last ends, and where its room ends. */
const SHELF = 10;
const END = 8;
const LIMIT = 9;
/** Adding this share of a number to it gives the next one. */
const NEXT = (Number.EPSILON / 2) * (1 + Number.EPSILON);

/**
 * Finds the agents near a point, exactly, while they move one by one. The bins hold copies of their agents' positions,
 * shelf by shelf, with room to spare on each. Results come in order of id, so none depends on the bins, and they are no part of a snapshot.
 */
export class PointIndex {
  readonly blind = true;
  /** The typical distance between agents. */
  width = 0.5;
  private built = false;
  private builtAt = 0;
  private readonly lines: readonly BinLine[];
  private readonly shelves: Block<Int32Array>;
  /** For each entry: x, y and z, and the agent's rank in order of id. A search reads one entry past the last in use. */
  private readonly points: Block<Float64Array>;
  /** By rank. */
  private readonly slots: Block<Int32Array>;
  /** By slot: its entry, and its bin as 8 times the shelf plus the place on it. */
  private readonly entries: Block<Int32Array>;
  private readonly homes: Block<Int32Array>;
  private shelvesPerRow = 1;
  private entriesUsed = 0;
  private ranksUsed = 0;
  private lastId = 0;
  /** Candidates that searches have tested in vain. Many mean that the bins no longer suit. */
  private waste = 0;
  private radius = NaN;
  /** The largest square whose root is at most that radius. */
  private square = NaN;

  /** Make it in setup. It takes memory only from the first search on. */
  constructor(
    private readonly engine: Engine,
    private readonly members: Query,
    private readonly axes: readonly Axis[],
    private readonly columns: readonly Block<Float64Array>[],
  ) {
    const integers = (): Block<Int32Array> => engine.memory.allocate('the search for neighbors', Int32Array);
    this.lines = [0, 1, 2].map((k) => new BinLine(axes[k]));
    this.points = engine.memory.allocate('the search for neighbors', Float64Array);
    [this.shelves, this.slots, this.entries, this.homes] = [integers(), integers(), integers(), integers()];
  }

  describe(): PointsDescription {
    return describePoints({ engine: this.engine, members: this.members, axes: this.axes });
  }

  /** Whether the bins are still of use. They are not once a back end has moved the agents. */
  private isKept(): boolean {
    const { columns } = this;
    return (this.built &&= !columns[0].outdated && !columns[1].outdated && !columns[2].outdated);
  }

  joined(slot: number): void {
    if (!this.isKept()) return;
    const id = this.engine.store.slots.ids.view[slot];
    this.built =
      id > this.lastId && this.ranksUsed < this.slots.view.length && slot < this.entries.view.length;
    if (!this.built) return;
    this.lastId = id;
    this.slots.view[this.ranksUsed] = slot;
    this.insert(slot, this.ranksUsed++, this.binAt(slot));
  }

  left(slot: number): void {
    if (!this.built) return;
    const shelves = this.shelves.view;
    const home = this.homes.view[slot];
    const shelf = SHELF * (home >> 3);
    // The hole moves to the end of the shelf: each bin on the way gives it its last entry.
    for (let hole = this.entries.view[slot], next = (home & 7) + 1; next <= END; next++) {
      const last = --shelves[shelf + next];
      if (last !== hole) this.moveEntry(last, hole);
      hole = last;
    }
  }

  changed(slot: number): void {
    if (!this.isKept()) return;
    const bin = this.binAt(slot);
    const entry = this.entries.view[slot];
    if (bin === this.homes.view[slot]) return this.copyPosition(slot, entry);
    const rank = this.points.view[4 * entry + 3] | 0;
    this.left(slot);
    this.insert(slot, rank, bin);
  }

  /** Builds the bins anew if they may be out of date, or have become a poor fit. */
  prepare(radius: number): void {
    const x = this.columns[0];
    const y = this.columns[1];
    const z = this.columns[2];
    const stamp = x.edits + y.edits + z.edits + (x.exposed || y.exposed || z.exposed ? this.engine.turns : 0);
    if (this.built && stamp === this.builtAt && this.waste < 64 * this.ranksUsed + 4096) return;
    this.build(radius);
    this.builtAt = stamp;
  }

  /** The same before a simultaneous rule, whose radius may not be known yet. */
  foresee(radius: unknown): void {
    this.prepare(typeof radius === 'number' && radius >= 0 ? radius : this.radius || 0);
  }

  /** Pushes the agents at most `radius` from a point, in order of id, without the one in slot `self`. */
  search(stack: SlotStack, x: number, y: number, z: number, radius: number, self: number): void {
    const { lines } = this;
    const alongX = lines[0];
    const alongY = lines[1];
    const alongZ = lines[2];
    const deep = this.axes.length === 3;
    const wraps =
      (+alongX.cover(x, radius) | +alongY.cover(y, radius) | +(deep && alongZ.cover(z, radius))) !== 0;
    aim(x, y, z, radius === this.radius ? this.square : this.squareOf(radius));
    if (wraps) wrapAlong(lines);
    const shelves = this.shelves.view;
    const points = this.points.view;
    const items = stack.room(this.ranksUsed + 2);
    const start = stack.top;
    let top = start;
    let tested = 0;
    const few = this.ranksUsed < FEW_RANKS;
    for (let c = 0, k = alongZ.first; c < alongZ.length; c++, k = k + 1 === alongZ.count ? 0 : k + 1) {
      for (let b = 0, j = alongY.first; b < alongY.length; b++, j = j + 1 === alongY.count ? 0 : j + 1) {
        const row = (k * alongY.count + j) * this.shelvesPerRow;
        for (let left = alongX.length, i = alongX.first; left > 0;) {
          const bins = Math.min(left, 8 - (i & 7), alongX.count - i);
          const at = SHELF * (row + (i >> 3)) + (i & 7);
          const first = shelves[at];
          const end = shelves[at + bins];
          tested += end - first + 2;
          if (few) markWithin(points, first, end, +wraps, +deep);
          else top = pushWithin(items, top, points, first, end, +wraps, +deep);
          left -= bins;
          i = i + bins === alongX.count ? 0 : i + bins;
        }
      }
    }
    const slots = this.slots.view;
    stack.top = few
      ? slotsOfMarks(items, start, slots, this.ranksUsed, self)
      : slotsInOrder(items, start, top, slots, this.ranksUsed, self);
    this.waste = Math.max(0, this.waste + tested - 10 * (stack.top - start) - 130);
  }

  private squareOf(radius: number): number {
    let square = radius * radius;
    for (let next; (next = square + square * NEXT) > square && Math.sqrt(next) <= radius;) square = next;
    this.radius = radius;
    return (this.square = square);
  }

  private binAt(slot: number): number {
    const { lines, columns } = this;
    const plane = this.axes.length === 3 ? lines[2].binOf(columns[2].view[slot]) : 0;
    const row = plane * lines[1].count + lines[1].binOf(columns[1].view[slot]);
    return 8 * row * this.shelvesPerRow + lines[0].binOf(columns[0].view[slot]);
  }

  private copyPosition(slot: number, entry: number): void {
    const { columns } = this;
    const points = this.points.view;
    points[4 * entry] = columns[0].view[slot];
    points[4 * entry + 1] = columns[1].view[slot];
    points[4 * entry + 2] = columns[2].view[slot];
  }

  private moveEntry(from: number, to: number): void {
    const points = this.points.view;
    const rank = points[4 * from + 3];
    points[4 * to] = points[4 * from];
    points[4 * to + 1] = points[4 * from + 1];
    points[4 * to + 2] = points[4 * from + 2];
    points[4 * to + 3] = rank;
    this.entries.view[this.slots.view[rank | 0]] = to;
  }

  /** A full shelf moves to the end, with twice the room. If that is used up, the next search builds anew. */
  private insert(slot: number, rank: number, bin: number): void {
    const shelves = this.shelves.view;
    const shelf = SHELF * (bin >> 3);
    if (shelves[shelf + END] === shelves[shelf + LIMIT]) {
      const first = shelves[shelf];
      const count = shelves[shelf + END] - first;
      this.built = 4 * (this.entriesUsed + 2 * count + 2) < this.points.view.length - 4;
      if (!this.built) return;
      for (let k = 0; k < count; k++) this.moveEntry(first + k, this.entriesUsed + k);
      for (let k = 0; k <= END; k++) shelves[shelf + k] += this.entriesUsed - first;
      shelves[shelf + LIMIT] = this.entriesUsed += 2 * count + 2;
    }
    // The hole comes from the end of the shelf: each bin on the way gives it its first entry.
    let entry = shelves[shelf + END]++;
    for (let next = END - 1; next > (bin & 7); next--) {
      const first = shelves[shelf + next]++;
      if (first !== entry) this.moveEntry(first, entry);
      entry = first;
    }
    this.fill(entry, slot, rank, bin);
  }

  private fill(entry: number, slot: number, rank: number, bin: number): void {
    this.points.view[4 * entry + 3] = rank;
    this.entries.view[slot] = entry;
    this.homes.view[slot] = bin;
    this.copyPosition(slot, entry);
  }

  private build(radius: number): void {
    const { members, engine } = this;
    const count = members.size;
    const list = members.slots();
    for (const block of [this.entries, this.homes]) block.ensure(engine.store.slots.capacity);
    this.slots.ensure(Math.ceil(1.5 * count) + 64);
    this.slots.view.set(list.view.subarray(0, count));
    this.ranksUsed = count;
    this.lastId = count > 0 ? engine.store.slots.ids.view[list.view[count - 1]] : 0;
    this.waste = 0;
    this.width = this.spacing(count);
    // Agents in clumps need narrower bins than their spacing suggests, but none narrower than a search.
    for (
      let tries = 0;
      this.countInBins(count) > 2 * PER_CUBE * count && this.width > 2 * radius && tries < 12;
      tries++
    ) {
      this.width = Math.max(this.width / 3, radius);
    }
    // Each bin's count becomes its end, and then, as it is filled backward, its start.
    const shelfCount = this.shelvesPerRow * this.lines[1].count * this.lines[2].count;
    this.entriesUsed = 0;
    for (let shelf = 0, shelves = this.shelves.view; shelf < SHELF * shelfCount; shelf += SHELF) {
      const first = this.entriesUsed;
      for (let k = 0; k <= END; k++) shelves[shelf + k] = this.entriesUsed += shelves[shelf + k];
      shelves[shelf + LIMIT] = this.entriesUsed += (this.entriesUsed - first + 1) >> 1;
    }
    this.points.ensure(4 * (this.entriesUsed + 2 * count + 64));
    this.built = true;
    for (let rank = 0, slots = this.slots.view, shelves = this.shelves.view; rank < count; rank++) {
      const bin = this.homes.view[slots[rank]];
      this.fill(--shelves[SHELF * (bin >> 3) + (bin & 7)], slots[rank], rank, bin);
    }
  }

  /** The side of a cube that holds `PER_CUBE` agents, where most of them are. */
  private spacing(count: number): number {
    const lengths = this.axes
      .map((axis, k) =>
        Math.min(
          count > 0 ? bulkOf(this.columns[k].view, this.slots.view, count).length : 0,
          axis.max - axis.min,
        ),
      )
      .filter((length) => length > 0);
    const logs = lengths.reduce((sum, length) => sum + math.log(length), math.log(PER_CUBE / count));
    return lengths.length > 0 ? math.exp(logs / lengths.length) : 1;
  }

  /** Lays out bins of the present width, and finds each agent's. Returns the sum of the squares of their counts. */
  private countInBins(count: number): number {
    const views = this.columns.map(({ view }) => view);
    const grid =
      count > 0
        ? chooseBins(
            this.axes,
            views,
            this.slots.view,
            count,
            [1 / NARROWER, 1, 1].map((share) => share * this.width * this.engine.binScale),
          )
        : [];
    this.lines.forEach((line, k) => Object.assign(line, grid[k] ?? { origin: 0, scale: 1, count: 1 }));
    const [alongX, alongY, alongZ] = this.lines;
    this.shelvesPerRow = (alongX.count + 7) >> 3;
    this.shelves.ensure(SHELF * this.shelvesPerRow * alongY.count * alongZ.count);
    const shelves = this.shelves.view.fill(0);
    let squares = 0;
    for (let rank = 0; rank < count; rank++) {
      const slot = this.slots.view[rank];
      const bin = (this.homes.view[slot] = this.binAt(slot));
      squares += 2 * shelves[SHELF * (bin >> 3) + (bin & 7)]++ + 1;
    }
    return squares;
  }
}

shareable(PointIndex, import.meta.url);
