import type { EventEmitter } from 'node:events';
import { InputError } from '@morula/ecs-core';
import type { Executor } from '../executor.js';
import { failure, type Job, type Outcome, type Plan } from '../job.js';
import { fromText, type Mail, type ModelIdentity, queueNameOf, REFUSED, Server, toText } from './redis.js';

/** For `redisQueue`. */
export interface QueueOptions {
  /** Tells this study from others, so that it can clear away the jobs that it left when it was killed. */
  readonly study?: string;
  /** Told, about once a second, how many threads of the right version are there. */
  readonly onWorkers?: (threads: number) => void;
}

const LOOK_EVERY_MS = 1000;
const SILENT_MS = 6000;
const ASK_EVERY_MS = 2000;
/** In seconds: how long Redis keeps the result of a job whose study has gone. */
const KEEP = { age: 3600 };

/** Sends runs to the workers of `serveQueue`, through BullMQ. If Redis goes away, what is under way rejects. */
export async function redisQueue(
  address: string,
  model: ModelIdentity,
  options: QueueOptions = {},
): Promise<Executor> {
  const server = new Server(address);
  await server.check();
  const { Queue, QueueEvents } = await import('bullmq');
  const { study = crypto.randomUUID(), onWorkers } = options;
  const connection = { ...server.options, retryStrategy: () => null, maxRetriesPerRequest: null };
  const queue = new Queue<Mail, string>(queueNameOf(model), { connection });
  const events = new QueueEvents(queue.name, { connection });
  const pending = new Set<(error: Error) => void>();
  let broken: Error | undefined;
  let threads = 0;
  let heardAt = Date.now();

  function lose(error: Error): void {
    broken ??= error;
    for (const reject of pending) reject(broken);
  }
  function onLost(): void {
    lose(
      new Error(
        `Redis at ${server.name} has gone away, or is silent. Once it is back, the same command goes on from here.`,
      ),
    );
  }
  function onError(error: Error): void {
    if (error.name !== 'ReplyError') onLost();
    else
      lose(new Error(`Redis at ${server.name} refused a command: ${server.withoutPassword(error.message)}`));
  }

  /** Without this a call would wait for ever once Redis has gone. */
  async function guarded<T>(call: Promise<T>): Promise<T> {
    let reject!: (error: Error) => void;
    const lost = new Promise<never>((_, settle) => pending.add((reject = settle)));
    if (broken) reject(broken);
    try {
      return await Promise.race([lost, call]);
    } catch (error) {
      onError(error as Error);
      throw broken!;
    } finally {
      pending.delete(reject);
    }
  }

  async function look(): Promise<void> {
    const names = (await queue.getWorkers()).map(
      ({ rawname }) => new RegExp(`:w:${model.version}-(\\d+)$`).exec(rawname ?? '')?.[1] ?? 0,
    );
    threads = names.reduce((sum: number, count) => sum + Number(count), 0);
    heardAt = Date.now();
    onWorkers?.(threads);
  }

  async function clear(): Promise<void> {
    for (const job of await queue.getJobs(['waiting']))
      if (job?.data?.study === study) await job.remove().catch(() => {});
  }

  queue.on('error', onError);
  events.on('error', onError);
  let ticks = 0;
  const timer = setInterval(() => {
    // Our own thread may have been the one that was held up.
    ticks = Date.now() - heardAt > LOOK_EVERY_MS ? ticks + 1 : 0;
    if (ticks > SILENT_MS / LOOK_EVERY_MS) onLost();
    look().catch(onError);
  }, LOOK_EVERY_MS).unref();

  /** What a worker makes of a job; undefined if that has gone from Redis without an answer. */
  async function post(mail: Mail): Promise<string | Error | undefined> {
    // Redis's own numbers start again when it is emptied, and could then bring another study's answer.
    const jobId = crypto.randomUUID();
    const [completed, failed] = [`completed:${jobId}`, `failed:${jobId}`];
    const emitter: EventEmitter = events;
    let answer: string | Error | undefined;
    let wake: (() => void) | undefined;
    function hear(heard: string | Error): void {
      answer = heard;
      wake?.();
    }
    emitter.once(completed, ({ returnvalue }: { returnvalue: string }) => hear(returnvalue));
    emitter.once(failed, ({ failedReason }: { failedReason: string }) => hear(new Error(failedReason)));
    const asking = setInterval(() => wake?.(), ASK_EVERY_MS);
    try {
      await guarded(queue.add('runs', mail, { jobId, removeOnComplete: KEEP, removeOnFail: KEEP }));
      for (;;) {
        if (answer === undefined) await guarded(new Promise<void>((resolve) => (wake = resolve)));
        if (answer !== undefined) break;
        // An event can be missed, and a job removed by someone else.
        const job = await guarded(queue.getJob(jobId));
        if (!job) break;
        if (job.finishedOn) hear(job.returnvalue ?? new Error(job.failedReason));
      }
      await guarded(queue.remove(jobId));
      return answer;
    } finally {
      clearInterval(asking);
      emitter.removeAllListeners(completed).removeAllListeners(failed);
    }
  }

  async function perform(jobs: readonly Job[], plan: Plan): Promise<Outcome[]> {
    const mail = { version: model.version, study, content: toText({ jobs, plan }) };
    for (;;) {
      const answer = await post(mail);
      if (answer === undefined) continue;
      if (typeof answer === 'string') return checked(fromText(answer), jobs);
      await guarded(look());
      if (answer.message.startsWith(REFUSED)) {
        if (threads === 0)
          throw new InputError(
            `The workers on ${server.name} refuse these runs: they have another version of ${model.name}, or of morula. Start them again on the same files.`,
          );
      } else if (!/stalled/.test(answer.message))
        throw new Error(`A worker could not take its runs: ${server.withoutPassword(answer.message)}`);
      else if (jobs.length === 1) return [failure(jobs[0].run, 'Each worker that took it died.', 0)];
      else return (await Promise.all(jobs.map((one) => perform([one], plan)))).flat();
    }
  }

  async function close(): Promise<void> {
    clearInterval(timer);
    if (!broken) await guarded(clear()).catch(() => {});
    lose(new Error('The queue has been closed.'));
    // An orderly close would wait for ever on a silent server, and keep the process alive.
    await Promise.race([
      Promise.allSettled([events.close(), queue.disconnect().then(() => queue.close())]),
      new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS).unref()),
    ]);
  }

  try {
    await guarded(events.waitUntilReady().then(clear).then(look));
  } catch (error) {
    await close();
    throw error;
  }
  return {
    get width() {
      return 2 * threads + 4;
    },
    perform,
    close,
  };
}

function checked(answer: unknown, jobs: readonly Job[]): Outcome[] {
  const runs = new Set(jobs.map(({ run }) => run));
  if (
    Array.isArray(answer) &&
    answer.length > 0 &&
    answer.every((outcome: Outcome) => runs.delete(outcome?.run))
  )
    return answer as Outcome[];
  throw new Error('A worker answered with other runs than it was given. Check what else uses this Redis.');
}
