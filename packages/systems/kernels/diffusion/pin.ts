// A layer is a plane of a field in 3 dimensions, and a row in fewer.

// @inline
function fill(start: usize, end: usize, value: f64): void {
  for (let at = start; at < end; at += 8) store<f64>(at, value);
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
  for (let row = left - (left % rowBytes); row < right; row += rowBytes) {
    if (row >= left) store<f64>(layer + row, border);
    if (row + rowBytes <= right) store<f64>(layer + row + rowBytes - 8, border);
  }
}
