import { type Model, type ParamValue, simulate } from 'morula';
import boltzmann from '../../examples/boltzmann.js';
import flocking from '../../examples/flocking.js';
import forestFire from '../../examples/forest-fire.js';
import life from '../../examples/life.js';
import schelling from '../../examples/schelling.js';
import virus from '../../examples/virus.js';
import wolfSheep from '../../examples/wolf-sheep.js';
import { attempt, type Case, need, type Spread, spreadOf, type Tally } from '../compare.js';

interface Reference {
  id: string;
  model: string;
  params: Record<string, ParamValue>;
  /** The number of runs behind the statistics. */
  n: number;
  stats: ({ step: number } & Record<string, Spread>)[];
}

const SEEDS = 200;

/** Each model, and the metrics that a reference must give for it. */
const MODELS = new Map<string, [Model, string[]]>([
  ['boltzmann', [boltzmann, ['gini', 'brokeFraction', 'maxWealth']]],
  ['flocking', [flocking, ['polarization', 'meanNeighbors']]],
  ['forest-fire', [forestFire, ['green', 'burning', 'burnt']]],
  ['life', [life, ['alive']]],
  ['schelling', [schelling, ['population', 'happyFraction', 'meanSame']]],
  ['virus', [virus, ['susceptible', 'infected', 'resistant']]],
  ['wolf-sheep', [wolfSheep, ['sheep', 'wolves', 'grass']]],
]);

function compare(reference: Reference, tally: Tally): void {
  const known = MODELS.get(need(reference, 'model'));
  if (!known) return tally.fail(`there is no model '${reference.model}'`);
  const [model, metrics] = known;
  const params = need(reference, 'params');
  for (const name of Object.keys(model.params)) need(params, name);
  const n = need(reference, 'n');
  const stats = need(reference, 'stats').toSorted((a, b) => a.step - b.step);

  const runs = Array.from({ length: SEEDS }, (_, k) => {
    const sim = simulate(model, { params, seed: k + 1, threads: 1 });
    const rows = stats.map((row) => {
      sim.run({ steps: need(row, 'step') - sim.steps });
      return sim.metrics();
    });
    sim.dispose();
    return rows;
  });
  stats.forEach(({ step, ...expected }, row) => {
    for (const name of new Set([...metrics, ...Object.keys(expected)])) {
      const theirs = need(expected, name);
      const ours = spreadOf(runs.map((run) => run[row][name]));
      const sd = Math.max(need(theirs, 'sd'), ours.sd);
      const bound = 4.5 * Math.sqrt((sd * sd) / n + (sd * sd) / SEEDS) + 1e-9;
      tally.within(`the mean of ${name} at step ${step}`, ours.mean, theirs.mean, bound);
    }
  });
}

export function* agentModelCases(file: { cases: Reference[] }): Iterable<Case> {
  for (const reference of need(file, 'cases'))
    yield attempt(`${reference.id}, ${SEEDS} seeds`, (tally) => compare(reference, tally));
}
