const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** Up to this many stand in a ring, and more like the seeds of a sunflower. */
const RING = 8;
/** Where some agents share a site, a lone one is no larger than this, so that it does not outweigh a group. */
const LONE = 0.6;

/** The radius at which this many agents fit, without overlap, on a site of radius 1. */
function seatRadius(count: number, solid: boolean): number {
  if (count <= 1) return 1;
  if (solid) return 1 / Math.ceil(Math.cbrt(count) - 1e-9);
  const half = count <= RING ? Math.sin(Math.PI / count) : 0.77 / Math.sqrt(count);
  return half / (1 + half);
}

/** Where one of them stands, from the site's center. */
function seatOffset(seat: number, count: number, solid: boolean): number[] {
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

/** For a site with this many: their radius, and then the x, y and z of each. */
function seating(count: number, solid: boolean): Float64Array {
  const plan = new Float64Array(1 + 3 * count);
  plan[0] = Math.min(LONE, seatRadius(count, solid));
  for (let seat = 0; seat < count; seat++) plan.set(seatOffset(seat, count, solid), 1 + 3 * seat);
  return plan;
}

/**
 * Moves agents that stand at the centers of their sites apart, and shrinks them to fit.
 * @param counts of the agents, by site
 */
export function spread(
  sites: Int32Array,
  counts: Int32Array,
  [x, y, z]: readonly Float64Array[],
  radii: Float64Array,
  solid: boolean,
): void {
  const taken = new Int32Array(counts.length);
  const plans: Float64Array[] = [];
  for (let k = 0; k < sites.length; k++) {
    const count = counts[sites[k]];
    const plan = (plans[count] ??= seating(count, solid));
    const seat = 1 + 3 * taken[sites[k]]++;
    x[k] += radii[k] * plan[seat];
    y[k] += radii[k] * plan[seat + 1];
    z[k] += radii[k] * plan[seat + 2];
    radii[k] *= plan[0];
  }
}
