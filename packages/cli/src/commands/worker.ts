import { once } from 'node:events';
import type { Executor } from '@morula/analysis';
import { serveQueue } from '@morula/analysis/node';
import type { Command } from 'commander';
import { packModel } from '../load/load-model.js';
import { addPoolOptions, executorOf, interruptibly, type PoolFlags } from './studies.js';

/** Holds each run's arrays to this machine's budget too, whatever the study asks for. */
function within(limit: number | undefined, pool: Executor): Executor {
  if (limit === undefined) return pool;
  return {
    ...pool,
    perform: (jobs, plan) =>
      pool.perform(jobs, { ...plan, memoryLimitMB: Math.min(limit, plan.memoryLimitMB ?? limit) }),
  };
}

async function work(name: string, { queue, ...flags }: PoolFlags): Promise<void> {
  await interruptibly(async (signal) => {
    const packed = await packModel(name);
    const pool = within(flags.memoryLimit, await executorOf(packed, flags));
    const tell = (line: string): void => void process.stderr.write(`${line}\n`);
    const service = await serveQueue(queue!, packed.identity, pool, tell);
    tell(
      `Taking runs of ${packed.identity.name} from ${service.server}, on ${pool.width} thread${pool.width === 1 ? '' : 's'}. Ctrl-C stops.`,
    );
    if (!signal.aborted) await once(signal, 'abort');
    await Promise.all([service.close(), pool.close()]);
  });
  // A client that is waiting for a Redis that has gone would keep the process alive.
  process.exit();
}

export function addWorker(program: Command): void {
  addPoolOptions(program.command('worker').description('take the runs of sweeps and fits from Redis'))
    .requiredOption('--queue <url>', 'as in redis://host:6379; a password can be in MORULA_REDIS_PASSWORD')
    .action(work);
}
