import fc from 'fast-check';
import { component, InputError, model, simulate } from 'morula';
import { continuous, open, periodic, radiusOfGyration, walled } from 'morula/spaces';
import { describe, expect, it } from 'vitest';

const Dot = component('Dot');
const spaceOf = (...axes) => simulate(model({ setup: (sim) => sim.add(continuous(Dot, axes)) })).parts;
const real = (min, max) => fc.double({ min, max, noNaN: true });

describe('a periodic axis', () => {
  it.each([
    [0, 1, -1.4e-17, 0],
    [0, 1, 1, 0],
    [0, 1, 1e6 + 0.25, 0.25],
    [0, 1, -1e6 - 0.25, 0.75],
    [-3, 5, 5, -3],
    [-3, 5, -3.5, 4.5],
    [10, 12, 0.5, 10.5],
  ])('from %d to %d wraps %d to %d', (min, max, x, expected) => {
    expect(spaceOf(periodic(min, max)).agents.spawn({ x }).x).toBe(expected);
  });

  it('wraps inside itself, by whole periods, also a hair from the seam', () => {
    const nudge = fc.oneof(fc.constantFrom(0, -1e-17, 1e-17, -1e-15, -Number.MIN_VALUE), real(-1, 1));
    const turns = fc.integer({ min: -1000, max: 1000 });
    fc.assert(
      fc.property(real(-50, 50), real(0.1, 20), turns, nudge, (min, length, laps, offset) => {
        const max = min + length;
        const dot = spaceOf(periodic(min, max)).agents.spawn({ x: min });
        const given = min + laps * length + offset;
        dot.x = given;
        expect(dot.x).toBeGreaterThanOrEqual(min);
        expect(dot.x).toBeLessThan(max);
        const periods = (given - dot.x) / (max - min);
        expect(periods).toBeCloseTo(Math.round(periods), 9);
      }),
    );
  });

  it('measures the shortest way round', () => {
    const space = spaceOf(periodic(-2, 5), walled(0, 9));
    fc.assert(
      fc.property(real(-2, 5), real(-2, 5), real(0, 9), (a, b, y) => {
        const images = [-7, 0, 7].map((shift) => Math.hypot(b + shift - a, y));
        expect(space.distance({ x: a }, { x: b, y })).toBeCloseTo(Math.min(...images), 12);
      }),
    );
  });

  it('gives opposite offsets to two points exactly half a period apart', () => {
    const space = spaceOf(periodic(0, 2));
    const { dx: there } = space.offset({ x: 0.5 }, { x: 1.5 });
    expect(Math.abs(there)).toBe(1);
    expect(space.offset({ x: 1.5 }, { x: 0.5 }).dx).toBe(-there);
  });
});

describe('walls', () => {
  it('admit both ends and refuse what lies beyond, leaving the agent where it was', () => {
    const { agents } = spaceOf(walled(2, 3));
    expect([2, 3].map((x) => agents.spawn({ x }).x)).toEqual([2, 3]);
    const dot = agents.spawn({ x: 2.5 });
    expect(() => (dot.x = 3.001)).toThrow(/beyond the walls at 2 and 3/);
    expect(() => agents.spawn({ x: 1.999 })).toThrow(InputError);
    expect(() => agents.spawn()).toThrow(InputError);
    expect([dot.x, agents.size]).toEqual([2.5, 3]);
  });

  it('stop moveBy on their own axis only', () => {
    const space = spaceOf(walled(-1, 1), periodic(0, 4), open);
    const dot = space.agents.spawn();
    space.moveBy(dot, 5, 5, 5);
    expect([dot.x, dot.y, dot.z]).toEqual([1, 1, 5]);
    space.moveBy(dot, -9, -2, -9);
    expect([dot.x, dot.y, dot.z]).toEqual([-1, 3, -4]);
  });
});

describe('a continuous space', () => {
  it.each([NaN, Infinity, -Infinity])('refuses a position of %d on every kind of axis', (x) => {
    for (const axis of [open, walled(0, 1), periodic(0, 1)])
      expect(() => spaceOf(axis).agents.spawn({ x })).toThrow(/must be finite/);
  });

  it('refuses a move along an axis that it lacks, as a whole', () => {
    const space = spaceOf(open, open);
    const dot = space.agents.spawn();
    expect(() => space.moveBy(dot, 1, 1, 1)).toThrow(/no z axis/);
    expect([dot.x, dot.y]).toEqual([0, 0]);
  });

  it('refuses empty axes, and too few or too many', () => {
    expect(() => walled(1, 1)).toThrow(InputError);
    expect(() => periodic(2, 1)).toThrow(InputError);
    expect(() => periodic(0, Infinity)).toThrow(InputError);
    expect(() => spaceOf()).toThrow(/1 to 3 axes/);
    expect(() => spaceOf(open, open, open, open)).toThrow(/1 to 3 axes/);
  });

  it('has a radius of gyration, also far from the origin, unless it is periodic', () => {
    const space = spaceOf(open, open);
    expect(radiusOfGyration(space)).toBeNaN();
    space.agents.spawnMany(4, { x: [3, 3, -3, -3].map((x) => x + 1e9), y: [4, -4, 4, -4] });
    expect(radiusOfGyration(space)).toBe(5);
    expect(() => radiusOfGyration(spaceOf(periodic(0, 1)))).toThrow(/no centroid/);
  });
});
