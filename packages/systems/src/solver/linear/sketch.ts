import type { Layout } from '../problem.js';
import { Blocks } from './blocks.js';
import { Lines } from './lines.js';

/** Nudges some variables, each by its own amount, and gives the change in all the rates. */
export type Probe = (select: (nudge: (index: number) => void) => void) => Float64Array;

/** Colors for the sites, such that no site and its neighbors have one twice. Then one probe for each finds all their entries. */
function colorsOf(count: number, axes: readonly Lines[]): Uint8Array {
  const colors = new Uint8Array(count).fill(255);
  const star = (site: number): number[] =>
    [site, ...axes.flatMap((axis) => [axis.beside(site, -1), axis.beside(site, 1)])].filter(
      (other) => other >= 0,
    );
  for (let site = 0; site < count; site++) {
    // This is the fewest there can be, and it fails only across a seam.
    let color =
      axes.reduce((sum, { stride, size }, k) => sum + (k + 1) * (Math.floor(site / stride) % size), 0) %
      (2 * axes.length + 1);
    if (axes.some(({ wraps, stride, size }) => wraps && Math.floor(site / stride) % size >= size - 2)) {
      color = 255;
    }
    colors[site] = color;
  }
  colors.forEach((color, site) => {
    if (color < 255) return;
    const taken = new Set(
      star(site)
        .flatMap(star)
        .map((other) => colors[other]),
    );
    for (colors[site] = 0; taken.has(colors[site]);) colors[site]++;
  });
  return colors;
}

/**
 * The part of a Jacobian that is cheap to invert, for one layout: how each member's variables depend on one another,
 * and in a medium how each depends on itself next door. Its inverse is taken as that of one factor after another.
 */
export class Sketch {
  private readonly blocks: Blocks;
  private readonly axes: Lines[] = [];
  private readonly colors: Uint8Array;
  private readonly colorCount: number;
  /** For each axis, before and after: by site, the neighbor or -1. */
  private readonly neighbors: Int32Array[];

  constructor(private readonly layout: Layout) {
    const { count, width, lattice } = layout;
    this.blocks = new Blocks(count, width);
    let stride = 1;
    lattice?.shape.forEach((size, k) => {
      if (size > 1) this.axes.push(new Lines(count * width, size, stride, lattice.wraps[k] && size > 2));
      stride *= size;
    });
    this.colors = colorsOf(count, this.axes);
    this.colorCount = 1 + this.colors.reduce((most, color) => Math.max(most, color), 0);
    this.neighbors = this.axes.flatMap((axis) =>
      ([-1, 1] as const).map((side) => new Int32Array(count).map((_, site) => axis.beside(site, side))),
    );
  }

  /** The bytes that one takes. */
  static bytesFor({ count, width, lattice }: Layout): number {
    return count * width * (16 * width + 4 + 56 * (lattice?.shape.length ?? 0));
  }

  /** @param nudges by how much a probe changes each variable */
  measure(probe: Probe, nudges: Float64Array): void {
    const { layout, colors, axes } = this;
    const { offset, count, width } = layout;
    this.blocks.entries.fill(0);
    for (let c = 0; c < width; c++) {
      for (let color = 0; color < this.colorCount; color++) {
        const changes = probe((nudge) => {
          for (let k = 0; k < count; k++) if (colors[k] === color) nudge(offset + c * count + k);
        });
        this.record(changes, nudges, c, color);
      }
    }
    if (axes.length === 0) return;
    for (const axis of axes) axis.balance();
    this.shareDiagonal();
  }

  factor(scale: number): void {
    this.blocks.factor(scale);
    for (const axis of this.axes) axis.factor(scale);
  }

  solve(x: Float64Array): void {
    const { offset, width } = this.layout;
    if (width > 1 || this.axes.length === 0) this.blocks.solve(x, offset);
    for (const axis of this.axes) axis.solve(x, offset);
  }

  private record(changes: Float64Array, nudges: Float64Array, c: number, color: number): void {
    const { colors, axes, neighbors } = this;
    const { offset, count, width } = this.layout;
    const { entries } = this.blocks;
    const nudged = offset + c * count;
    for (let side = -1; side < neighbors.length; side++) {
      const others = side < 0 ? undefined : neighbors[side];
      const along = others && (side & 1 ? axes[side >> 1].upper : axes[side >> 1].lower);
      for (let k = 0; k < count; k++) {
        const other = others ? others[k] : k;
        if (other < 0 || colors[other] !== color) continue;
        for (let r = 0; r < width; r++) {
          const entry = changes[offset + r * count + k] / nudges[nudged + other];
          // What another variable does from next door counts as done here, where diffusion cancels.
          if (along && r === c) along[c * count + k] = entry;
          else entries[(k * width + r) * width + c] += entry;
        }
      }
    }
  }

  /** Leaves the blocks what the lines do not take. A lone variable's lines take all, at a face those that end there. */
  private shareDiagonal(): void {
    const { axes, neighbors } = this;
    const { count, width } = this.layout;
    const { entries } = this.blocks;
    for (let c = 0; c < width; c++) {
      for (let k = 0; k < count; k++) {
        const own = (k * width + c) * width + c;
        let taker = 0;
        for (let a = axes.length - 1; a >= 0; a--) {
          const share = axes[a].diagonal[c * count + k];
          entries[own] -= share;
          if (share !== 0 && (neighbors[2 * a][k] < 0 || neighbors[2 * a + 1][k] < 0)) taker = a;
        }
        if (width === 1) axes[taker].diagonal[k] += entries[own];
      }
    }
  }
}
