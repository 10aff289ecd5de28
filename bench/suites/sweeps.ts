import { race, type Reading, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

interface Sweep extends Reading {
  readonly earlyMB: number;
  readonly lateMB: number;
}

const SMALL_RUNS = 4000;
const LONG_RUNS = 480;
const MANY_RUNS = 100_000;

const contender = (workers: number, runs: number, steps: number) => (): Sweep =>
  runProbe<Sweep>('sweeps', String(workers), String(runs), String(steps));

function overhead(rounds: number): void {
  const row = table('Small runs into a folder on one worker, beside a bare loop, in ms a run', [
    'Sweep',
    'Runs',
    'Bare loop',
    'sweepInto',
    'Overhead',
    'Target',
  ]);
  const [bare, ours] = race(rounds, [contender(0, SMALL_RUNS, 1), contender(1, SMALL_RUNS, 1)]).map(
    ({ seconds }) => (1000 * seconds) / SMALL_RUNS,
  );
  row('overhead', SMALL_RUNS, bare, ours, ours - bare, '≤ 0.5');
}

function scaling(rounds: number): void {
  const row = table('Runs of wolf-sheep for 500 steps, in seconds', [
    'Sweep',
    'Runs',
    'One worker',
    'Two workers',
    'Speed-up',
    'Target',
  ]);
  const [one, two] = race(rounds, [contender(1, LONG_RUNS, 500), contender(2, LONG_RUNS, 500)]);
  row('workers', LONG_RUNS, one.seconds, two.seconds, one.seconds / two.seconds, '≥ 1.7');
}

function memory(): void {
  const row = table('Resident MB in one sweep of small runs on two workers, those included', [
    'Sweep',
    'Runs',
    'After a fifth',
    'After all',
    'Peak of the main process',
    'Seconds',
  ]);
  const { earlyMB, lateMB, peakMB, seconds } = runProbe<Sweep>('sweeps', '2', String(MANY_RUNS), '1', '1');
  row('memory', MANY_RUNS, earlyMB, lateMB, peakMB, seconds);
}

export function sweeps({ rounds, only }: Settings): void {
  for (const [name, measure] of Object.entries({ overhead, workers: scaling, memory }))
    if (name.includes(only)) measure(rounds);
}
