// The sweep across the layers eliminates from both ends toward the middle one (a twisted factorization). So each
// half of the field stays in the caches of the threads that swept its layers, and only the middle changes hands.
// An item is a strip of eight lines in one half, and the lower half comes first.
import { eliminate, substitute } from './lines';
import { pin } from './pin';

function sweepHalves(
  inward: bool,
  from: i32,
  to: i32,
  field: usize,
  nx: i32,
  layerSize: i32,
  layers: i32,
  isPlane: bool,
  table: usize,
  border: f64,
): void {
  const layerBytes = (layerSize as usize) << 3;
  const strips = (layerSize + 7) >> 3;
  for (let half = 0; half < 2; half++) {
    const first = max(from - half * strips, 0);
    const end = min(to - half * strips, strips);
    if (first >= end) continue;
    const left = (first as usize) << 6;
    const right = min((end as usize) << 6, layerBytes);
    const outer = half === 0 ? field : field + ((layers - 1) as usize) * layerBytes;
    const stride = half === 0 ? (layerBytes as isize) : -(layerBytes as isize);
    const count = (layers - half) >> 1;
    if (inward) {
      eliminate(outer + left, right - left, stride, count, table);
      continue;
    }
    substitute(outer + left, right - left, stride, count, table);
    for (let k = 0; k < count && !isNaN(border); k++) {
      pin(outer + k * stride, left, right, (nx as usize) << 3, layerBytes, isPlane, k === 0, border);
    }
  }
}

export function eliminateInward(
  from: i32,
  to: i32,
  _thread: i32,
  field: usize,
  layerSize: i32,
  layers: i32,
  table: usize,
): f64 {
  sweepHalves(true, from, to, field, 0, layerSize, layers, false, table, NaN);
  return 0;
}

/** An item is a voxel of the middle layer. Pinning it already is harmless: the lines through it are pinned whole. */
export function solveMiddle(
  from: i32,
  to: i32,
  _thread: i32,
  field: usize,
  nx: i32,
  layerSize: i32,
  layers: i32,
  isPlane: bool,
  middleScale: f64,
  middleCarry: f64,
  border: f64,
): f64 {
  const layerBytes = (layerSize as usize) << 3;
  const middle = field + ((layers >> 1) as usize) * layerBytes;
  const left = (from as usize) << 3;
  const right = (to as usize) << 3;
  for (let at = middle + left; at < middle + right; at += 8) {
    const beside =
      (layers > 1 ? load<f64>(at - layerBytes) : 0) + (layers > 2 ? load<f64>(at + layerBytes) : 0);
    store<f64>(at, load<f64>(at) * middleScale + beside * middleCarry);
  }
  pin(middle, left, right, (nx as usize) << 3, layerBytes, isPlane, layers <= 2, border);
  return 0;
}

export function substituteOutward(
  from: i32,
  to: i32,
  _thread: i32,
  field: usize,
  nx: i32,
  layerSize: i32,
  layers: i32,
  isPlane: bool,
  table: usize,
  border: f64,
): f64 {
  sweepHalves(false, from, to, field, nx, layerSize, layers, isPlane, table, border);
  return 0;
}
