import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Reading, root } from '../measure.js';

/** These keep Open MPI off the network. */
const env = { ...process.env, OMPI_MCA_ess_singleton_isolated: '1', OMPI_MCA_btl: 'self' };

/** LAMMPS writes files into the folder that it runs in. */
function inScratchFolder<T>(run: (cwd: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'morula-lammps-'));
  try {
    return run(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function hasLammps(program: string): boolean {
  return inScratchFolder((cwd) => spawnSync(program, ['-h'], { cwd, env }).status === 0);
}

/** The `soft-spheres` workload on one process. The memory is what LAMMPS says that it allocated. */
export function runLammps(program: string): Reading {
  const args = ['-in', join(root, 'bench/peers/soft-spheres.lmp'), '-log', 'none'];
  const output = inScratchFolder((cwd) => execFileSync(program, args, { cwd, env, encoding: 'utf8' }));
  const last = (pattern: RegExp): number => Number([...output.matchAll(pattern)].at(-1)?.[1]);
  return { seconds: last(/Loop time of (\S+)/g), peakMB: last(/\| (\S+) Mbytes/g) };
}
