import { component, f64, InputError, model, simulate } from 'morula';
import { continuous, field, grid, layer, open, walled } from 'morula/spaces';
import { drawPicture, Film, heatMap, occupants, spheres, tiles } from 'morula/view';
import { describe, expect, it } from 'vitest';
import { blobs, is, LEGEND, patch, pngOf, PURPLE, SIZE, YELLOW } from './pixels.js';

const Ball = component('Ball', { radius: f64, heat: f64 });
const [RED, BLUE] = [is([255, 0, 0]), is([0, 0, 255])];
const yellowish = (r, g, b) => r > 2 * b + 20 && g > 2 * b + 20;
const purplish = (r, g, b) => b > 2 * g + 20 && r > g + 10;
const SQUARE = [walled(0, 10), walled(0, 10)];
const BY_HEAT = { color: (ball) => ball.heat > 0, palette: { false: '#ff0000', true: '#0000ff' } };

function withBalls(axes, options, sources) {
  function setup(sim) {
    const space = sim.add(continuous(Ball, axes));
    sim.portray(spheres(space, { radius: Ball.radius, color: Ball.heat, ...options }));
    sim.populate(() => space.agents.spawnMany(sources.x.length, sources));
  }
  return simulate(model({ setup }), { seed: 1 });
}

const toImage = ({ pixels }) => ({ ...SIZE, data: pixels });
const seen = (sim, viewpoint) => toImage(drawPicture(sim, { ...SIZE, viewpoint }));

