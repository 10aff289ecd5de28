import { gather, intAt, realAt, scatter, setReal } from '../../../spaces/kernels/geometry';

/** A coordinate that has left its axis, brought back as `admit` and `moveBy` of the space do. */
// @inline
function confine(value: f64, min: f64, max: f64, periodic: bool): f64 {
  if (!isFinite(value) || (value >= min && value < max)) return value;
  if (!periodic) return Math.min(Math.max(value, min), max);
  const wrapped = value - (max - min) * Math.floor((value - min) / (max - min));
  return wrapped >= min && wrapped < max ? wrapped : min;
}

/**
 * Along one axis: x += dt (now v - before vOld), with v = mobility × force. It clears the force, and keeps v in
 * `previous` if that is given. Returns 1 if a position is no longer finite.
 */
// @inline
function moveAlong(
  from: i32,
  to: i32,
  members: usize,
  positions: usize,
  forces: usize,
  previous: usize,
  mobility: f64,
  dt: f64,
  now: f64,
  before: f64,
  min: f64,
  max: f64,
  periodic: bool,
): bool {
  let broken = false;
  for (let k = from; k < to; k += 2) {
    const slot = intAt(members, k);
    const partner = intAt(members, k + 1 < to ? k + 1 : k);
    const velocity = f64x2.mul(f64x2.splat(mobility), gather(forces, slot, partner));
    let step = f64x2.mul(f64x2.splat(now), velocity);
    setReal(forces, slot, 0);
    setReal(forces, partner, 0);
    if (previous) {
      step = f64x2.sub(step, f64x2.mul(f64x2.splat(before), gather(previous, slot, partner)));
      scatter(previous, slot, partner, velocity);
    }
    const moved = f64x2.add(gather(positions, slot, partner), f64x2.mul(f64x2.splat(dt), step));
    scatter(positions, slot, partner, moved);
    if (i64x2.all_true(v128.and(f64x2.gt(moved, f64x2.splat(min)), f64x2.lt(moved, f64x2.splat(max)))))
      continue;
    setReal(positions, slot, confine(realAt(positions, slot), min, max, periodic));
    setReal(positions, partner, confine(realAt(positions, partner), min, max, periodic));
    if (!isFinite(realAt(positions, slot)) || !isFinite(realAt(positions, partner))) broken = true;
  }
  return broken;
}

/** `axes` holds min, max and whether it is periodic, for x, y and z. An axis that the space lacks is [0, 0]. */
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
  mobility: f64,
  dt: f64,
  now: f64,
  before: f64,
  axes: usize,
): f64 {
  let broken = false;
  for (let axis = 0; axis < 3; axis++) {
    const positions = axis === 0 ? x : axis === 1 ? y : z;
    const forces = axis === 0 ? fx : axis === 1 ? fy : fz;
    const previous = axis === 0 ? previousX : axis === 1 ? previousY : previousZ;
    const min = realAt(axes, 3 * axis);
    const max = realAt(axes, 3 * axis + 1);
    const periodic = realAt(axes, 3 * axis + 2) !== 0;
    if (
      moveAlong(from, to, members, positions, forces, previous, mobility, dt, now, before, min, max, periodic)
    )
      broken = true;
  }
  return broken ? 1 : 0;
}
