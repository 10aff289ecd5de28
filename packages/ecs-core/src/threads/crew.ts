import { host } from '#thread-host';
import {
  Job,
  type KernelFunction,
  type KernelMail,
  type Mail,
  openBoard,
  reportDeath,
  runChunks,
  State,
  Word,
} from './board.js';
import type { WorkerThread } from './host.js';
import type { Mirrored } from './mirror.js';
import { Spinner } from './spinner.js';

/** About half a millisecond: longer than the gap between two jobs of one step. */
const SPINS = 200_000;
const WAIT_MS = 50;
/**
 * A worker that is killed outright can report nothing, and a waiting thread hears no events. So one that
 * finishes no chunk or turn in this many waits counts as dead. Counting waits, not time, survives a suspended process.
 */
const STALLED_WAITS = 200;

/** One call of a kernel, to be shared out. */
export interface Task {
  readonly memoryId: number;
  readonly moduleId: number;
  readonly kernelIndex: number;
  readonly kernel: KernelFunction;
  /** The first three places are for `from`, `to` and the thread. */
  readonly args: number[];
  readonly count: number;
  readonly grain: number;
  readonly threads: number;
  /** Whether each thread must do its own share, however long it takes to start. */
  readonly strict: boolean;
  /** Chunks run by each thread, to add to. */
  readonly tally: number[];
  /** For a job that is no kernel: what the workers are to run. */
  readonly script?: Mirrored;
}

/** The worker threads. They hold no state of any simulation, so one crew serves all in the process. */
export class Crew {
  private static current: Crew | undefined;
  private readonly board = openBoard();
  private readonly spinner = new Spinner();
  /** By thread, from 1. */
  private readonly workers: { thread: WorkerThread; knows: Set<string> }[] = [];

  static get(): Crew {
    return (Crew.current ??= new Crew());
  }

  /** Starts any workers that are missing, and sends each the memory and module if it lacks them. */
  prepare(threads: number, mail: KernelMail): void {
    const key = `${mail.memoryId} ${mail.moduleId}`;
    for (let thread = 1; thread < threads; thread++) {
      const { knows } = this.worker(thread);
      if (!knows.has(key)) this.send(thread, mail);
      knows.add(key);
    }
  }

  private worker(thread: number): { thread: WorkerThread; knows: Set<string> } {
    const seat = this.board.seats[thread];
    return (this.workers[thread] ??= {
      thread: host.start!(this.board.buffer, thread, (reason) => reportDeath(seat, reason)),
      knows: new Set(),
    });
  }

  private send(thread: number, mail: Mail): void {
    Atomics.add(this.board.seats[thread].words, Word.mailSent, 1);
    this.worker(thread).thread.post(mail);
    this.ring(thread);
  }

  /** Whether no worker is still starting or reading its mail. */
  isSettled(threads: number): boolean {
    for (let thread = 1; thread < threads; thread++) {
      if (!this.hasReadMail(thread) && this.stateOf(thread) !== State.dead) return false;
    }
    return true;
  }

  /** Runs a task on this thread and on the workers that are ready. Returns the largest result of any chunk. */
  run(task: Task): number {
    const { threads, strict, tally } = task;
    const { seats } = this.board;
    this.post(task);
    let result: number;
    try {
      for (let thread = 1; thread < threads; thread++) {
        if (!strict && !this.hasReadMail(thread)) continue;
        if (task.script) this.send(thread, { script: task.script });
        Atomics.compareExchange(seats[thread].words, Word.state, State.idle, State.offered);
        this.ring(thread);
      }
      result = runChunks(this.board, 0, task.kernel, task.args);
      for (let thread = 1; thread < threads; thread++) {
        if (!strict) Atomics.compareExchange(seats[thread].words, Word.state, State.offered, State.idle);
        this.waitFor(thread);
        result = Math.max(result, seats[thread].result[0]);
      }
    } catch (error) {
      this.disband();
      throw error;
    }
    for (let thread = 0; thread < threads; thread++) tally[thread] += seats[thread].words[Word.done];
    return result;
  }

  private post({ memoryId, moduleId, kernelIndex, args, count, grain, threads, strict }: Task): void {
    const { job, seats } = this.board;
    job[Job.memory] = memoryId;
    job[Job.module] = moduleId;
    job[Job.kernel] = kernelIndex;
    job[Job.count] = count;
    job[Job.grain] = grain;
    job[Job.threads] = threads;
    job[Job.steal] = strict ? 0 : 1;
    // With more threads than cores, one that spins only keeps another from working.
    job[Job.spin] = threads > host.cores ? 0 : SPINS;
    job[Job.arity] = args.length - 3;
    for (let k = 3; k < args.length; k++) job[Job.args + k - 3] = args[k];
    const chunks = Math.ceil(count / grain);
    for (let thread = 0; thread < threads; thread++) {
      const { words, result } = seats[thread];
      words[Word.cursor] = Math.ceil((chunks * thread) / threads);
      words[Word.end] = Math.ceil((chunks * (thread + 1)) / threads);
      words[Word.done] = 0;
      result[0] = 0;
    }
  }

  private waitFor(thread: number): void {
    const seat = this.board.seats[thread];
    const { words } = seat;
    const spins = this.board.job[Job.spin];
    for (let waits = 0, done = 0, state; (state = this.stateOf(thread)) !== State.idle;) {
      if (state === State.dead) {
        const reason = new TextDecoder().decode(seat.fault.slice(0, words[Word.faultLength]));
        throw new Error(`Worker thread ${thread} died (${reason}). Run again, or on one thread.`);
      }
      if (this.spinner.sawChange(words, Word.state, state, spins)) continue;
      if (Atomics.wait(words, Word.state, state, WAIT_MS) !== 'timed-out') continue;
      const progress = words[Word.done] + words[Word.pulse];
      waits = progress === done ? waits + 1 : 0;
      done = progress;
      if (waits === STALLED_WAITS) reportDeath(seat, `no answer for ${(waits * WAIT_MS) / 1000} s`);
    }
  }

  private stateOf(thread: number): number {
    return Atomics.load(this.board.seats[thread].words, Word.state);
  }

  private hasReadMail(thread: number): boolean {
    const { words } = this.board.seats[thread];
    return Atomics.load(words, Word.mailRead) === words[Word.mailSent];
  }

  private ring(thread: number): void {
    const { words } = this.board.seats[thread];
    Atomics.add(words, Word.bell, 1);
    Atomics.notify(words, Word.bell);
  }

  /** After a fault the board is in no known state. The next job gets a new crew. */
  private disband(): void {
    for (const worker of this.workers) worker?.thread.stop();
    Crew.current = undefined;
  }
}
