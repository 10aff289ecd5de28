import { gather, high, intAt, low, realAt, setInt, setReal } from '../../spaces/kernels/geometry';

/** A cell's turn is its gain, its keep and its voxel. Turns lie in order of id. */
const TURN_BYTES: usize = 24;

// @inline
function valuesOf(column: usize, slot: i32, partner: i32, constant: f64): v128 {
  return column ? gather(column, slot, partner) : f64x2.splat(constant);
}

/** The voxels along one axis as `ScalarField.indexOf` finds them, or NaN. An axis that the field lacks has size 0. */
// @inline
function voxelsAlong(
  column: usize,
  slot: i32,
  partner: i32,
  voxelSize: f64,
  offset: f64,
  size: f64,
  slack: f64,
): v128 {
  const zero = f64x2.splat(0);
  if (size === 0) return zero;
  const place = f64x2.add(
    f64x2.div(gather(column, slot, partner), f64x2.splat(voxelSize)),
    f64x2.splat(offset),
  );
  const outside = v128.or(f64x2.lt(place, f64x2.splat(-slack)), f64x2.gt(place, f64x2.splat(size + slack)));
  return v128.or(f64x2.pmin(f64x2.floor(f64x2.pmax(place, zero)), f64x2.splat(size - 1)), outside);
}

/** Gives each cell's slot its rank in order of id. */
export function rankCells(from: i32, to: i32, _thread: i32, byId: usize, ranks: usize): f64 {
  for (let rank = from; rank < to; rank++) setInt(ranks, intAt(byId, rank), rank);
  return 0;
}

/**
 * Finds each cell's voxel, and the two terms of its exchange c -> (c + gain) × keep. A rate is read from its
 * column, or without one is the constant. Returns 1 if a cell is outside the field, or has a bad rate or volume.
 */
export function prepareExchange(
  from: i32,
  to: i32,
  _thread: i32,
  members: usize,
  x: usize,
  y: usize,
  z: usize,
  volumes: usize,
  perVolume: f64,
  uptakes: usize,
  uptake: f64,
  secretions: usize,
  secretion: f64,
  targets: usize,
  target: f64,
  voxelSize: f64,
  offsetX: f64,
  offsetY: f64,
  offsetZ: f64,
  nx: f64,
  ny: f64,
  nz: f64,
  slack: f64,
  ranks: usize,
  turns: usize,
): f64 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  // Adding 2^52 to a whole number leaves it in the low bits.
  const toInteger = f64x2.splat(4503599627370496);
  const infinity = f64x2.splat(Infinity);
  for (let k = from; k < to; k += 2) {
    const slot = intAt(members, k);
    const partner = intAt(members, k + 1 < to ? k + 1 : k);
    const i = voxelsAlong(x, slot, partner, voxelSize, offsetX, nx, slack);
    const j = voxelsAlong(y, slot, partner, voxelSize, offsetY, ny, slack);
    const l = voxelsAlong(z, slot, partner, voxelSize, offsetZ, nz, slack);
    const voxel = f64x2.add(i, f64x2.mul(f64x2.splat(nx), f64x2.add(j, f64x2.mul(f64x2.splat(ny), l))));
    const share = f64x2.mul(f64x2.splat(perVolume), gather(volumes, slot, partner));
    const taken = valuesOf(uptakes, slot, partner, uptake);
    const given = valuesOf(secretions, slot, partner, secretion);
    const gain = f64x2.mul(f64x2.mul(share, given), valuesOf(targets, slot, partner, target));
    const divisor = f64x2.add(one, f64x2.mul(share, f64x2.add(given, taken)));
    const finite = f64x2.lt(f64x2.add(f64x2.add(f64x2.abs(gain), divisor), voxel), infinity);
    if (!i64x2.all_true(v128.and(finite, f64x2.ge(f64x2.pmin(share, f64x2.pmin(taken, given)), zero))))
      return 1;
    const index = f64x2.add(voxel, toInteger);
    const keep = f64x2.div(one, divisor);
    const first = turns + (intAt(ranks, slot) as usize) * TURN_BYTES;
    const second = turns + (intAt(ranks, partner) as usize) * TURN_BYTES;
    v128.store(first, low(gain, keep));
    v128.store(second, high(gain, keep));
    store<i32>(first, i32x4.extract_lane(index, 0), 16);
    store<i32>(second, i32x4.extract_lane(index, 2), 16);
  }
  return 0;
}

/** Serves all cells in order of id, as one item: those that share a voxel compound. */
export function applyExchange(
  _from: i32,
  _to: i32,
  _thread: i32,
  count: i32,
  turns: usize,
  field: usize,
): f64 {
  for (let turn = turns, end = turns + (count as usize) * TURN_BYTES; turn < end; turn += TURN_BYTES) {
    const voxel = load<i32>(turn, 16);
    setReal(field, voxel, (realAt(field, voxel) + load<f64>(turn)) * load<f64>(turn, 8));
  }
  return 0;
}
