// Each function captures nothing, so a rule that gets it as an input is compiled with it written out.
import type { Point } from '../continuous/position.js';

/** The point nearest to `point` on the line through `a` and `b`; `a` if those are one. */
export function projectOnLine(point: Point, a: Point, b: Point): Required<Point> {
  const [ay, az] = [a.y ?? 0, a.z ?? 0];
  const [dx, dy, dz] = [b.x - a.x, (b.y ?? 0) - ay, (b.z ?? 0) - az];
  const square = dx * dx + dy * dy + dz * dz;
  const along =
    square === 0
      ? 0
      : ((point.x - a.x) * dx + ((point.y ?? 0) - ay) * dy + ((point.z ?? 0) - az) * dz) / square;
  return { x: a.x + along * dx, y: ay + along * dy, z: az + along * dz };
}

/** The point nearest to `point` on the segment from `a` to `b`. */
export function projectOnSegment(point: Point, a: Point, b: Point): Required<Point> {
  const [ay, az] = [a.y ?? 0, a.z ?? 0];
  const [dx, dy, dz] = [b.x - a.x, (b.y ?? 0) - ay, (b.z ?? 0) - az];
  const square = dx * dx + dy * dy + dz * dz;
  const product = (point.x - a.x) * dx + ((point.y ?? 0) - ay) * dy + ((point.z ?? 0) - az) * dz;
  const along = square === 0 ? 0 : Math.min(Math.max(product / square, 0), 1);
  return { x: a.x + along * dx, y: ay + along * dy, z: az + along * dz };
}

/** In the plane, where the line through `a` and `b` crosses that through `c` and `d`; null if they are parallel to within rounding. */
export function crossingOfLines(a: Point, b: Point, c: Point, d: Point): { x: number; y: number } | null {
  const [ay, cy] = [a.y ?? 0, c.y ?? 0];
  const [ux, uy, vx, vy] = [b.x - a.x, (b.y ?? 0) - ay, d.x - c.x, (d.y ?? 0) - cy];
  const area = ux * vy - uy * vx;
  if (Math.abs(area) <= 1e-14 * Math.sqrt((ux * ux + uy * uy) * (vx * vx + vy * vy))) return null;
  const along = ((c.x - a.x) * vy - (cy - ay) * vx) / area;
  return { x: a.x + along * ux, y: ay + along * uy };
}
