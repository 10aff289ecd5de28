import { intAt, realAt, setInt, setReal } from '../../spaces/kernels/geometry';

// @inline
function valueOf(column: usize, slot: i32, constant: f64): f64 {
  return column ? realAt(column, slot) : constant;
}

/** The voxel along one axis as `ScalarField.indexOf` finds it, or -1. An axis that the field lacks has size 0. */
// @inline
function voxelAlong(column: usize, slot: i32, voxelSize: f64, offset: f64, size: i32): i32 {
  if (size === 0) return 0;
  const place = realAt(column, slot) / voxelSize + offset;
  return place >= 0 && place <= (size as f64) ? min(place as i32, size - 1) : -1;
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
  nx: i32,
  ny: i32,
  nz: i32,
  voxels: usize,
  terms: usize,
): f64 {
  for (let k = from; k < to; k++) {
    const slot = intAt(members, k);
    const i = voxelAlong(x, slot, voxelSize, offsetX, nx);
    const j = voxelAlong(y, slot, voxelSize, offsetY, ny);
    const l = voxelAlong(z, slot, voxelSize, offsetZ, nz);
    const share = perVolume * realAt(volumes, slot);
    const taken = valueOf(uptakes, slot, uptake);
    const given = valueOf(secretions, slot, secretion);
    const gain = share * given * valueOf(targets, slot, target);
    const divisor = 1 + share * (given + taken);
    if ((i | j | l) < 0 || !(share >= 0 && taken >= 0 && given >= 0 && Math.abs(gain) + divisor < Infinity))
      return 1;
    setInt(voxels, k, i + nx * (j + ny * l));
    setReal(terms, 2 * k, gain);
    setReal(terms, 2 * k + 1, 1 / divisor);
  }
  return 0;
}

/** Serves all cells in order of id, as one item: those that share a voxel compound. */
export function applyExchange(
  _from: i32,
  _to: i32,
  _thread: i32,
  count: i32,
  voxels: usize,
  terms: usize,
  field: usize,
): f64 {
  for (let k = 0; k < count; k++) {
    const voxel = intAt(voxels, k);
    setReal(field, voxel, (realAt(field, voxel) + realAt(terms, 2 * k)) * realAt(terms, 2 * k + 1));
  }
  return 0;
}
