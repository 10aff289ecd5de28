import { math, type Params, simulate, type Simulation } from 'morula';
import { extrapolateGrowthRate } from 'morula/analysis';
import type { Census } from 'morula/systems';
import chemostat from '../../examples/chemostat.js';
import { attempt, type Case, need, spreadOf, type Tally } from '../compare.js';
import { adders, twoTypes, uniformCells } from './population-models.js';

type Given = Record<string, string | number>;
type Window = readonly [from: number, to: number];
type Flask = Pick<Simulation<Params, { flask: Census }>, 'parts' | 'run' | 'dispose'>;

interface Exact {
  growthRate: number;
}

interface Entry {
  params: Given & { cells: number };
  mean: number;
  /** To two digits. */
  sd: number;
  diesOut?: boolean;
}

interface File {
  window: Window;
  rates: (Exact & { params: Given })[];
  uniform: (Exact & { min: number; max: number })[];
  twoTypes: (Exact & {
    shape: number;
    meanLifetimes: number[];
    chancesOfFirst: number[];
    shareOfFirst?: number;
  })[];
  adder: (Exact & { shape: number; scale: number })[];
  bias: { leastRuns: number; largestStandardError: number; entries: Entry[] };
}

const Z = 4;
/** About that of four standard errors, with Student's allowance for few repeats. */
const CONFIDENCE = 0.9999;
const SIZES = [40, 160];
const REPEATS = 24;

const nameOf = (params: Given): string =>
  Object.entries(params)
    .map((pair) => pair.join(' '))
    .join(', ');

/** Each case has seeds of its own, so that chance does not move them all one way. */
function repeat(name: string, count: number, run: (seed: string) => number): number[] {
  return Array.from({ length: count }, (_, k) => run(`${name} ${k + 1}`));
}

function rateOf(sim: Flask, [from, to]: Window): number {
  const { flask } = sim.parts;
  flask.saveAt(from);
  sim.run({ until: to });
  const rate = flask.growthRate(from, to);
  sim.dispose();
  return rate;
}

/** Compares the limit of many cells with an exact value. */
function limitCase(name: string, exact: number, run: (cells: number, seed: string) => number): Case {
  return attempt(name, (tally) => {
    const samples = SIZES.map((cells) => ({
      cells,
      rates: repeat(`${name} ${cells}`, REPEATS, (seed) => run(cells, seed)),
    }));
    const { mean, high } = extrapolateGrowthRate(samples, { confidence: CONFIDENCE });
    tally.within('the limit', mean, exact, high - mean);
  });
}

function* exactCases(file: File, window: Window): Iterable<Case> {
  for (const { params, growthRate } of need(file, 'rates')) {
    yield limitCase(`rate with ${nameOf(params)}`, growthRate, (cells, seed) =>
      rateOf(simulate(chemostat, { seed, params: { ...params, algorithm: 'strict', cells } }), window),
    );
  }
  for (const { min, max, growthRate } of need(file, 'uniform')) {
    yield limitCase(`rate with lifetimes from ${min} to ${max}`, growthRate, (cells, seed) =>
      rateOf(simulate(uniformCells(cells, min, max), { seed }), window),
    );
  }
  for (const { shape, meanLifetimes, chancesOfFirst, growthRate, shareOfFirst } of need(file, 'twoTypes')) {
    const start = (cells: number, seed: string) =>
      simulate(twoTypes(cells, shape, meanLifetimes, chancesOfFirst), { seed });
    yield limitCase(`rate of two types with shape ${shape}`, growthRate, (cells, seed) =>
      rateOf(start(cells, seed), window),
    );
    if (shareOfFirst === undefined) continue;
    yield limitCase(`share of two types with shape ${shape}`, shareOfFirst, (cells, seed) => {
      const sim = start(cells, seed);
      const shares = [];
      for (let until = window[0]; until <= window[1]; until++) {
        sim.run({ until });
        shares.push([...sim.parts.flask.cells].filter(({ isFirst }) => isFirst).length / cells);
      }
      sim.dispose();
      return spreadOf(shares).mean;
    });
  }
  for (const { shape, scale, growthRate } of need(file, 'adder')) {
    yield limitCase('rate with size control', growthRate, (cells, seed) =>
      rateOf(simulate(adders(cells, shape, scale), { seed }), window),
    );
  }
}

function compareWithTable(tally: Tally, rates: number[], { mean, sd }: Entry, table: File['bias']): void {
  const ours = spreadOf(rates);
  const runs = need(table, 'leastRuns');
  const theirError = Math.min(need(table, 'largestStandardError'), sd / Math.sqrt(runs));
  const error = Math.sqrt((sd * sd) / rates.length + theirError * theirError);
  tally.within('the mean', ours.mean, mean, Z * error + 0.00005);
  const sdError = sd * Math.sqrt(0.5 / (rates.length - 1) + 0.5 / (runs - 1));
  tally.within('the sd', ours.sd, sd, Z * sdError + 0.05 * math.pow(10, Math.floor(math.log10(sd))));
}

/** With exponential lifetimes and no deaths, divisions are a Poisson process of rate L, and each adds ln(1 + 1/L). */
function compareWithPoisson(tally: Tally, rates: number[], cells: number, [from, to]: Window): void {
  const ours = spreadOf(rates);
  const gain = math.log1p(1 / cells);
  const sd = Math.sqrt(cells / (to - from)) * gain;
  tally.within('the mean', ours.mean, cells * gain, (Z * sd) / Math.sqrt(rates.length));
  tally.within('the sd', ours.sd, sd, Z * sd * Math.sqrt(0.5 / (rates.length - 1)));
}

function* biasCases(table: File['bias'], window: Window): Iterable<Case> {
  for (const entry of need(table, 'entries')) {
    const { params } = entry;
    const name = nameOf(params);
    const runs = Math.min(2000, Math.max(100, Math.round(8000 / params.cells)));
    const rates = repeat(name, runs, (seed) => rateOf(simulate(chemostat, { seed, params }), window));
    yield attempt(`bias with ${name}`, (tally) => {
      if (entry.diesOut)
        tally.same('the runs that survive', rates.filter((rate) => rate !== -Infinity).length, 0);
      else compareWithTable(tally, rates, entry, table);
    });
    if (params.algorithm === 'strict' && params.lifetime === 'exponential' && params.deathProbability === 0)
      yield attempt(`exact bias with ${name}`, (tally) =>
        compareWithPoisson(tally, rates, params.cells, window),
      );
  }
}

export function* populationCases(file: File): Iterable<Case> {
  const window = need(file, 'window');
  yield* exactCases(file, window);
  yield* biasCases(need(file, 'bias'), window);
}
