import { decode } from 'fast-png';
import { component, enumOf, f64, InputError, model, simulate } from 'morula';
import { continuous, field, open, walled } from 'morula/spaces';
import { drawPicture, heatMap, spheres, toPng } from 'morula/view';
import { describe, expect, it } from 'vitest';
import { is, LEGEND, patch, pngOf, PURPLE, SIZE, TEAL, YELLOW } from './pixels.js';

const Ball = component('Ball', { radius: f64, heat: f64, team: enumOf('blue', 'orange') });

function withBalls(axes, options, count, sources) {
  const definition = model({
    setup(sim) {
      const space = sim.add(continuous(Ball, axes));
      sim.portray(spheres(space, { radius: Ball.radius, ...options }));
      sim.populate(() => space.agents.spawnMany(count, sources));
    },
  });
  return simulate(definition, { seed: 1 });
}

function withField(fieldOptions, options) {
  const setup = (sim) => sim.portray(heatMap(sim.add(field('ink', fieldOptions)), options));
  return simulate(model({ setup }), { seed: 1 });
}

const yellowish = (r, g, b) => r > 2 * b + 20 && g > 2 * b + 20;
const purplish = (r, g, b) => b > 2 * g + 20 && r > g + 10;

describe('a picture', () => {
  it('becomes a PNG with the same pixels', () => {
    const picture = drawPicture(withField({ shape: [3, 2], initial: (n) => n }), SIZE);
    const png = decode(toPng(picture));
    expect(png).toMatchObject({ ...SIZE, channels: 3, depth: 8 });
    expect(Buffer.compare(png.data, picture.pixels)).toBe(0);
  });

  it('draws discs to scale, with x to the right and y up', () => {
    const sources = { x: [2, 8], y: [2, 5], radius: [1, 2], heat: [0, 1] };
    const png = pngOf(withBalls([walled(0, 10), walled(0, 10)], { color: Ball.heat }, 2, sources));
    const [small, large] = [PURPLE, YELLOW].map((color) => patch(png, is(color)));
    const zoom = (large.x - small.x) / 6;
    expect(zoom).toBeGreaterThan(25);
    expect((small.y - large.y) / zoom).toBeCloseTo(3, 1);
    // A rim of one pixel and its smoothed edge are of other colors.
    expect(Math.abs(Math.sqrt(small.area / Math.PI) - zoom)).toBeLessThan(2);
    expect(Math.abs(Math.sqrt(large.area / Math.PI) - 2 * zoom)).toBeLessThan(2);
  });

  it('has a scale bar of a round length', () => {
    const png = pngOf(withField({ shape: [2, 2], voxelSize: 50, initial: (n) => Number(n === 0) }));
    const voxel = patch(png, is(YELLOW));
    const row = { ...png, height: SIZE.height - 29 };
    const bar = patch(row, is([40, 44, 52]), [0, 100], row.height - 1);
    expect(Math.abs(bar.width - (20 / 50) * voxel.width)).toBeLessThan(2);
  });

  it('gives each label of an enum its color, in the picture and the legend', () => {
    const sources = { x: [0, 3], radius: 1, team: ['orange', 'blue'] };
    const png = pngOf(withBalls([open, open], { color: Ball.team }, 2, sources));
    const [blue, orange] = [is([0, 114, 178]), is([230, 159, 0])];
    expect(patch(png, orange).x).toBeLessThan(patch(png, blue).x);
    expect(patch(png, blue, [LEGEND, 640]).y).toBeLessThan(patch(png, orange, [LEGEND, 640]).y);
  });

  it('hides a ball inside another in either order, and shows it in a cutaway', () => {
    for (const sources of [
      { radius: [1, 3], heat: [1, 0] },
      { radius: [3, 1], heat: [0, 1] },
    ]) {
      const whole = pngOf(withBalls([open, open, open], { color: Ball.heat }, 2, sources));
      expect(patch(whole, yellowish).area).toBe(0);
      expect(patch(whole, purplish).area).toBeGreaterThan(50_000);
    }
    const along = (stride) => (n) => (Math.floor(n / stride) % 5) - 2;
    const lattice = { x: along(1), y: along(5), z: along(25), radius: 0.8, heat: (n) => Number(n === 62) };
    const [closed, cut] = [false, true].map((cutaway) =>
      patch(pngOf(withBalls([open, open, open], { color: Ball.heat, cutaway }, 125, lattice)), yellowish),
    );
    expect(closed.area).toBe(0);
    expect(cut.area).toBeGreaterThan(500);
  });

  it('shows the chosen plane of a field, with voxel 0 at the lower left and a legend that rises', () => {
    const values = [9, 9, 9, 9, 0, 1, 2, 0.5];
    const png = pngOf(withField({ shape: [2, 2, 2], initial: (n) => values[n] }, { plane: 1 }));
    const [low, middle, high] = [PURPLE, TEAL, YELLOW].map((color) => patch(png, is(color)));
    expect(Math.abs(middle.x - low.x - low.width)).toBeLessThan(3);
    expect(Math.abs(low.y - high.y - low.width)).toBeLessThan(3);
    expect(Math.abs(middle.y - low.y) + Math.abs(high.x - low.x)).toBeLessThan(2);
    expect(patch(png, yellowish, [LEGEND, 640]).y).toBeLessThan(patch(png, purplish, [LEGEND, 640]).y);
  });

  it('keeps to a given range of colors', () => {
    const png = pngOf(withField({ shape: [2, 1], initial: (n) => [5, 99][n] }, { range: [0, 10] }));
    expect(patch(png, is(TEAL)).x).toBeLessThan(patch(png, is(YELLOW)).x);
    expect(patch(png, is(PURPLE)).area).toBe(0);
  });

  it('makes no pattern of rounding noise', () => {
    const png = pngOf(withField({ shape: [2, 2], initial: (n) => 38 + n * 1e-14 }));
    expect(patch(png, is(TEAL)).area).toBeGreaterThan(100_000);
  });

  it('draws a value of NaN in gray', () => {
    const png = pngOf(
      withBalls([open, open], { color: Ball.heat }, 2, { x: [0, 3], radius: 1, heat: [1, NaN] }),
    );
    expect(patch(png, is([170, 170, 170])).area).toBeGreaterThan(10_000);
  });

  it.each([1, 2, 3])('of an empty space in %d dimensions has its caption and no agent', (dimensions) => {
    const png = pngOf(
      withBalls(
        Array.from({ length: dimensions }, () => open),
        { color: Ball.heat },
        0,
      ),
    );
    expect(patch({ ...png, height: 80 }, (r) => r < 200).area).toBeGreaterThan(50);
    expect(patch({ ...png, height: 420 }, (r) => r < 255, [0, LEGEND], 80).area).toBe(0);
  });

  it('of a model without a portrayal shows its field, or else its metrics', () => {
    const plain = model({ setup: (sim) => sim.add(field('ink', { shape: [2, 1], initial: (n) => n })) });
    expect(patch(pngOf(simulate(plain)), is(YELLOW)).area).toBeGreaterThan(10_000);
    const [one, two] = [1, 2].map((value) => {
      const counting = model({ setup: (sim) => sim.measure({ count: () => value }) });
      return pngOf(simulate(counting, { seed: 1 })).data;
    });
    expect(Buffer.compare(one, two)).not.toBe(0);
  });

  it('refuses a portrayal that changes the run, a bad color and a bad size', () => {
    const sim = withBalls([open], { color: (ball) => ball.heat++ }, 1);
    expect(() => drawPicture(sim)).toThrow(/in a portrayal/);
    expect(sim.agent(1).heat).toBe(0);
    expect(() => withBalls([open], { color: 'red' }, 1)).toThrow(InputError);
    expect(() => withField({ shape: [2, 2, 2] }, { plane: 2 })).toThrow(InputError);
    expect(() => drawPicture(withBalls([open], {}, 1), { width: 1e6 })).toThrow(InputError);
  });
});
