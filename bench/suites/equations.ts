import { race, type Reading, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

export function equations({ rounds, only }: Settings): void {
  if ('aggregation'.includes(only)) {
    const row = table(
      'aggregation at 0.1 particles per unit area, on one thread: million agent-steps a CPU second',
      ['Particles', 'morula', 'Hand-written loop', 'Time over the loop', 'Rate over the first', 'Peak MB'],
    );
    const sizes = [1000, 10_000, 1_000_000];
    const readings = race(
      rounds,
      sizes.flatMap((size) =>
        ['morula', 'loop'].map((form) => () => runProbe('aggregation', form, String(size))),
      ),
    );
    sizes.forEach((size, k) => {
      const [{ seconds, peakMB }, loop] = readings.slice(2 * k);
      const rates = [1e-6 / seconds, 1e-6 / loop.seconds];
      row(size.toLocaleString('en'), ...rates, seconds / loop.seconds, readings[0].seconds / seconds, peakMB);
    });
  }
  if ('rods'.includes(only)) {
    const row = table('A colony of rods that grow and divide, by Heun on one thread', [
      'Rods',
      'CPU ns a rod-step',
      'Contacts a rod',
      'Times the first',
    ]);
    const sizes = [1000, 10_000];
    const readings = race(
      rounds,
      sizes.map((size) => () => runProbe<Reading & { contacts: number }>('rods', String(size))),
    );
    readings.forEach(({ seconds, contacts }, k) =>
      row(sizes[k].toLocaleString('en'), 1e9 * seconds, contacts, seconds / readings[0].seconds),
    );
  }
}
