import { availableParallelism } from 'node:os';
import { race, type Reading, reportOf, runMorula, type Settings } from '../measure.js';
import { table } from '../table.js';

/** The flags for a GPU, where a small model would time only the waits, and those for a software adapter. */
const WORKLOADS: Record<string, [full: string, tiny: string]> = {
  spheroid: ['--until 9', '--set gridSize=13 --set ballRadius=3.5 --steps 20'],
  mechanics: ['--steps 500', '--set ballRadius=4 --steps 10'],
  diffusion: ['--steps 1000', '--set nx=12 --set ny=12 --set nz=12 --steps 10'],
  'soft-spheres': ['--steps 500', '--set side=6 --steps 10'],
  life: ['--set width=1000 --set height=1000 --steps 100', '--set width=16 --set height=16 --steps 10'],
  aggregation: [
    '--set particles=100000 --set side=1000 --steps 500',
    '--set particles=60 --set side=8 --steps 10',
  ],
  patterning: ['--set columns=40 --steps 100', '--set columns=6 --steps 10'],
  bacteria: ['--set growthRate=0.01 --steps 30000', '--set growthRate=0.4 --set sensitivity=0.2 --steps 60'],
};

const ON_GPU = ['--backend', 'gpu'];

function runOnGpu(name: string, threads: number, flags: string[]): Reading & { onHost: string } {
  const { seconds, peakMemoryMB, gpu: used } = reportOf(name, threads, ...ON_GPU, ...flags);
  return { seconds: seconds.stepping, peakMB: peakMemoryMB, onHost: used!.onHost.join(', ') || 'none' };
}

export function gpu({ rounds, only }: Settings): void {
  const threads = availableParallelism();
  let found;
  try {
    found = reportOf('diffusion', 1, ...ON_GPU, ...WORKLOADS.diffusion[1].split(' ')).gpu!;
  } catch (error) {
    if ((error as { status?: number }).status !== 2) throw error;
    // The command has said what is missing.
    process.exitCode = 2;
    return;
  }
  if (found.software)
    console.log(
      '\nThis adapter is software, so the sizes are tiny, and the figures say nothing of GPU speed.',
    );
  const row = table(
    `Stepping on ${found.adapter} (${found.api}) in single precision, against ${threads} threads in double`,
    ['Workload', 'CPU, s', 'GPU, s', 'Times faster', 'Systems left on the CPU'],
  );
  for (const [name, [full, tiny]] of Object.entries(WORKLOADS).filter(([each]) => each.includes(only))) {
    const flags = (found.software ? tiny : full).split(' ');
    const [cpu, device] = race<Reading & { onHost?: string }>(rounds, [
      () => runMorula(name, threads, ...flags),
      () => runOnGpu(name, threads, flags),
    ]);
    row(name, cpu.seconds, device.seconds, cpu.seconds / device.seconds, device.onHost!);
  }
}
