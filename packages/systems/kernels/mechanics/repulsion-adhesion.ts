/** Force over distance, for two pairs that are within `reach`. One division serves for all three quotients. */
// @inline
export function repulsionAdhesion(
  distance: v128,
  contact: v128,
  reach: v128,
  repulsion: v128,
  adhesionPerSquaredRange: v128,
): v128 {
  const overlap = f64x2.pmax(f64x2.sub(contact, distance), f64x2.splat(0));
  const closeness = f64x2.sub(reach, distance);
  const push = f64x2.mul(repulsion, f64x2.mul(overlap, overlap));
  const pull = f64x2.mul(adhesionPerSquaredRange, f64x2.mul(closeness, closeness));
  return f64x2.div(f64x2.sub(push, pull), f64x2.mul(f64x2.mul(contact, contact), distance));
}
