// Bins repeat endlessly along each axis, so a grid of any size covers all of space: an agent that strays far
// shares a bin with others, and the test of distance tells them apart.
import { intAt, realAt, setInt } from './geometry';

/** Beyond this many bins from the grid, rounding could part two neighbors, so all farther ones count as one. */
const FARTHEST: f64 = 1e9;

// @inline
function binAlong(position: f64, origin: f64, scale: f64, count: i32): i32 {
  const bin = Math.floor(Math.min(Math.max((position - origin) * scale, -FARTHEST), FARTHEST)) as i32;
  if ((bin as u32) < (count as u32)) return bin;
  const rest = bin % count;
  return rest < 0 ? rest + count : rest;
}

/** Finds each member's bin. `scale` is bins per unit of length. Returns 1 if a position is not finite. */
export function findBins(
  from: i32,
  to: i32,
  _thread: i32,
  members: usize,
  x: usize,
  y: usize,
  z: usize,
  bins: usize,
  originX: f64,
  originY: f64,
  originZ: f64,
  scaleX: f64,
  scaleY: f64,
  scaleZ: f64,
  nx: i32,
  ny: i32,
  nz: i32,
): f64 {
  for (let k = from; k < to; k++) {
    const slot = intAt(members, k);
    const atX = realAt(x, slot);
    const atY = realAt(y, slot);
    const atZ = realAt(z, slot);
    if (!(isFinite(atX) && isFinite(atY) && isFinite(atZ))) return 1;
    const row = binAlong(atY, originY, scaleY, ny) + ny * binAlong(atZ, originZ, scaleZ, nz);
    setInt(bins, k, binAlong(atX, originX, scaleX, nx) + nx * row);
  }
  return 0;
}

/**
 * A counting sort, as one item. Bin b gets the places from `starts[b]` up to `starts[b + 1]`, each place its slot
 * and its bin (in `homes`), and each slot its place. Returns the sum of the squares of the bins' counts.
 */
export function sortIntoBins(
  _from: i32,
  _to: i32,
  _thread: i32,
  count: i32,
  members: usize,
  bins: usize,
  binCount: i32,
  starts: usize,
  slots: usize,
  homes: usize,
  places: usize,
): f64 {
  memory.fill(starts, 0, ((binCount + 2) as usize) << 2);
  for (let k = 0; k < count; k++) setInt(starts, intAt(bins, k) + 2, intAt(starts, intAt(bins, k) + 2) + 1);
  let squares: f64 = 0;
  for (let b = 2, sum = 0; b < binCount + 2; b++) {
    const inBin = intAt(starts, b);
    squares += (inBin as f64) * (inBin as f64);
    setInt(starts, b, (sum += inBin));
  }
  for (let k = 0; k < count; k++) {
    const next = intAt(bins, k) + 1;
    const place = intAt(starts, next);
    setInt(starts, next, place + 1);
    setInt(slots, place, intAt(members, k));
    setInt(homes, place, next - 1);
    setInt(places, intAt(members, k), place);
  }
  return squares;
}

/** Gives each place the rank of its agent in order of id. */
export function rankPoints(from: i32, to: i32, _thread: i32, byId: usize, places: usize, ranks: usize): f64 {
  for (let rank = from; rank < to; rank++) setInt(ranks, intAt(places, intAt(byId, rank)), rank);
  return 0;
}
