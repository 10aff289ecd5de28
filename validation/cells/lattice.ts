import { simulate } from 'morula';
import colony from '../../examples/colony.js';
import culture from '../../examples/culture.js';
import { attempt, type Case, need, spreadOf, type Tally } from '../compare.js';

/** An entry for each tick that was recorded. */
interface Series {
  mean: number[];
  sd: number[];
}

interface Scenario {
  name: string;
  start: string;
  /** The number of runs behind the statistics. */
  seeds: number;
  cycle: { distribution: string; shape?: number; meanTicks?: number; lengthTicks?: number } | null;
  domain?: string;
  capacityVolume?: number;
  cellVolume?: number;
  grid?: number[];
  moveProbability?: number;
  bindingAffinity?: number;
  displacementLimit?: number;
  ticks?: number[];
  burnInTicks?: number;
  sampledTicks?: number;
  /** Of the scenario's only series. */
  exactMean?: number[];
}

/** What one run gives for each series, tick by tick. */
type Rows = Record<string, number>[];

const LEAST_SEEDS = 200;
const STANDARD_ERRORS = 4;
/** The file gives four decimals. */
const ROUNDING = 1e-4;

/** Reads a start such as "270 cells on distinct sites" or "two cells at (2,2) and (2,3)". */
function startOf(scenario: Scenario): { scattered: number; places: number[][] } {
  const text = need(scenario, 'start');
  const scattered = Number(/^(\d+) cells/.exec(text)?.[1] ?? 0);
  const places = Array.from(text.matchAll(/\((\d+), ?(\d+)\)/g), ([, x, y]) => [Number(x), Number(y)]);
  if (scattered > 0 === places.length > 0) throw new Error(`the start '${text}' is not understood`);
  return { scattered, places };
}

function gammaOf(cycle: NonNullable<Scenario['cycle']>): { cycleTicks: number; cycleShape: number } {
  if (cycle.distribution !== 'gamma') throw new Error(`the cycle '${cycle.distribution}' is not understood`);
  return { cycleTicks: need(cycle, 'meanTicks'), cycleShape: need(cycle, 'shape') };
}

function cycleOf(scenario: Scenario) {
  if (scenario.cycle === null) return { cycle: 'none' } as const;
  const cycle = need(scenario, 'cycle');
  const displacementLimit = need(scenario, 'displacementLimit');
  return cycle.distribution === 'fixed'
    ? ({ cycle: 'fixed', cycleTicks: need(cycle, 'lengthTicks'), displacementLimit } as const)
    : ({ cycle: 'gamma', ...gammaOf(cycle), displacementLimit } as const);
}

function runColony(scenario: Scenario, seed: number): Rows {
  const [width, height] = need(scenario, 'grid');
  const { scattered, places } = startOf(scenario);
  const params = {
    width,
    height,
    founders: scattered,
    moveProbability: need(scenario, 'moveProbability'),
    bindingAffinity: need(scenario, 'bindingAffinity'),
    ...cycleOf(scenario),
  };
  const sim = simulate(colony, { params, seed, threads: 1 });
  const { lattice, movement, traits } = sim.parts;
  for (const [x, y] of places) lattice.spawn(lattice.site(x, y), { ...traits, origin: lattice.site(x, y) });
  let rows: Rows;
  if (scenario.sampledTicks === undefined) {
    rows = need(scenario, 'ticks').map((tick) => {
      sim.run({ steps: tick - sim.steps });
      const metrics = sim.metrics();
      return { ...metrics, squaredDisplacement: metrics.meanSquaredDisplacement };
    });
  } else {
    sim.run({ steps: need(scenario, 'burnInTicks') });
    let touching = 0;
    for (let tick = 0; tick < scenario.sampledTicks; tick++) {
      sim.step();
      if (movement.contacts() > 0) touching++;
    }
    rows = [{ fractionOfTicksInContact: touching / scenario.sampledTicks }];
  }
  sim.dispose();
  return rows;
}

function runCulture(scenario: Scenario, seed: number): Rows {
  const params = {
    founders: startOf(scenario).scattered,
    capacityVolume: need(scenario, 'capacityVolume'),
    cellVolume: need(scenario, 'cellVolume'),
    ...gammaOf(need(scenario, 'cycle')),
    // The reference has no deaths, and no substrate that could pause a cycle.
    deathRate: 0,
    restBelow: 0,
  };
  const sim = simulate(culture, { params, seed, threads: 1 });
  const rows = need(scenario, 'ticks').map((tick) => {
    sim.run({ steps: tick - sim.steps });
    return sim.metrics();
  });
  sim.dispose();
  return rows;
}

function compare(scenario: Scenario, count: number, tally: Tally): void {
  const theirCount = need(scenario, 'seeds');
  const run = scenario.domain === 'well mixed' ? runCulture : runColony;
  const runs = Array.from({ length: count }, (_, k) => run(scenario, k + 1));
  for (const [name, value] of Object.entries(scenario)) {
    const series = value as Series | null;
    if (series?.mean === undefined && series?.sd === undefined) continue;
    runs[0].forEach((_, row) => {
      const ours = spreadOf(runs.map((rows) => rows[row][name]));
      const what = `the mean of ${name}${scenario.ticks ? ` at tick ${scenario.ticks[row]}` : ''}`;
      const error = Math.max(need(series, 'sd')[row], ours.sd) * Math.sqrt(1 / theirCount + 1 / count);
      tally.within(what, ours.mean, need(series, 'mean')[row], STANDARD_ERRORS * error + ROUNDING);
      if (!scenario.exactMean) return;
      const bound = (STANDARD_ERRORS * ours.sd) / Math.sqrt(count);
      tally.within(`${what}, against the exact one,`, ours.mean, scenario.exactMean[row], bound);
    });
  }
}

export function* latticeCases(file: { scenarios: Scenario[] }): Iterable<Case> {
  for (const scenario of need(file, 'scenarios')) {
    const count = Math.max(LEAST_SEEDS, scenario.seeds ?? 0);
    yield attempt(`${scenario.name}, ${count} seeds`, (tally) => compare(scenario, count, tally));
  }
}
