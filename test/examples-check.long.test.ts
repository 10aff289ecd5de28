import { engineOf } from './support/internals.js';
import { component, model, param, simulate, system } from 'morula';
import { builtInModels, loadModel } from 'morula/cli';
import { check, type CheckOptions } from 'morula/testing';
import { expect, it } from 'vitest';

const RUNS = 6;
/** Its limits are far beyond what any case takes, so that no clock decides. */
const SHORT = { seed: 1, runs: RUNS, steps: 8, seconds: Infinity, limits: { seconds: 600 } };

/** What brings a model's births, deaths or doses within a case, and spares a large one the search for its sizes. */
const OPTIONS: Record<string, CheckOptions> = {
  ants: { steps: 20 },
  bacteria: { steps: 50, params: { growthRate: 0.8, sensitivity: 0.2 } },
  chemostat: { steps: 60 },
  chemotaxis: { params: { mediumEvery: 3 } },
  colony: { params: { cycleTicks: 3 } },
  culture: { params: { cycleTicks: 4 } },
  development: { steps: 30, params: { dt: 0.1, lifetime: 0.8, strength: 1e-5, signalingCells: 3 } },
  diffusion: { params: { nx: 5, ny: 4 } },
  'drug-response': { steps: 24, params: { doseDay: 0 } },
  mechanics: { params: { ballRadius: 1.5 } },
  queueing: { steps: 60 },
  'size-control': { steps: 40 },
  'soft-spheres': { params: { side: 3 } },
  spheroid: { params: { gridSize: 7, ballRadius: 1.5, biologyEvery: 3, mechanicsEvery: 2, birthRate: 3 } },
  'toggle-switch': { steps: 45, params: { cycleTime: 0.1 } },
};

it.each(builtInModels())('%s declares an invariant, and passes a short check', async (name) => {
  const kinds = new Set<string>();
  const { passed, cutOff } = check(await loadModel(name), {
    ...SHORT,
    ...OPTIONS[name],
    assert(_, sim) {
      for (const { kind } of engineOf(sim).assertions) kinds.add(kind);
      return [];
    },
  });
  expect(kinds).toContain('invariant');
  expect(cutOff).toBe(0);
  expect(passed).toBeGreaterThanOrEqual(RUNS / 2);
});

it('finds a small size for a model that takes only even ones', async () => {
  const { notes } = check(await loadModel('patterning'), { ...SHORT, runs: 1, steps: 1 });
  expect(notes).toContain('To keep cases small: columns up to 6.');
});

it('does not hold the rounding of forces that cancel against translation', async () => {
  const replay = { params: { side: 3, jitter: 0 }, steps: 1, seed: 1 };
  expect(check(await loadModel('soft-spheres'), { ...SHORT, replay }).passed).toBe(1);
});

it.each([
  ['soft-spheres', { side: 3, volumeFraction: 2 }, 'Raise side'],
  ['spheroid', { gridSize: 3, voxelSize: 13.42, ballRadius: 1 }, 'Raise gridSize'],
])('%s refuses a box that is too small for it', async (name, params, remedy) => {
  const definition = await loadModel(name);
  expect(() => simulate(definition, { params })).toThrow(remedy);
});

it('leaves two of each thing in a small case, so that they can meet', () => {
  const Person = component('Person');
  const town = model({
    params: { homes: param.int(1000, { min: 1 }), household: param.int(4, { min: 1 }) },
    setup(sim, { homes, household }) {
      sim.schedule(system('wait', () => {}));
      sim.populate(() => sim.agents(Person).spawnMany(homes * household));
    },
  });
  expect(check(town, { ...SHORT, runs: 1 }).notes.join()).toContain('household up to 2');
});
