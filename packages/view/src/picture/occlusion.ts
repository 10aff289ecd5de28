import { extentOf } from '../color/scale.js';
import type { Canvas } from '../raster/canvas.js';

const BUCKETS = 1024;
/** The side of a tile, in samples, as a power of 2. */
const TILE_BITS = 3;
const TILE = 1 << TILE_BITS;

/** Indices, roughly from the nearest to the farthest. */
export function frontToBack(nearness: Float64Array): Int32Array {
  const [min, max] = extentOf(nearness);
  const scale = (BUCKETS - 1) / (max - min || 1);
  const starts = new Int32Array(BUCKETS + 1);
  for (let k = 0; k < nearness.length; k++) starts[(((max - nearness[k]) * scale) | 0) + 1]++;
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  const order = new Int32Array(nearness.length);
  for (let k = 0; k < nearness.length; k++) order[starts[((max - nearness[k]) * scale) | 0]++] = k;
  return order;
}

/** Tells, a tile at a time, whether a ball is hidden by those drawn so far. Most of a dense tissue is. */
export class Occlusion {
  /** For each tile, a nearness that all its samples have reached. */
  private readonly floors: Float64Array;
  private readonly across: number;

  constructor(private readonly canvas: Canvas) {
    this.across = Math.ceil(canvas.columns / TILE);
    const down = Math.ceil(canvas.samples.length / canvas.columns / TILE);
    this.floors = new Float64Array(this.across * down).fill(-Infinity);
  }

  /** @param front the nearness of the ball's nearest point */
  hides(x: number, y: number, radius: number, front: number): boolean {
    const { canvas, floors, across } = this;
    const first = canvas.columnAt(x - radius) >> TILE_BITS;
    const last = (canvas.columnAt(x + radius) - 1) >> TILE_BITS;
    const lastRow = (canvas.rowAt(y + radius) - 1) >> TILE_BITS;
    for (let row = canvas.rowAt(y - radius) >> TILE_BITS; row <= lastRow; row++) {
      for (let column = first; column <= last; column++) {
        const tile = row * across + column;
        if (floors[tile] < front && (floors[tile] = this.floorOf(row, column)) < front) return false;
      }
    }
    return true;
  }

  private floorOf(row: number, column: number): number {
    const { nearness, columns } = this.canvas;
    const width = Math.min(TILE, columns - column * TILE);
    const end = Math.min(nearness.length, (row + 1) * TILE * columns);
    let floor = Infinity;
    for (let start = (row * columns + column) * TILE; start < end; start += columns)
      for (let at = start; at < start + width; at++) if (nearness[at] < floor) floor = nearness[at];
    return floor;
  }
}
