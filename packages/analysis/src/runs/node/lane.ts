import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { InputError } from '@morula/ecs-core';
import { failure, isTurnOver, type Job, type Outcome, type Plan } from '../job.js';
import { type Chunk, type LaneSettings, outOfMemory, type Reply } from './lane-protocol.js';

/** How much of the end of a host's standard error is kept, to tell why it died. */
const LAST_WORDS = 16_000;

/**
 * One worker thread, which is replaced whenever a run takes it down. It lives in a process of its own, because V8 aborts
 * the whole process when a single array outgrows a thread's heap.
 */
export class Lane {
  private host: ChildProcess | undefined;
  private lastWords = '';
  private closed = false;

  constructor(private readonly settings: LaneSettings) {}

  async perform(jobs: readonly Job[], plan: Plan): Promise<Outcome[]> {
    const began = performance.now();
    const outcomes: Outcome[] = [];
    let left = jobs;
    // After a crash the jobs go one by one, and only one that crashes again has failed: the cause may have lain outside.
    let searching = false;
    while (left.length > 0 && (searching || outcomes.length === 0 || !isTurnOver(plan, began))) {
      const sentAt = performance.now();
      const reply = await this.send({
        jobs: searching || this.settings.isolate ? left.slice(0, 1) : left,
        plan,
      });
      let some: Outcome[] = [];
      if (typeof reply === 'string') {
        if (searching) some = [failure(left[0].run, reply, (performance.now() - sentAt) / 1000)];
        searching = !searching;
      } else if (Array.isArray(reply)) some = reply;
      else if (reply.place >= 0) some = [failure(left[reply.place].run, reply.cause, reply.seconds)];
      // An older thread that ends between chunks has died of a timer or a promise that a finished run left behind.
      else if (reply.wasNew) throw new InputError(`A worker thread could not load the model. ${reply.cause}`);
      outcomes.push(...some);
      // The other runs of a lost chunk are done again, and give the same.
      const done = new Set(some.map(({ run }) => run));
      left = left.filter(({ run }) => !done.has(run));
    }
    return outcomes;
  }

  async close(): Promise<void> {
    this.closed = true;
    if (!this.host) return;
    hold(this.host, 'ref');
    this.host.kill('SIGKILL');
    await once(this.host, 'close');
  }

  private start(): ChildProcess {
    const host = fork(new URL('./lane-host.js', import.meta.url), [JSON.stringify(this.settings)], {
      execArgv: [],
      serialization: 'advanced',
      // What a model logs must not spoil what the program prints.
      stdio: ['ignore', 2, 'pipe', 'ipc'],
    });
    this.lastWords = '';
    host.stderr?.on('data', (text: Buffer) => {
      process.stderr.write(text);
      this.lastWords = (this.lastWords + text.toString()).slice(-LAST_WORDS);
    });
    return host.on('error', () => {}).once('close', () => (this.host = undefined));
  }

  /** Gives the host's reply, or the cause if it has crashed. */
  private async send(chunk: Chunk): Promise<Reply | string> {
    this.checkOpen();
    const host = (this.host ??= this.start());
    if (host.pid === undefined) throw new Error('The system refused to start a worker. Try fewer of them.');
    host.send(chunk);
    hold(host, 'ref');
    const reply = await new Promise<Reply | string>((resolve) => {
      function leave(result: Reply | string): void {
        host.off('message', leave).off('close', onClose);
        resolve(result);
      }
      const onClose = (status: number | null, signal: string | null): void =>
        leave(
          /out of memory|invalid (array length|size|table size)/i.test(this.lastWords)
            ? outOfMemory(this.settings.heapMB)
            : `Its process ended with ${signal ?? `status ${status}`}${signal === 'SIGKILL' ? ', as when the machine runs out of memory' : ''}.`,
        );
      host.on('message', leave).on('close', onClose);
    });
    this.checkOpen();
    hold(host, 'unref');
    return reply;
  }

  private checkOpen(): void {
    if (this.closed) throw new Error('The pool of threads has been closed.');
  }
}

/** An idle host must not keep the program alive. */
function hold(host: ChildProcess, how: 'ref' | 'unref'): void {
  for (const handle of [host, host.channel, host.stderr as Socket | null]) handle?.[how]();
}
