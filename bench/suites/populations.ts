import { race, type Reading, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

interface Growth extends Reading {
  readonly earlyMB: number;
  readonly lateMB: number;
  readonly nodes: number;
}

const probe = (form: string, millions: number) => () =>
  runProbe<Growth>('populations', form, String(1e6 * millions));

export function populations({ rounds, only, divisions }: Settings): void {
  if ('speed'.includes(only)) {
    const row = table('Strict control of 1,000 cells with gamma lifetimes', [
      'Form',
      'Million divisions a CPU second',
      'Time over the first',
    ]);
    const forms = { loop: 'hand-written loop', strict: 'morula', lineage: 'with a pruned lineage' };
    const readings = race(
      rounds,
      Object.keys(forms).map((form) => probe(form, 5)),
    );
    Object.values(forms).forEach((name, k) =>
      row(name, 1e-6 / readings[k].seconds, readings[k].seconds / readings[0].seconds),
    );
  }
  if ('memory'.includes(only)) {
    const row = table(`One run of those cells for ${divisions} million divisions`, [
      'Form',
      'Resident MB after a tenth',
      'At the end',
      'Peak',
      'Nodes kept',
    ]);
    for (const [form, name] of Object.entries({ strict: 'morula', lineage: 'with a pruned lineage' })) {
      const { earlyMB, lateMB, peakMB, nodes } = probe(form, divisions)();
      row(name, earlyMB, lateMB, peakMB, nodes);
    }
  }
}
