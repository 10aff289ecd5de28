import type { Context } from '@morula/ecs-core';
import type { Post, SystemDescription } from '@morula/ecs-core/internal';
import { ownKernelOnWebGpu } from '../own-kernel/on-webgpu.js';
import { type Planner, Unfit } from '../plan.js';
import type { Residence } from '../state/residence.js';
import type { Queue } from './queue.js';
import { division } from './systems/division.js';
import { equations } from './systems/equations.js';
import { exchange } from './systems/exchange.js';
import { explicitDiffusion } from './systems/explicit-diffusion.js';
import { implicitDiffusion } from './systems/implicit-diffusion.js';
import { motion } from './systems/motion.js';
import { pairForces } from './systems/pair-forces.js';
import { rule } from './systems/rule.js';
import { Workspace } from './workspace.js';

/** What one kind of system does in a run. */
export interface Steps {
  prepare?(context: Context): void;
  run(context: Context): Promise<void> | void;
}

export type Described<K> = Extract<SystemDescription, { kind: K }>;

const KINDS: {
  readonly [K in SystemDescription['kind']]?: (
    work: Workspace,
    description: Described<K>,
    post: Post,
  ) => Steps;
} = {
  rule,
  equations,
  'implicit diffusion': implicitDiffusion,
  'explicit diffusion': explicitDiffusion,
  exchange,
  'pair forces': pairForces,
  motion,
  division,
  foreign: ownKernelOnWebGpu,
};

export function plannerFor(residence: Residence, queue?: Queue): Planner {
  return (description, post) => {
    const make = KINDS[description.kind];
    if (!make) throw new Unfit('WebGPU has no kernel for it.');
    const work = new Workspace(residence, queue);
    const steps = make(work, description as never, post);
    return {
      get uses() {
        return work.uses;
      },
      get writes() {
        return work.writes;
      },
      get waits() {
        return work.waits;
      },
      prepare: (context) => steps.prepare?.(context),
      reserve: () => work.reserve(),
      run: (context) => steps.run(context),
      free: () => work.free(),
    };
  };
}
