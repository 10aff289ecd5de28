import { LimitError, type Random } from '@morula/ecs-core';
import type { Block } from '@morula/ecs-core/internal';
import type { Site } from '@morula/spaces';
import type { Lattice } from './lattice.js';

const MAX_OFFSETS = 8_000_000;
/** An offset is dx, dy, dz and its squared length. */
const WIDTH = 4;

/** offset × k / steps as a whole number. A half rounds toward 0. */
function partOf(offset: number, k: number, steps: number): number {
  return ((Math.sign(offset) * (2 * k * Math.abs(offset) + steps - 1)) / (2 * steps)) | 0;
}

/** Finds the empty sites near a cell. It remembers where there are none, which changes no result. */
export class Room {
  /** By rising length. They hold all up to `covered`, squared. */
  private offsets = new Int32Array(0);
  private covered = 0;
  /** By site: a squared distance within which no site is empty. */
  private readonly fullTo: Block<Int32Array>;
  private widest = 0;
  /** How many searches those stand for. */
  private remembered = 0;
  private readonly diagonal: number;

  constructor(private readonly grid: Lattice) {
    this.fullTo = grid.engine.memory.allocate('the search for room on the lattice', Int32Array, grid.box.end);
    this.diagonal = grid.box.sizes.reduce((sum, size) => sum + (size - 1) * (size - 1), 0);
  }

  /** Forgets what has been made untrue by sites that were left. */
  refresh(): void {
    const { occupancy } = this.grid.board;
    const vacated = occupancy.takeVacated();
    const fullTo = this.fullTo.view;
    if (this.remembered === 0) return;
    const left = vacated?.filter((site) => occupancy.counts.view[site] === 0);
    // Each site that was left costs a search, as does each that is forgotten.
    if (!left || left.length > this.remembered) {
      fullTo.fill(0);
      this.widest = this.remembered = 0;
      return;
    }
    for (const site of left) {
      fullTo[site] = 0;
      this.search(site, this.widest, (other, square) => {
        fullTo[other] = Math.min(fullTo[other], square - 1);
        return false;
      });
    }
  }

  isFullAround(site: Site, limit: number): boolean {
    // 1e-9 lets √2 reach the corners.
    return limit * limit + 1e-9 < this.fullTo.view[site] + 1 || this.lookAround(site, this.squareOf(limit));
  }

  /**
   * The sites from beside `start` to one of the nearest empty ones that can be reached by pushing, each as likely.
   * Undefined if there is none within the limit.
   */
  findPath(
    start: Site,
    limit: number,
    canPush: (slot: number) => boolean,
    random: Random,
  ): Site[] | undefined {
    const { occupancy } = this.grid.board;
    if (occupancy.emptyCount === 0) return undefined;
    const last = occupancy.last.view;
    const paths: Site[][] = [];
    let nearest = Infinity;
    this.search(start, this.squareOf(limit), (target, square) => {
      if (square > nearest || last[target] > 0) return square > nearest;
      const path = this.lineBetween(start, target);
      if (path.every((site) => site === target || canPush(last[site]))) {
        paths.push(path);
        nearest = square;
      }
      return false;
    });
    return paths.length > 0 ? random.choice(paths) : undefined;
  }

  private squareOf(limit: number): number {
    return Math.min(Math.floor(limit * limit + 1e-9), this.diagonal, 0x7fffffff);
  }

  private lookAround(site: Site, square: number): boolean {
    if (square <= this.fullTo.view[site]) return true;
    const { occupancy } = this.grid.board;
    const last = occupancy.last.view;
    if (occupancy.emptyCount > 0 && this.search(site, square, (other) => last[other] === 0)) return false;
    this.fullTo.view[site] = square;
    this.remembered++;
    this.widest = Math.max(this.widest, square);
    return true;
  }

  /** Bresenham's line without its start. */
  private lineBetween(start: Site, target: Site): Site[] {
    const { box } = this.grid;
    const [nx, ny] = box.sizes;
    const dx = box.along(0, target) - box.along(0, start);
    const dy = box.along(1, target) - box.along(1, start);
    const dz = box.along(2, target) - box.along(2, start);
    const steps = Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz));
    const line = [];
    for (let k = 1; k <= steps; k++)
      line.push(start + partOf(dx, k, steps) + nx * (partOf(dy, k, steps) + ny * partOf(dz, k, steps)));
    return line;
  }

  /** Visits the sites around one by rising distance, up to a squared one, until `found` gives true. */
  private search(center: Site, square: number, found: (site: Site, square: number) => boolean): boolean {
    const { box } = this.grid;
    const { sizes } = box;
    const x = box.along(0, center);
    const y = box.along(1, center);
    const z = box.along(2, center);
    for (let at = 0; ; at += WIDTH) {
      while (at === this.offsets.length && this.covered < square) this.widen();
      const { offsets } = this;
      if (at === offsets.length || offsets[at + 3] > square) return false;
      const i = x + offsets[at];
      const j = y + offsets[at + 1];
      const k = z + offsets[at + 2];
      const inside = i >>> 0 < sizes[0] && j >>> 0 < sizes[1] && k >>> 0 < sizes[2];
      if (inside && found(i + sizes[0] * (j + sizes[1] * k), offsets[at + 3])) return true;
    }
  }

  /** Lists the offsets out to a larger radius. Those listed before keep their places. */
  private widen(): void {
    const radius = Math.ceil(1.5 * Math.sqrt(this.covered)) + 2;
    const [nx, ny, nz] = this.grid.box.sizes.map((size) => Math.min(size - 1, radius));
    if ((2 * nx + 1) * (2 * ny + 1) * (2 * nz + 1) > MAX_OFFSETS) {
      throw new LimitError(
        `A cell would have to look more than ${Math.floor(Math.sqrt(this.covered))} sites far for room. Lower its displacementLimit.`,
      );
    }
    const ring: number[][] = [];
    for (let dz = -nz; dz <= nz; dz++) {
      for (let dy = -ny; dy <= ny; dy++) {
        for (let dx = -nx; dx <= nx; dx++) {
          const square = dx * dx + dy * dy + dz * dz;
          if (square > this.covered && square <= radius * radius) ring.push([dx, dy, dz, square]);
        }
      }
    }
    const offsets = new Int32Array(this.offsets.length + WIDTH * ring.length);
    offsets.set(this.offsets);
    offsets.set(ring.toSorted((a, b) => a[3] - b[3]).flat(), this.offsets.length);
    this.offsets = offsets;
    this.covered = radius * radius;
  }
}

const rooms = new WeakMap<object, Room>();

/** A lattice has one, because only one can take its list of vacated sites. */
export function roomOn(grid: Lattice): Room {
  if (!rooms.has(grid)) rooms.set(grid, new Room(grid));
  return rooms.get(grid)!;
}
