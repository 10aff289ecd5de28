import { Worker } from 'node:worker_threads';
import { InputError } from '@morula/ecs-core';
import { failure, isTurnOver, type Job, type Outcome, type Plan } from '../job.js';

/** What the worker keeps in shared memory: the place in its chunk of the job in hand, and when it began that, by `now`. */
export const Busy = { place: 0, since: 1 } as const;

/** In ms. All threads share this clock, and setting the date does not move it. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export interface LaneData {
  readonly module: string;
  readonly busy: Float64Array;
}

/** Why a worker ended in the middle of a job. */
class Lost extends Error {}

/** One worker thread, which is replaced whenever a run takes it down. */
export class Lane {
  private worker: Worker | undefined;
  private readonly busy = new Float64Array(new SharedArrayBuffer(16));
  private closed = false;

  constructor(
    private readonly module: string,
    private readonly heapMB: number,
    private readonly isolate: boolean,
  ) {}

  async perform(jobs: readonly Job[], plan: Plan): Promise<Outcome[]> {
    const began = performance.now();
    const outcomes: Outcome[] = [];
    let left = jobs;
    while (left.length > 0 && !(outcomes.length > 0 && isTurnOver(plan, began))) {
      const some = await this.attempt(this.isolate ? left.slice(0, 1) : left, plan);
      if (this.isolate) await this.worker?.terminate();
      outcomes.push(...some);
      // The other runs of a lost chunk are done again, and give the same.
      const done = new Set(some.map(({ run }) => run));
      left = left.filter(({ run }) => !done.has(run));
    }
    return outcomes;
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.worker?.terminate();
  }

  /** If the worker is lost, it gives only the failure of the job that was in hand. */
  private async attempt(jobs: readonly Job[], plan: Plan): Promise<Outcome[]> {
    const isNew = this.worker === undefined;
    try {
      return await this.send(jobs, plan);
    } catch (error) {
      if (!(error instanceof Lost) || this.closed) throw error;
      const place = this.busy[Busy.place];
      if (place >= 0)
        return [failure(jobs[place].run, error.message, (now() - this.busy[Busy.since]) / 1000)];
      if (isNew) throw new InputError(`A worker thread could not load the model. ${error.message}`);
      // It died between chunks, of a timer or a promise that a finished run left behind.
      return [];
    }
  }

  private start(): Worker {
    const workerData: LaneData = { module: this.module, busy: this.busy };
    const worker = new Worker(new URL('./lane-worker.js', import.meta.url), {
      workerData,
      resourceLimits: { maxOldGenerationSizeMb: this.heapMB },
      execArgv: [],
      stdout: true,
    });
    // What a model logs must not spoil what the program prints.
    worker.stdout.on('data', (text: Buffer) => process.stderr.write(text));
    worker.on('error', () => {}).once('exit', () => (this.worker = undefined));
    return worker;
  }

  private send(jobs: readonly Job[], plan: Plan): Promise<Outcome[]> {
    if (this.closed) return Promise.reject(new Error('The pool of threads has been closed.'));
    const { busy } = this;
    const { timeout } = plan;
    const worker = (this.worker ??= this.start());
    busy[Busy.place] = -1;
    return new Promise((resolve, reject) => {
      let cause = 'It ended its thread, as process.exit() does.';
      let overdue = -1;
      function watch(): void {
        const place = busy[Busy.place];
        if (overdue >= 0 || place < 0 || place >= jobs.length || now() - busy[Busy.since] <= 1000 * timeout!)
          return;
        overdue = place;
        cause = `It was still running after the timeout of ${timeout} s.`;
        void worker.terminate();
      }
      const timer =
        timeout === undefined ? undefined : setInterval(watch, Math.min(250, Math.max(5, 100 * timeout)));
      const leave = (): void => {
        clearInterval(timer);
        worker.off('message', onMessage).off('error', onError).off('exit', onExit).unref();
      };
      const onMessage = (outcomes: Outcome[]): void => {
        if (overdue >= 0) return;
        leave();
        resolve(outcomes);
      };
      const onError = (error: NodeJS.ErrnoException): void => {
        if (overdue >= 0) return;
        cause =
          error?.code === 'ERR_WORKER_OUT_OF_MEMORY'
            ? `It ran out of memory: its JavaScript objects took more than ${this.heapMB} MB.`
            : String(error?.message ?? error);
      };
      const onExit = (): void => {
        leave();
        busy[Busy.place] = overdue >= 0 ? overdue : Math.min(busy[Busy.place], jobs.length - 1);
        reject(new Lost(cause));
      };
      worker.on('message', onMessage).on('error', onError).on('exit', onExit).ref();
      // oxlint-disable-next-line unicorn/require-post-message-target-origin
      worker.postMessage({ jobs, plan });
    });
  }
}
