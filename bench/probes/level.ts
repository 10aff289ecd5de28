// Whether time and memory for each agent stay level: at ten times the size, or after long turnover.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { type Model, simulate, type Simulation } from 'morula';
import { median } from '../measure.js';
import { CASES } from '../peers/cases.js';
import relay from './relay.js';
import { report, timed } from './report.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc') as () => void;

const SIDES = ['width', 'height'];
const COUNTS = ['initialSheep', 'initialWolves', 'birds'];
const EARLY_STEPS = 500;
const LATE_STEPS = 5000;

const [question, name] = process.argv.slice(2);
const model =
  name === 'relay' ? relay : ((await import(`../../examples/${name}.js`)) as { default: Model }).default;
const { steps = 0, params = {} } = CASES.find((each) => each.model === name && each.size === 'large') ?? {};

/** The large case with `times` the area and the agents. */
function make(times: number, seed: number): Simulation {
  const scaled = Object.entries(params).map(([key, value]) => {
    if (SIDES.includes(key)) return [key, Math.round(value * Math.sqrt(times))];
    return [key, COUNTS.includes(key) ? value * times : value];
  });
  return simulate(model as Model, { params: Object.fromEntries(scaled), seed, threads: 1 });
}

/** The heap and all arrays that are in use. The second collection waits for the first one's arrays to be freed. */
function bytesInUse(): number {
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What is freed by dropping the simulations, which this takes out of the list. */
function bytesOf(sims: Simulation[]): number {
  const before = bytesInUse();
  sims.length = 0;
  return before - bytesInUse();
}

/** Steps the groups in turn, so that a slow spell meets both. Gives the seconds of a turn in each. */
function secondsPerTurn(groups: readonly Simulation[][], count: number): number[] {
  const totals = groups.map(() => ({ seconds: 0, turns: 0 }));
  for (let step = 0; step < count; step += 10) {
    groups.forEach((sims, k) => {
      for (const sim of sims) {
        const agents = sim.agents();
        for (let more = 0; more < 10; more++) {
          totals[k].turns += agents.size;
          totals[k].seconds += timed(() => sim.step());
        }
      }
    });
  }
  return totals.map(({ seconds, turns }) => seconds / turns);
}

const agentsIn = (sims: Simulation[]): number => sims.reduce((sum, sim) => sum + sim.agents().size, 0);

/** Ten simulations of the large size against one of ten times that. */
function bySize(): void {
  for (let seed = 0; seed < 5; seed++) make(1, seed).run({ steps });
  const groups = [Array.from({ length: 10 }, (_, seed) => make(1, seed)), [make(10, 0)]];
  const [seconds, otherSeconds] = secondsPerTurn(groups, steps);
  const agents = groups.map(agentsIn);
  const [bytes, otherBytes] = groups.map((sims, k) => bytesOf(sims) / agents[k]);
  report(seconds, { timeRatio: otherSeconds / seconds, bytes, bytesRatio: otherBytes / bytes });
}

function aged(count: number): Simulation {
  const sim = make(1, 1);
  sim.run({ steps: count });
  return sim;
}

/** A fork does the same work as its original, but its agents lie in order of birth, as in a new simulation. */
function byAge(): void {
  const [early, late] = [EARLY_STEPS, LATE_STEPS].map((count) => [aged(count)]);
  const rounds = Array.from({ length: 15 }, () => {
    const pair = [[late[0].fork()], late];
    // A fork's first steps grow its arrays.
    for (const [sim] of pair) sim.run({ steps: 2 });
    return secondsPerTurn(pair, 10);
  });
  const agents = agentsIn(early);
  const [bytes, lateBytes] = [early, late].map(bytesOf);
  report(median(rounds.map(([fresh]) => fresh)), {
    timeRatio: median(rounds.map(([fresh, old]) => old / fresh)),
    bytes: bytes / agents,
    bytesRatio: lateBytes / bytes,
  });
}

if (question === 'size') bySize();
else byAge();
