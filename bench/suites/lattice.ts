import { race, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

export function lattice({ rounds, only }: Settings): void {
  const probe = (form: string, side: number) => () => runProbe('lattice', form, String(side));
  if ('movement'.includes(only)) {
    const row = table('Movement on a half-full 50 × 50 lattice, with move probability 0.5 and affinity 1', [
      'Form',
      'Million agent-steps a CPU second',
      'Time over the first',
    ]);
    const readings = race(rounds, [probe('loop', 50), probe('movement', 50)]);
    ['hand-written loop', 'morula'].forEach((name, k) =>
      row(name, 1e-6 / readings[k].seconds, readings[k].seconds / readings[0].seconds),
    );
  }
  if ('colony'.includes(only)) {
    const row = table('colony from a square block of cells, and on a full lattice, where all are blocked', [
      'Cells',
      'CPU ns a cell-step',
      'Peak MB',
      'Times the first',
    ]);
    const readings = race(rounds, [probe('colony', 100), probe('colony', 1000), probe('full', 1000)]);
    ['10,000', '1,000,000', '1,000,000 blocked'].forEach((name, k) =>
      row(name, 1e9 * readings[k].seconds, readings[k].peakMB, readings[k].seconds / readings[0].seconds),
    );
  }
}
