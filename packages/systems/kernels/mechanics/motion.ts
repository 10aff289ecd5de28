import { gather, intAt, isDense, realAt, scatter, setReal } from '../../../spaces/kernels/geometry';

/** A coordinate that has left its axis, brought back as `admit` and `moveBy` of the space do. */
// @inline
function confine(value: f64, min: f64, max: f64, periodic: bool): f64 {
  if (!isFinite(value) || (value >= min && value < max)) return value;
  if (!periodic) return Math.min(Math.max(value, min), max);
  const wrapped = value - (max - min) * Math.floor((value - min) / (max - min));
  return wrapped >= min && wrapped < max ? wrapped : min;
}

/** Members are moved in blocks of this many, so that a gap in their slots slows only its own. */
const BLOCK = 128;

/** The change of position: dt (now v - before vOld). */
// @inline
function stepOf(velocity: v128, old: v128, dt: v128, now: v128, before: v128): v128 {
  return f64x2.mul(dt, f64x2.sub(f64x2.mul(now, velocity), f64x2.mul(before, old)));
}

/**
 * Moves some members along one axis, at v = mobility × force. It clears the force, and keeps v in `previous` if that
 * is given. Returns whether all are still strictly between `min` and `max`.
 */
function moveAlong(
  from: i32,
  to: i32,
  members: usize,
  positions: usize,
  forces: usize,
  previous: usize,
  weights: usize,
  axis: usize,
): bool {
  const mobility = v128.load64_splat(weights);
  const dt = v128.load64_splat(weights, 8);
  const now = v128.load64_splat(weights, 16);
  const before = v128.load64_splat(weights, 24);
  const min = v128.load64_splat(axis);
  const max = v128.load64_splat(axis, 8);
  const zero = f64x2.splat(0);
  let inside = i64x2.splat(-1);
  if (isDense(members, from, to)) {
    let at = (intAt(members, from) as usize) << 3;
    for (const end = at + ((((to - from) & ~1) as usize) << 3); at < end; at += 16) {
      const velocity = f64x2.mul(mobility, v128.load(forces + at));
      v128.store(forces + at, zero);
      let old = zero;
      if (previous) {
        old = v128.load(previous + at);
        v128.store(previous + at, velocity);
      }
      const moved = f64x2.add(v128.load(positions + at), stepOf(velocity, old, dt, now, before));
      v128.store(positions + at, moved);
      inside = v128.and(inside, v128.and(f64x2.gt(moved, min), f64x2.lt(moved, max)));
    }
    from += (to - from) & ~1;
  }
  for (let k = from; k < to; k += 2) {
    const slot = intAt(members, k);
    const partner = intAt(members, k + 1 < to ? k + 1 : k);
    const velocity = f64x2.mul(mobility, gather(forces, slot, partner));
    scatter(forces, slot, partner, zero);
    let old = zero;
    if (previous) {
      old = gather(previous, slot, partner);
      scatter(previous, slot, partner, velocity);
    }
    const moved = f64x2.add(gather(positions, slot, partner), stepOf(velocity, old, dt, now, before));
    scatter(positions, slot, partner, moved);
    inside = v128.and(inside, v128.and(f64x2.gt(moved, min), f64x2.lt(moved, max)));
  }
  return i64x2.all_true(inside);
}

/** Returns whether all positions are finite. */
function confineAll(from: i32, to: i32, members: usize, positions: usize, axis: usize): bool {
  let finite = true;
  for (let k = from; k < to; k++) {
    const slot = intAt(members, k);
    const value = confine(realAt(positions, slot), realAt(axis, 0), realAt(axis, 1), realAt(axis, 2) !== 0);
    setReal(positions, slot, value);
    if (!isFinite(value)) finite = false;
  }
  return finite;
}

/**
 * `members` is in order of slot. `weights` holds the mobility, dt, and the weights of the velocity now and before.
 * `axes` holds min, max and whether it is periodic, for x, y and z; an axis that the space lacks is [0, 0].
 * Returns 1 if a position is no longer finite.
 */
export function moveAgents(
  from: i32,
  to: i32,
  _thread: i32,
  members: usize,
  x: usize,
  y: usize,
  z: usize,
  fx: usize,
  fy: usize,
  fz: usize,
  previousX: usize,
  previousY: usize,
  previousZ: usize,
  weights: usize,
  axes: usize,
): f64 {
  let broken = false;
  for (let axis = 0; axis < 3; axis++) {
    const positions = axis === 0 ? x : axis === 1 ? y : z;
    const forces = axis === 0 ? fx : axis === 1 ? fy : fz;
    const previous = axis === 0 ? previousX : axis === 1 ? previousY : previousZ;
    const limits = axes + 24 * axis;
    for (let first = from; first < to; first += BLOCK) {
      const end = min(first + BLOCK, to);
      if (moveAlong(first, end, members, positions, forces, previous, weights, limits)) continue;
      if (!confineAll(first, end, members, positions, limits)) broken = true;
    }
  }
  return broken ? 1 : 0;
}
