import { component, f64, model, simulate } from 'morula';
import { continuous, grid, walled } from 'morula/spaces';
import { Rod } from 'morula/systems';
import { arrows, Film, occupants, rods, spheres } from 'morula/view';
import { expect, it } from 'vitest';
import { LEGEND, pixelAt, SIZE } from './pixels.js';

const Dot = component('Dot', { turn: f64 });
/** Under any light, the brightest channel tells the agent's id modulo 3. */
const COLORS = { color: (me) => me.id % 3, palette: { 0: '#c00000', 1: '#00c000', 2: '#0000c0' } };

const scattered =
  (dimensions, components, portray, sources = {}) =>
  (sim) => {
    const space = sim.add(
      continuous(
        components,
        Array.from({ length: dimensions }, () => walled(0, 10)),
      ),
    );
    sim.portray(portray(space));
    sim.populate(({ random }) => {
      const places = ['x', 'y', 'z'].slice(0, dimensions).map((axis) => [axis, () => random.uniform(0, 10)]);
      space.agents.spawnMany(41, { ...Object.fromEntries(places), ...sources });
      space.agents.at(0).remove();
    });
  };

function shared(sim) {
  const board = sim.add(grid(Dot, { size: [3, 3] }));
  sim.portray(occupants(board, COLORS));
  sim.populate(() => {
    board.agents.spawn();
    for (let k = 0; k < 20; k++) board.spawn(board.randomSite());
  });
}

const shape = (me) => ['circle', 'square', 'triangle', 'diamond'][me.id % 4];
const balls = (cutaway) => scattered(3, Dot, (space) => spheres(space, { ...COLORS, radius: 2, cutaway }));
const direction = (me) => [Math.cos(me.id), Math.sin(me.id)];

it.each([
  [
    'shapes',
    scattered(2, Dot, (space) => spheres(space, { ...COLORS, radius: 1, shape })),
    { zoom: 2, pan: [0.1, 0] },
  ],
  ['occupants', shared, {}],
  ['rods', scattered(2, Rod, (space) => rods(space, COLORS), { length: 2, angle: (n) => n }), {}],
  ['arrows', scattered(2, Dot, (space) => arrows(space, { ...COLORS, direction, length: 0.8 })), {}],
  ['balls', balls(false), { azimuth: 200, elevation: -30 }],
  ['a cutaway', balls(true), { azimuth: 120 }],
  ['a cut', balls(false), { cut: { axis: 'y', at: 0.4 } }],
])('picks the agent that a picture of %s shows', (_, setup, viewpoint) => {
  const sim = simulate(model({ setup }), { seed: 1 });
  const film = new Film(sim, { ...SIZE, viewpoint });
  const image = { ...SIZE, data: film.draw().pixels };
  let [shown, agreed] = [0, 0];
  for (let y = 80; y < SIZE.height; y += 7) {
    for (let x = 0; x < LEGEND; x += 7) {
      const rgb = pixelAt(image, x, y);
      if (rgb.filter((part) => part > 0).length !== 1) continue;
      shown++;
      agreed += +(rgb[film.idAt(x + 0.5, y + 0.5) % 3] > 0);
    }
  }
  expect(shown).toBeGreaterThan(20);
  expect(agreed / shown).toBeGreaterThan(0.96);
  expect(film.idAt(-2000, 0)).toBeUndefined();
});
