import { race, runMorula, type Settings } from '../measure.js';
import { table } from '../table.js';

export function threads({ rounds, only }: Settings): void {
  const row = table('Stepping on two threads against one', [
    'Workload',
    '1 thread, s',
    '2 threads, s',
    'Gain',
  ]);
  for (const name of ['spheroid', 'mechanics', 'diffusion', 'soft-spheres'].filter((text) =>
    text.includes(only),
  )) {
    const [one, two] = race(rounds, [() => runMorula(name, 1), () => runMorula(name, 2)]);
    row(name, one.seconds, two.seconds, one.seconds / two.seconds);
  }
}
