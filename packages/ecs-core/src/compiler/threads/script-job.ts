import { type Mirrored, revive } from '../../threads/mirror.js';
import type { Compiled } from '../javascript/emit.js';
import { instantiate } from '../javascript/instantiate.js';
import { type Job, Share } from './share.js';

const instances = new Map<string, Compiled>();

/** A worker's side of a rule: what to call for each chunk. */
export async function openScript(mirrored: Mirrored): Promise<(from: number, to: number) => number> {
  const job = (await revive(mirrored)) as Job;
  const key = JSON.stringify(job.script);
  if (!instances.has(key)) {
    if (instances.size >= 200) instances.clear();
    instances.set(key, instantiate(job.script));
  }
  const share = new Share(job, instances.get(key)!);
  return (from, to) => share.run(from, to);
}
