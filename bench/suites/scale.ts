import { race, type Reading, reportOf, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

/** What makes each workload ten times as large. */
const TENFOLD: Record<string, Record<string, number>> = {
  spheroid: { gridSize: 108, ballRadius: 28.87 },
  mechanics: { ballRadius: 62.04 },
  diffusion: { nx: 215, ny: 215, nz: 216 },
  'soft-spheres': { side: 101 },
};

/** A run, with its agents, or without any its voxels. */
function sized(model: string, params: Record<string, number>): Reading & { items: number } {
  const flags = Object.entries(params).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  const { seconds, peakMemoryMB, agents, params: used } = reportOf(model, 1, ...flags);
  const items = agents || Number(used.nx) * Number(used.ny) * Number(used.nz);
  return { seconds: seconds.stepping, peakMB: peakMemoryMB, items };
}

export function scale({ rounds, only }: Settings): void {
  const tenfold = table(
    'Each agent or voxel at ten times the size, over the same at the default, on one thread',
    ['Model', 'Agents or voxels', 'Peak MB', 'Time ratio', 'Memory ratio'],
  );
  for (const [model, params] of Object.entries(TENFOLD).filter(([name]) => name.includes(only))) {
    const [small, large] = race(rounds, [() => sized(model, {}), () => sized(model, params)]);
    const times = large.items / small.items;
    tenfold(
      model,
      large.items,
      large.peakMB,
      large.seconds / small.seconds / times,
      large.peakMB / small.peakMB / times,
    );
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
