/** Force over distance, for two pairs. */
// @inline
export function harmonic(distance: v128, contact: v128, stiffness: v128): v128 {
  return f64x2.div(f64x2.mul(stiffness, f64x2.sub(contact, distance)), distance);
}
