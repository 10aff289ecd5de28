import { type Mirrored, revive } from '../../threads/mirror.js';
import type { Compiled } from '../javascript/emit.js';
import { instantiate } from '../javascript/instantiate.js';
import { type Job, Share } from './share.js';

const instances = new Map<string, Compiled>();
const MAX_INSTANCES = 200;
let last: Compiled | undefined;

function instanceOf(script: Job['script']): Compiled {
  const key = JSON.stringify(script);
  if (!instances.has(key)) {
    if (instances.size >= MAX_INSTANCES) instances.clear();
    instances.set(key, instantiate(script));
  }
  return instances.get(key)!;
}

/** A worker's side of a rule: what to call for each chunk. Without all its classes it gives up every turn. */
export async function openScript(
  mirrored: Mirrored,
  pulse: Int32Array,
): Promise<(from: number, to: number) => number> {
  const job = mirrored.root as Job;
  // What is bound keeps its simulation's whole memory alive.
  last?.bind([], undefined);
  last = (await revive(mirrored)) ? instanceOf(job.script) : undefined;
  const share = new Share(job, last, pulse);
  return (from, to) => share.run(from, to);
}
