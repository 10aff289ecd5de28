/** Force over distance, for two pairs. One division serves for all three quotients. */
// @inline
export function repulsionAdhesion(
  distance: v128,
  contact: v128,
  repulsion: v128,
  adhesion: v128,
  perRange: v128,
): v128 {
  const one = f64x2.splat(1);
  const perContact = f64x2.div(one, f64x2.mul(distance, contact));
  const ratio = f64x2.mul(f64x2.mul(distance, distance), perContact);
  const overlap = f64x2.pmax(f64x2.sub(one, ratio), f64x2.splat(0));
  const closeness = f64x2.sub(one, f64x2.mul(ratio, perRange));
  const push = f64x2.mul(repulsion, f64x2.mul(overlap, overlap));
  const pull = f64x2.mul(adhesion, f64x2.mul(closeness, closeness));
  return f64x2.mul(f64x2.sub(push, pull), f64x2.mul(perContact, contact));
}
