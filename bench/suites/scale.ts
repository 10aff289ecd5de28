import { race, type Reading, runMorula, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

export function scale({ rounds, only }: Settings): void {
  if ('mechanics'.includes(only)) {
    const row = table('mechanics at ten times the size, on one thread', [
      'Cells',
      'Seconds',
      'Peak MB',
      'Times the first',
    ]);
    const [small, large] = race(rounds, [
      () => runMorula('mechanics', 1),
      () => runMorula('mechanics', 1, '--set', 'ballRadius=62.04'),
    ]);
    row('100,000', small.seconds, small.peakMB, 1);
    row('1,000,000', large.seconds, large.peakMB, large.seconds / small.seconds);
  }
  if ('spawn'.includes(only)) {
    const row = table('Spawning ten million agents with three f64 fields', [
      'Into',
      'Seconds',
      'Bytes each beyond the fields',
      'Times the first',
    ]);
    const [bare, ours] = race(
      rounds,
      ['arrays', 'morula'].map((form) => () => runProbe<Reading & { extraBytes: number }>('spawn', form)),
    );
    row('bare typed arrays', bare.seconds, bare.extraBytes, 1);
    row('morula', ours.seconds, ours.extraBytes, ours.seconds / bare.seconds);
  }
}