describe('a viewpoint', () => {
  it('zooms and pans, and keeps the space off the legend', () => {
    const sim = withBalls(SQUARE, BY_HEAT, { x: [4, 6], y: 5, radius: 0.5, heat: [0, 1] });
    const [home, near, moved] = [{}, { zoom: 2 }, { pan: [0.1, -0.2] }].map((viewpoint) =>
      [RED, BLUE].map((color) => patch(seen(sim, viewpoint), color)),
    );
    const apart = home[1].x - home[0].x;
    expect((near[1].x - near[0].x) / apart).toBeCloseTo(2, 1);
    expect(moved[0].x - home[0].x).toBeCloseTo(apart / 2, 0);
    expect(home[0].y - moved[0].y).toBeCloseTo(apart, 0);
    const inLegend = (zoom) => patch(seen(sim, { zoom }), BLUE, [LEGEND, 640]).area;
    expect(inLegend(6)).toBe(inLegend(1));
  });

  it.each([
    [{ azimuth: 0, elevation: 0 }, { x: [3, 0] }],
    [{ azimuth: 180, elevation: 0 }, { x: [-3, 0] }],
    [{ azimuth: -90, elevation: 0 }, { y: [-3, 0] }],
    [{ elevation: -90 }, { z: [-3, 0] }],
  ])('at %o shows the nearer ball, and a cut takes it away', (viewpoint, places) => {
    const sim = withBalls([open, open, open], {}, { x: [0, 0], ...places, radius: 1, heat: [1, 0] });
    const [whole, cut] = [undefined, { axis: Object.keys(places)[0], at: 0.5 }].map((plane) =>
      [yellowish, purplish].map((color) => patch(seen(sim, { ...viewpoint, cut: plane }), color).area > 0),
    );
    expect([whole, cut]).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  it('slices a ball to the cap that geometry gives', () => {
    const sim = withBalls([open, open, open], { range: [0, 1] }, { x: [0], radius: 1, heat: 1 });
    const area = (cut) => patch(seen(sim, { elevation: 90, cut }), yellowish).area;
    expect(area({ axis: 'z', at: 0.1 }) / area(undefined)).toBeCloseTo(1 - 0.8 ** 2, 1);
    // Seen edge on, a plane leaves half.
    expect(area({ axis: 'x', at: 0.5 }) / area(undefined)).toBeCloseTo(0.5, 1);
  });

  it('draws the near edges of a box over its agents from every side', () => {
    const cube = [walled(-1, 1), walled(-1, 1), walled(-1, 1)];
    const sim = withBalls(cube, { range: [0, 1] }, { x: [0], radius: 1, heat: 1 });
    const [home, ...others] = [
      [35, 25],
      [215, -25],
      [125, 25],
      [305, -25],
    ].map(([azimuth, elevation]) => {
      const parts = blobs(seen(sim, { azimuth, elevation }), (r, g, b) => yellowish(r, g, b) && r > 120);
      return parts.filter(({ area }) => area > 500).length;
    });
    expect([home, ...others]).toEqual([3, 3, 3, 3]);
  });

  it.each([
    (sim) =>
      heatMap(sim.add(field('ink', { shape: [2, 2, 4], initial: (n) => +(n < 4) })), { range: [0, 1] }),
    (sim) => {
      const box = sim.add(grid(Ball, { size: [2, 2, 4] }));
      const ink = sim.add(layer('ink', box, f64));
      sim.populate(() => ink.fill((site) => +(site < 4)));
      return tiles(box, { color: ink, range: [0, 1] });
    },
  ])('chooses the plane of voxels by a cut across z', (portrayal) => {
    const sim = simulate(model({ setup: (made) => made.portray(portrayal(made)) }));
    const shows = (cut, color) => patch(seen(sim, { cut }), is(color)).area > 50_000;
    expect(shows({ axis: 'z', at: 0.2 }, YELLOW)).toBe(true);
    expect(shows({ axis: 'z', at: 1 }, PURPLE)).toBe(true);
    expect(shows({ axis: 'x', at: 0 }, PURPLE)).toBe(true);
  });

  it.each([
    { zoom: 0 },
    { pan: [1] },
    { pan: [0, NaN] },
    { elevation: 91 },
    { tilt: 1 },
    { cut: { axis: 'w', at: 0 } },
    { cut: { axis: 'x', at: 2 } },
  ])('such as %o is refused', (viewpoint) =>
    expect(() => seen(withBalls([open], {}, { x: [0] }), viewpoint)).toThrow(InputError),
  );
});

describe('shapes and sizes', () => {
  it('have the areas of their figures, also in the legend', () => {
    const options = { ...BY_HEAT, radius: () => 2, shape: (ball) => (ball.heat > 0 ? 'triangle' : 'square') };
    const png = pngOf(withBalls(SQUARE, options, { x: [2.5, 7.5], y: 5, heat: [0, 1] }));
    for (const columns of [
      [0, LEGEND],
      [LEGEND, 640],
    ]) {
      const [square, triangle] = [RED, BLUE].map((color) => blobs(png, color, columns)[0]);
      expect(square.area / (square.width * square.height)).toBeGreaterThan(0.95);
      expect(Math.abs(triangle.area / (triangle.width * triangle.height) - 0.5)).toBeLessThan(
        1.5 / triangle.width,
      );
    }
  });

  it.each([Ball.radius, (ball) => ball.radius])('of occupants are a share of the site', (size) => {
    function setup(sim) {
      const board = sim.add(grid(Ball, { size: [2, 1] }));
      sim.portray(occupants(board, { ...BY_HEAT, size }));
      sim.populate(() => [1, 0.5].forEach((radius, heat) => board.spawn(heat, { radius, heat })));
    }
    const png = pngOf(simulate(model({ setup })));
    expect(patch(png, BLUE).width / patch(png, RED).width).toBeCloseTo(0.5, 1);
  });

  it.each([
    [SQUARE, { shape: 'star' }, /'star'/],
    [SQUARE, { shape: () => 'sqare' }, /sqare/],
    [[open, open, open], { shape: 'square' }, /are balls/],
    [SQUARE, { radius: () => -1 }, /gave -1 for agent 1/],
  ])('are refused if they are none', (axes, options, message) => {
    expect(() => pngOf(withBalls(axes, options, { x: [1] }))).toThrow(message);
  });
});

it('a film keeps its camera still while agents move within its view', () => {
  const sim = withBalls([open, open], BY_HEAT, { x: [0, 10], radius: 1, heat: [0, 1] });
  const film = new Film(sim, SIZE);
  const before = patch(toImage(film.draw()), RED);
  sim.agent(2).x = 7;
  expect(patch(toImage(film.draw()), RED)).toEqual(before);
  sim.agent(2).x = 30;
  expect(patch(toImage(film.draw()), BLUE).area).toBeGreaterThan(100);
});
