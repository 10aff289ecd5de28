import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import type { Executor } from '../executor.js';
import { Lane } from './lane.js';

/** For `threadPool`. */
export interface PoolOptions {
  /** The default is one for each core. */
  readonly workers?: number;
  /** The most that one worker's JavaScript objects may take, besides the simulation's arrays. The default is 2000. */
  readonly heapMB?: number;
  /**
   * Whether each run gets a new thread, which loads the module anew. Without it a thread's runs share the module's
   * variables, so a model must keep all that changes inside its `setup`.
   */
  readonly isolate?: boolean;
}

/**
 * Worker threads that each run one job at a time, in a process of their own that a run may crash. Close it when you are done.
 * @param module a JavaScript file whose default export is the model, or a function to minimize. For a model in
 * TypeScript, `packModel` in `morula/cli` makes one.
 */
export function threadPool(module: string | URL, options: PoolOptions = {}): Executor {
  checkOptions('A pool of threads', options, ['workers', 'heapMB', 'isolate']);
  const width = checkNumber('The number of workers', options.workers ?? availableParallelism(), {
    min: 1,
    max: 1024,
    integer: true,
  });
  const heapMB = checkNumber('The option heapMB', options.heapMB ?? 2000, { min: 32 });
  const href =
    module instanceof URL || module.startsWith('file:') ? String(module) : pathToFileURL(module).href;
  const lanes = Array.from(
    { length: width },
    () => new Lane({ module: href, heapMB, isolate: options.isolate === true }),
  );
  const free = [...lanes];
  const waiting: ((lane: Lane) => void)[] = [];
  return {
    width,
    async perform(jobs, plan) {
      const lane = free.pop() ?? (await new Promise<Lane>((resolve) => waiting.push(resolve)));
      try {
        return await lane.perform(jobs, plan);
      } finally {
        if (waiting.length > 0) waiting.shift()!(lane);
        else free.push(lane);
      }
    },
    async close() {
      await Promise.all(lanes.map((lane) => lane.close()));
    },
  };
}
