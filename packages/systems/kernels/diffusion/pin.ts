// A layer is a plane of a field in 3 dimensions, and a row in fewer.

// @inline
function fill(start: usize, end: usize, value: f64): void {
  const values = f64x2.splat(value);
  for (; start + 16 <= end; start += 16) v128.store(start, values);
  if (start < end) store<f64>(start, value);
}

/**
 * Overwrites with `border` the outermost voxels that lie between bytes `left` and `right` of a layer: all of them if
 * the layer is itself `outermost`. A border of NaN is none.
 */
export function pin(
  layer: usize,
  left: usize,
  right: usize,
  rowBytes: usize,
  layerBytes: usize,
  isPlane: bool,
  outermost: bool,
  border: f64,
): void {
  if (isNaN(border)) return;
  if (outermost) return fill(layer + left, layer + right, border);
  if (isPlane) {
    fill(layer + left, layer + min(right, rowBytes), border);
    fill(layer + max(left, layerBytes - rowBytes), layer + right, border);
  }
  // From seam to seam between rows: the voxel before each, and the one after.
  let seam = layer + left + rowBytes - (left % rowBytes);
  if (left % rowBytes === 0 && left < right) store<f64>(layer + left, border);
  for (; seam < layer + right; seam += rowBytes) v128.store(seam - 8, f64x2.splat(border));
  if (seam === layer + right) store<f64>(seam - 8, border);
}
