import { race, type Reading, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

interface Turnover extends Reading {
  readonly earlySeconds: number;
  readonly earlyMB: number;
  readonly lateMB: number;
}

export function turnover({ rounds, only }: Settings): void {
  const row = table('A thousand simulations, made, run and dropped without dispose()', [
    'Model',
    'Runs 10 to 29, ms',
    'Last 20 over those',
    'Resident MB at 200',
    'At 1000',
  ]);
  for (const model of ['schelling', 'wolf-sheep', 'flocking'].filter((name) => name.includes(only))) {
    const [{ seconds, earlySeconds, earlyMB, lateMB }] = race(rounds, [
      () => runProbe<Turnover>('turnover', model),
    ]);
    row(model, 1000 * earlySeconds, seconds / earlySeconds, earlyMB, lateMB);
  }
}
