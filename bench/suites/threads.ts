import { race, runMorula, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

/** The default run of `diffusion` is so short that the engine compiles code during much of it, on the same cores. */
const WORKLOADS = ['spheroid', 'mechanics', 'diffusion', 'diffusion --steps 2000', 'soft-spheres'];

export function threads({ rounds, only }: Settings): void {
  const row = table('Stepping on two threads against one', [
    'Workload              ',
    '1 thread, s',
    '2 threads, s',
    'Gain',
  ]);
  for (const workload of WORKLOADS.filter((text) => text.includes(only))) {
    const [name, ...flags] = workload.split(' ');
    const [one, two] = race(rounds, [() => runMorula(name, 1, ...flags), () => runMorula(name, 2, ...flags)]);
    row(workload, one.seconds, two.seconds, one.seconds / two.seconds);
  }
  if ('own neighbor rule'.includes(only)) {
    const [one, two] = race(rounds, [
      () => runProbe('neighbor-rule', '1'),
      () => runProbe('neighbor-rule', '2'),
    ]);
    row('own neighbor rule', one.seconds, two.seconds, one.seconds / two.seconds);
  }
}
