/** The axis of a rod in the plane: its center, the unit vector along it, and its length. */
export interface Segment {
  readonly x: number;
  readonly y: number;
  readonly axisX: number;
  readonly axisY: number;
  readonly length: number;
}

/**
 * The points where the axes of two rods come closest. Of parallel ones that lie side by side, it gives the middle of
 * the stretch that they share. It captures nothing, so a rule that gets it as an input is compiled with it written out.
 * @param parallelWithin the largest sine of the angle between axes that count as parallel
 */
export function closestPoints(
  a: Segment,
  b: Segment,
  parallelWithin = 1e-9,
): { first: { x: number; y: number }; second: { x: number; y: number } } {
  const [dx, dy, halfA, halfB] = [b.x - a.x, b.y - a.y, a.length / 2, b.length / 2];
  const cos = a.axisX * b.axisX + a.axisY * b.axisY;
  const sin = a.axisX * b.axisY - a.axisY * b.axisX;
  const alongA = dx * a.axisX + dy * a.axisY;
  const alongB = dx * b.axisX + dy * b.axisY;
  // Each point is its center plus a distance along its axis: s for the first, and t for the second.
  const start =
    Math.abs(sin) > parallelWithin
      ? (dx * b.axisY - dy * b.axisX) / sin
      : (Math.max(-halfA, alongA - halfB) + Math.min(halfA, alongA + halfB)) / 2;
  const t = Math.min(Math.max(Math.min(Math.max(start, -halfA), halfA) * cos - alongB, -halfB), halfB);
  const s = Math.min(Math.max(t * cos + alongA, -halfA), halfA);
  return {
    first: { x: a.x + s * a.axisX, y: a.y + s * a.axisY },
    second: { x: b.x + t * b.axisX, y: b.y + t * b.axisY },
  };
}
