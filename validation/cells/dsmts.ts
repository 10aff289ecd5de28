// The discrete stochastic models test suite of Evans, Gillespie and Wilkinson, Bioinformatics 24:285-286 (2008).
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { component, model, simulate, u32 } from 'morula';
import { lifeByReactions, population, react, reactions } from 'morula/systems';
import { attempt, type Case, need, type Tally } from '../compare.js';

type Counts = Record<string, number>;

interface Reference {
  case: string;
  family: string;
  initial: Counts;
  reactions: { reactants: Counts; products: Counts; rateConstant: number }[];
  expected: Record<string, { mean: number[]; sd: number[] }>;
}

interface File {
  criteria: { zRange: number[]; yRange: number[] };
  times: number[];
  cases: Reference[];
}

/** The times at which the mean (z) or the variance (y) of some species is out of the suite's range. */
type Strays = Record<'z' | 'y', number>;

const RUNS = 10_000;
/** No chance failure is this far out. The y of a birth-death process that is dying out has a deviation of up to 1.74. */
const FARTHEST = { z: 5, y: 5 * 1.74 };
/** The suite accepts one failure of the mean in a case, and wants two or three investigated. We do that with fresh runs. */
const ACCEPTED = 1;
const INVESTIGATED = 3;
const MORE_RUNS = 4 * RUNS;
/**
 * `variances` is the number of their failures over all cases that is no surprise. A look at a life replays it, so lives
 * are compared at fewer times.
 */
const WAYS = [
  { way: 'react', every: 1, variances: 6 },
  { way: 'lifeByReactions', every: 25, variances: 1 },
] as const;
type Way = (typeof WAYS)[number];

/** Each agent is one run. */
function start(reference: Reference, { way }: Way, end: number, runs: number) {
  const initial = need(reference, 'initial');
  const Vessel = component('Vessel', Object.fromEntries(Object.keys(initial).map((name) => [name, u32])));
  const network = reactions(
    Vessel,
    need(reference, 'reactions').map((reaction) => ({
      from: need(reaction, 'reactants'),
      to: need(reaction, 'products'),
      rate: need(reaction, 'rateConstant'),
    })),
  );
  const definition = model({
    ticks: way === 'react',
    setup(sim) {
      if (way === 'react') sim.schedule(react(network));
      else sim.add(population(Vessel, { life: lifeByReactions(network, { lifetime: end + 1 }) }));
      const vessels = sim.agents(Vessel);
      sim.populate(() => vessels.spawnMany(runs, initial));
      return { vessels };
    },
  });
  return simulate(definition, {
    seed: `dsmts ${reference.case}${runs === RUNS ? '' : ' again'}`,
    threads: 1,
  });
}

function scoresOf(counts: readonly number[], mean: number, sd: number): Strays {
  const runs = counts.length;
  const shift = counts.reduce((sum, count) => sum + (count - mean), 0) / runs;
  const square = counts.reduce((sum, count) => sum + (count - mean) * (count - mean), 0) / runs;
  return { z: (Math.sqrt(runs) * shift) / sd, y: Math.sqrt(runs / 2) * (square / (sd * sd) - 1) };
}

function compare(file: File, reference: Reference, way: Way, runs: number, tally: Tally): Strays {
  const times = need(file, 'times');
  const criteria = need(file, 'criteria');
  const ranges = { z: need(criteria, 'zRange')[1], y: need(criteria, 'yRange')[1] };
  const strays = { z: 0, y: 0 };
  const sim = start(reference, way, Math.max(...times), runs);
  const vessels = [...sim.parts.vessels];
  for (let k = way.every; k < times.length; k += way.every) {
    sim.run({ until: times[k] });
    const scores = Object.entries(need(reference, 'expected')).map(([name, { mean, sd }]) => {
      const counts = vessels.map((vessel) => vessel[name]);
      return scoresOf(counts, mean[k], sd[k]);
    });
    for (const kind of ['z', 'y'] as const) {
      const worst = Math.max(...scores.map((score) => Math.abs(score[kind])));
      tally.within(`|${kind}| at time ${times[k]}`, worst, 0, FARTHEST[kind]);
      if (!(worst < ranges[kind])) strays[kind]++;
    }
  }
  sim.dispose();
  return strays;
}

export function* dsmtsCases(file: File): Iterable<Case> {
  for (const way of WAYS) {
    let variances = 0;
    for (const reference of need(file, 'cases')) {
      const name = `${way.way}, ${reference.case} (${reference.family})`;
      let means = 0;
      yield attempt(name, (tally) => {
        const { z, y } = compare(file, reference, way, RUNS, tally);
        means = z;
        variances += y;
        if (z > INVESTIGATED) tally.fail(`${z} means are out of range`);
      });
      if (means <= ACCEPTED) continue;
      yield attempt(`${name}, with ${MORE_RUNS} fresh runs, as ${means} means were out of range`, (tally) => {
        const { z } = compare(file, reference, way, MORE_RUNS, tally);
        if (z > ACCEPTED) tally.fail(`${z} means are out of range`);
      });
    }
    yield attempt(`${way.way}, variances out of range`, (tally) =>
      tally.within('their number', variances, 0, way.variances),
    );
  }
}

/** The suite has a license of its own, so its file lies beside the checkout. In CI it must be there. */
export function outsideDsmts(
  check: (path: string) => void,
  report: (passed: boolean, name: string, detail: string) => void,
): void {
  const path = fileURLToPath(new URL('../../../../shared/outside/dsmts.json', import.meta.url));
  if (existsSync(path)) check(path);
  else if (process.env.CI) report(false, 'dsmts.json', `it is not at ${path}`);
  else console.log(`--   dsmts.json: not checked, since it is not at ${path}`);
}
