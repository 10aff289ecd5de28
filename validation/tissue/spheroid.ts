import { simulate } from 'morula';
import spheroid from '../../examples/spheroid.js';
import { type Case, type Spread, spreadOf, Tally } from '../compare.js';

type Parameters = Record<string, number>;

interface File {
  parameters: Parameters;
  initialCells: number;
  seeds: number;
  series: ({ time: number } & Record<string, Spread>)[];
  withoutBirthsParameters: Parameters;
  withoutBirths: ({ time: number } & Record<string, number>)[];
}

const SEEDS = 60;
/** The file gives its means to seven digits, which is all that bounds one without spread. */
const ROUNDING = 5e-7;

/** The metrics at each of these times. */
function record(
  { duration: _, ...params }: Parameters,
  seed: number,
  times: number[],
): Record<string, number>[] {
  const sim = simulate(spheroid, { params, seed, threads: 1 });
  const rows = times.map((until) => {
    sim.run({ until });
    return sim.metrics();
  });
  sim.dispose();
  return rows;
}

export function* spheroidCases(file: File): Iterable<Case> {
  const { parameters, withoutBirths, series } = file;
  const start = new Tally();
  start.same('cells', record(parameters, 1, [0])[0].cells, file.initialCells);
  yield { name: 'the start', tally: start };

  const exact = record(
    { ...parameters, ...file.withoutBirthsParameters },
    1,
    withoutBirths.map(({ time }) => time),
  );
  for (const [row, { time, ...expected }] of withoutBirths.entries()) {
    const tally = new Tally();
    for (const [name, value] of Object.entries(expected)) tally.close(name, exact[row][name], value);
    yield { name: `without births, time ${time}`, tally };
  }

  const times = series.map(({ time }) => time);
  const runs = Array.from({ length: SEEDS }, (_, k) => record(parameters, k + 1, times));
  for (const [row, { time, ...expected }] of series.entries()) {
    const tally = new Tally();
    for (const [name, { mean, sd }] of Object.entries(expected)) {
      const bound = Math.max(4 * sd * Math.sqrt(1 / file.seeds + 1 / SEEDS), ROUNDING * Math.abs(mean));
      tally.within(`the mean of ${name}`, spreadOf(runs.map((run) => run[row][name])).mean, mean, bound);
    }
    yield { name: `${SEEDS} seeds, time ${time}`, tally };
  }
}
