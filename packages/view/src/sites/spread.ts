const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** Up to this many stand in a ring, and more like the seeds of a sunflower. */
const RING = 8;

/** The radius at which this many agents fit, without overlap, on a site of radius 1. */
export function seatRadius(count: number, solid: boolean): number {
  if (count <= 1) return 1;
  if (solid) return 1 / Math.ceil(Math.cbrt(count) - 1e-9);
  const half = count <= RING ? Math.sin(Math.PI / count) : 0.77 / Math.sqrt(count);
  return half / (1 + half);
}

/** Where one of them stands, from the site's center. */
export function seatOffset(seat: number, count: number, solid: boolean): number[] {
  if (count <= 1) return [0, 0, 0];
  const radius = seatRadius(count, solid);
  if (solid) {
    const side = Math.round(1 / radius);
    return [1, side, side * side].map((stride) => (2 * (Math.floor(seat / stride) % side) + 1) * radius - 1);
  }
  const angle = count <= RING ? Math.PI * (0.75 - (2 * seat) / count) : seat * GOLDEN_ANGLE;
  const out = (1 - radius) * (count <= RING ? 1 : Math.sqrt((seat + 0.5) / count));
  return [out * Math.cos(angle), out * Math.sin(angle), 0];
}
