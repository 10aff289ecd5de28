import fc from 'fast-check';
import { closestPoints, crossingOfLines, projectOnLine, projectOnSegment } from 'morula/spaces';
import { describe, expect, it } from 'vitest';

/** Few values, so that coincident, parallel and empty shapes come up often. */
const coordinate = fc.constantFrom(-2, -0.7, 0, 0, 0.5, 1, 3);
const flat = fc.record({ x: coordinate, y: coordinate });
const point = fc.oneof(flat, fc.record({ x: coordinate, y: coordinate, z: coordinate }));
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y, (a.z ?? 0) - (b.z ?? 0));
const between = (a, b, t) =>
  Object.fromEntries(['x', 'y', 'z'].map((axis) => [axis, (1 - t) * (a[axis] ?? 0) + t * (b[axis] ?? 0)]));

/** The least value of a convex function, by ternary search. */
function least(f, low, high) {
  for (let k = 0; k < 70; k++) {
    const third = (high - low) / 3;
    if (f(low + third) < f(high - third)) high -= third;
    else low += third;
  }
  return f(low);
}

it.each([
  ['line', projectOnLine, -100, 100],
  ['segment', projectOnSegment, 0, 1],
])('the projection on a %s lies on it, and no point of it is nearer', (_, project, low, high) => {
  fc.assert(
    fc.property(point, point, point, (p, a, b) => {
      const found = project(p, a, b);
      expect(least((t) => apart(found, between(a, b, t)), low, high)).toBeCloseTo(0, 8);
      expect(apart(p, found)).toBeCloseTo(
        least((t) => apart(p, between(a, b, t)), low, high),
        8,
      );
    }),
    {
      numRuns: 300,
      examples: [
        [
          { x: 1, y: 1 },
          { x: 0, y: 3 },
          { x: 0, y: 3 },
        ],
      ],
    },
  );
});

describe('the crossing of two lines', () => {
  it('lies on both, or is null where they are parallel or no lines', () => {
    const tenths = (a, b) => [Math.round(10 * (b.x - a.x)), Math.round(10 * (b.y - a.y))];
    fc.assert(
      fc.property(flat, flat, flat, flat, (a, b, c, d) => {
        const [[ux, uy], [vx, vy]] = [tenths(a, b), tenths(c, d)];
        const found = crossingOfLines(a, b, c, d);
        expect(found === null).toBe(ux * vy === uy * vx);
        const off = (from, dx, dy) => (found ? (found.x - from.x) * dy - (found.y - from.y) * dx : 0);
        expect(Math.abs(off(a, ux, uy)) + Math.abs(off(c, vx, vy))).toBeLessThan(1e-9);
      }),
      { numRuns: 500 },
    );
  });

  it('is null where only rounding tells two directions apart', () => {
    expect(
      crossingOfLines({ x: 0, y: 0 }, { x: 0.1, y: 0.3 }, { x: 1, y: 0 }, { x: 1.3, y: 0.9 }),
    ).toBeNull();
  });
});

describe('the closest points of two rods', () => {
  const rodAt = (x, y, angle, length) => ({ x, y, axisX: Math.cos(angle), axisY: Math.sin(angle), length });
  const angles = fc.constantFrom(0, 1e-12, 1e-7, 0.4, Math.PI / 2, 2, Math.PI, Math.PI + 0.4);
  const rods = fc
    .tuple(coordinate, coordinate, angles, fc.constantFrom(0, 1, 2.5, 6))
    .map((args) => rodAt(...args));
  const along = ({ x, y, axisX, axisY, length }, t) => ({
    x: x + t * length * axisX,
    y: y + t * length * axisY,
  });
  const toRod = (p, rod) => least((t) => apart(p, along(rod, t)), -0.5, 0.5);

  it('lie on them, and no two are nearer', () => {
    fc.assert(
      fc.property(rods, rods, (a, b) => {
        const { first, second } = closestPoints(a, b);
        expect(toRod(first, a) + toRod(second, b)).toBeCloseTo(0, 8);
        expect(apart(first, second)).toBeCloseTo(
          least((s) => toRod(along(a, s), b), -0.5, 0.5),
          8,
        );
      }),
      { numRuns: 300 },
    );
  });

  it.each([
    ['crossed', rodAt(1, 0.5, Math.PI / 2, 3), [1, 0, 1, 0]],
    ['side by side', rodAt(2, 1, 0, 2), [1.5, 0, 1.5, 1]],
    ['opposed', rodAt(2, 1, Math.PI, 2), [1.5, 0, 1.5, 1]],
    ['in line', rodAt(5, 0, 0, 2), [2, 0, 4, 0]],
    ['coincident', rodAt(0, 0, 0, 4), [0, 0, 0, 0]],
    ['a rod and a point', rodAt(1, 2, 1, 0), [1, 0, 1, 2]],
  ])('are the same from either side when %s', (_, b, expected) => {
    const a = rodAt(0, 0, 0, 4);
    const [there, back] = [closestPoints(a, b), closestPoints(b, a)];
    for (const [p, q] of [
      [there.first, there.second],
      [back.second, back.first],
    ])
      expect([p.x, p.y, q.x, q.y]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  });
});
