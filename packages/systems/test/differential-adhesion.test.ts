import { component, enumOf, model, simulate } from 'morula';
import { continuous, grid, neighborList, open } from 'morula/spaces';
import { move, push, repulsionAdhesion } from 'morula/systems';
import { expect, it } from 'vitest';

const Tissue = component('Tissue', { fate: enumOf('inner', 'outer') });
const ADHESION = [
  [4, 1],
  [1, 0.25],
];

it.each([
  ['inner', 'inner', 4],
  ['inner', 'outer', 1],
  ['outer', 'outer', 0.25],
])(
  'an %s and an %s cell come to rest where their own adhesion balances repulsion',
  (first, second, adhesion) => {
    const setup = (sim) => {
      const line = sim.add(continuous(Tissue, [open]));
      const law = repulsionAdhesion({ repulsion: 9, adhesion: ADHESION, type: Tissue.fate, range: 1.5 });
      const pushing = push(line, law, { radius: 0.5 });
      sim.schedule(pushing, move(line));
      sim.populate(() => line.agents.spawnMany(2, { x: [0, 1.2], fate: [first, second] }));
      return { line, pushing };
    };
    const sim = simulate(model({ dt: 0.05, setup }), { seed: 1, threads: 1 });
    sim.run({ steps: 600 });
    const [left, right] = sim.parts.line.agents;
    const rest = (3 - Math.sqrt(adhesion)) / (3 - Math.sqrt(adhesion) / 1.5);
    expect(right.x - left.x).toBeCloseTo(rest, 9);
    const energy = 3 * (1 - rest) ** 3 - 0.5 * adhesion * (1 - rest / 1.5) ** 3;
    expect(sim.parts.pushing.energy()).toBeCloseTo(energy, 9);
  },
);

it.each([
  [{ adhesion: ADHESION }, /matrix of them and the field 'type'/],
  [{ adhesion: 1, type: Tissue.fate }, /matrix of them and the field 'type'/],
  [{ adhesion: [[1]], type: Tissue.fate }, /each of the 2 types/],
])('refuses %j', (options, message) => {
  expect(() => repulsionAdhesion({ repulsion: 1, ...options })).toThrow(message);
});

it('a neighbor list refuses a grid', () => {
  const setup = (sim) => sim.add(neighborList(sim.add(grid(Tissue, { size: [2] })), { radius: 1 }));
  expect(() => simulate(model({ setup }))).toThrow(/takes a continuous space.*grid/);
});
