import { race, type Reading, runMorula, runPeer, type Settings } from '../measure.js';
import { hasLammps, runLammps } from '../peers/lammps.js';
import { table } from '../table.js';

export function tissue({ rounds, only, physicell, parabiofvm, lammps }: Settings): void {
  const command = (text: string | undefined, workload: string): (() => Reading) | undefined =>
    text ? () => runPeer(text, { workload, threads: 1 }) : undefined;
  const workloads: [name: string, peer: string, run: (() => Reading) | undefined][] = [
    ['spheroid', 'PhysiCell', command(physicell, 'spheroid')],
    ['mechanics', 'PhysiCell', command(physicell, 'mechanics')],
    ['diffusion', 'paraBioFVM', command(parabiofvm, 'diffusion')],
    ['soft-spheres', 'LAMMPS', hasLammps(lammps) ? () => runLammps(lammps) : undefined],
  ];
  const row = table('Stepping, in double precision, one thread against one', [
    'Workload',
    'Seconds',
    'Peak MB',
    'Peer      ',
    'Peer seconds',
    'Peer MB',
    'Times faster',
  ]);
  for (const [name, peer, run] of workloads.filter(([workload]) => workload.includes(only))) {
    const [ours, theirs] = race(rounds, [() => runMorula(name, 1), ...(run ? [run] : [])]);
    const beside = run
      ? [theirs.seconds, theirs.peakMB, theirs.seconds / ours.seconds]
      : [`see --${peer.toLowerCase()}`];
    row(name, ours.seconds, ours.peakMB, peer, ...beside);
  }
}
