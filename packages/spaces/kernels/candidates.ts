// Finds the points that may be near a point: those in the bins around its own whose sketches touch its own.
import { intAt, setInt } from './geometry';

/**
 * The runs of points in the bins around one bin, as pairs of start and end. Returns the address after the last,
 * plus 1 if the bin lies on an edge of the grid, where a neighbor may be across a periodic seam.
 */
export function findRuns(bin: i32, nx: i32, ny: i32, nz: i32, starts: usize, runs: usize): usize {
  const row = bin / nx;
  const bx = bin - row * nx;
  const bz = row / ny;
  const by = row - bz * ny;
  let end = runs;
  // With fewer than three bins on an axis, each is visited once.
  for (let dz = 0; dz < min(nz, 3); dz++) {
    const k = around(bz, dz, nz);
    for (let dy = 0; dy < min(ny, 3); dy++) {
      const first = (k * ny + around(by, dy, ny)) * nx;
      setInt(end, 0, intAt(starts, first + (nx <= 3 ? 0 : max(bx - 1, 0))));
      setInt(end, 1, intAt(starts, first + (nx <= 3 ? nx : min(bx + 2, nx))));
      end += 8;
      if (nx > 3 && (bx === 0 || bx === nx - 1)) {
        setInt(end, 0, intAt(starts, first + nx - 1 - bx));
        setInt(end, 1, intAt(starts, first + nx - bx));
        end += 8;
      }
    }
  }
  const onEdge =
    bx === 0 ||
    bx === nx - 1 ||
    (ny > 1 && (by === 0 || by === ny - 1)) ||
    (nz > 1 && (bz === 0 || bz === nz - 1));
  return end + (onEdge ? 1 : 0);
}

// @inline
function around(bin: i32, step: i32, count: i32): i32 {
  const other = bin + step - 1;
  return other < 0 ? count - 1 : other === count ? 0 : other;
}

// @inline
function nearestImage(offsets: v128, period: f32): v128 {
  const turns = f32x4.nearest(f32x4.mul(offsets, f32x4.splat(period > 0 ? 1 / period : 0)));
  return f32x4.sub(offsets, f32x4.mul(f32x4.splat(period), turns));
}

/** The room that `collect` may need for some runs. */
// @inline
export function roomFor(runs: usize, runsEnd: usize): i32 {
  let candidates = 8;
  for (let run = runs; run < runsEnd; run += 8) candidates += intAt(run, 1) - intAt(run, 0);
  return candidates;
}

/**
 * Writes to `found` the points of some runs, from `lowest` on, whose sketches touch that of point i. Returns their
 * number. The periods are in the sketches' unit, and entry m of `packings` holds the numbers of the bits that are
 * set in m, as four integers.
 */
// @inline
export function collect(
  wraps: bool,
  i: i32,
  lowest: i32,
  runs: usize,
  runsEnd: usize,
  sketches: usize,
  pitch: usize,
  periodX: f64,
  periodY: f64,
  periodZ: f64,
  packings: usize,
  found: usize,
): i32 {
  const mine = sketches + ((i as usize) << 2);
  const myX = v128.load32_splat(mine);
  const myY = v128.load32_splat(mine + pitch);
  const myZ = v128.load32_splat(mine + 2 * pitch);
  const myReach = v128.load32_splat(mine + 3 * pitch);
  const me = i32x4.splat(i);
  const lanes = v128.load(packings, 240);
  let out = found;
  for (let run = runs; run < runsEnd; run += 8) {
    const end = intAt(run, 1);
    const ends = i32x4.splat(end);
    for (let j = max(intAt(run, 0), lowest); j < end; j += 4) {
      const at = sketches + ((j as usize) << 2);
      let dx = f32x4.sub(myX, v128.load(at));
      let dy = f32x4.sub(myY, v128.load(at + pitch));
      let dz = f32x4.sub(myZ, v128.load(at + 2 * pitch));
      if (wraps) {
        dx = nearestImage(dx, periodX as f32);
        dy = nearestImage(dy, periodY as f32);
        dz = nearestImage(dz, periodZ as f32);
      }
      const reach = f32x4.add(myReach, v128.load(at + 3 * pitch));
      const squared = f32x4.add(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)), f32x4.mul(dz, dz));
      // A distance that overflowed to NaN counts as near.
      const far = f32x4.gt(squared, f32x4.mul(reach, reach));
      const first = i32x4.splat(j);
      const places = i32x4.add(first, lanes);
      const near = i32x4.bitmask(v128.andnot(i32x4.gt_s(ends, places), v128.or(far, i32x4.eq(places, me))));
      v128.store(out, i32x4.add(first, v128.load(packings + ((near as usize) << 4))));
      out += (popcnt(near) as usize) << 2;
    }
  }
  return ((out - found) >> 2) as i32;
}
