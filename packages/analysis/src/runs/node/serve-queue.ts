import type { Executor } from '../executor.js';
import type { Job, Plan } from '../job.js';
import { fromText, type Mail, type ModelIdentity, queueNameOf, REFUSED, Server, toText } from './redis.js';

/** A worker that is taking runs from a queue. */
export interface Service {
  /** The server, without its password. */
  readonly server: string;
  /** Takes no more jobs. Those in hand go to other workers. */
  close(): Promise<void>;
}

/** A job whose worker has been silent this long goes to another. */
const LOCK_MS = 6000;
const REFUSAL_MS = 500;

/**
 * Takes runs from Redis, and has an executor perform them. It refuses those that were made for another version of the
 * model. If Redis goes away, it waits for it.
 * @param tell is given a line for the log
 */
export async function serveQueue(
  address: string,
  model: ModelIdentity,
  executor: Executor,
  tell: (line: string) => void = () => {},
): Promise<Service> {
  const server = new Server(address);
  await server.check();
  const { Worker } = await import('bullmq');
  let lastLine = '';
  let closed = false;
  function tellOnce(line: string): void {
    if (line !== lastLine && !closed) tell((lastLine = line));
  }

  async function take({ data }: { data: Mail }): Promise<string> {
    if (data?.version !== model.version) {
      tellOnce(`Refused runs that were made for another version of ${model.name}, or of morula.`);
      // Workers of the right version get their chance at the other jobs.
      await new Promise((resolve) => setTimeout(resolve, REFUSAL_MS));
      throw new Error(REFUSED);
    }
    const { jobs, plan } = fromText(data.content) as { jobs: Job[]; plan: Plan };
    lastLine = '';
    // On the way out the job must not fail, but be left for another worker.
    return toText(
      await executor
        .perform(jobs, plan)
        .catch((error: unknown) => (closed ? new Promise<never>(() => {}) : Promise.reject(error as Error))),
    );
  }

  const worker = new Worker<Mail, string>(queueNameOf(model), take, {
    connection: { ...server.options, maxRetriesPerRequest: null, retryStrategy: () => 500 },
    name: `${model.version}-${executor.width}`,
    concurrency: executor.width,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS / 3,
    maxStalledCount: 5,
    runRetryDelay: 500,
  });
  worker.on('error', () => tellOnce(`Lost touch with Redis at ${server.name}, and waits for it.`));
  await worker.waitUntilReady();
  return {
    server: server.name,
    async close() {
      closed = true;
      await Promise.race([worker.close(true), new Promise((resolve) => setTimeout(resolve, 1000).unref())]);
    },
  };
}
