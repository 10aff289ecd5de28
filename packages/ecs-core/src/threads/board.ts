// The shared memory through which the main thread and the workers meet. Thread 0 is the main thread.

import type { Mirrored } from './mirror.js';

export const MAX_THREADS = 256;
export const MAX_ARGUMENTS = 40;

/** A worker's state. Only the main thread makes or withdraws an offer, and only the worker takes it. */
export const State = { idle: 0, offered: 1, working: 2, dead: 3 } as const;

/** A thread's words. `cursor` and `end` bound its share of the job's chunks; `done` counts those it ran, and `pulse` the turns of a rule. */
export const Word = {
  state: 0,
  bell: 1,
  mailSent: 2,
  mailRead: 3,
  done: 4,
  faultLength: 5,
  pulse: 6,
  cursor: 16,
  end: 17,
} as const;

/** The job's numbers. Its kernel's arguments follow them. */
export const Job = {
  memory: 0,
  module: 1,
  kernel: 2,
  count: 3,
  grain: 4,
  threads: 5,
  steal: 6,
  spin: 7,
  arity: 8,
  args: 9,
} as const;

const SEAT_BYTES = 512;
const RESULT_AT = 32;
const FAULT_AT = 128;

/** One thread's part of the board. */
export interface Seat {
  readonly words: Int32Array;
  readonly result: Float64Array;
  /** The text of the error that it died of. */
  readonly fault: Uint8Array;
}

export interface Board {
  readonly buffer: SharedArrayBuffer;
  readonly job: Float64Array;
  readonly seats: readonly Seat[];
}

export function openBoard(buffer = new SharedArrayBuffer(SEAT_BYTES * (MAX_THREADS + 1))): Board {
  return {
    buffer,
    job: new Float64Array(buffer, SEAT_BYTES * MAX_THREADS, Job.args + MAX_ARGUMENTS),
    seats: Array.from({ length: MAX_THREADS }, (_, thread) => ({
      words: new Int32Array(buffer, SEAT_BYTES * thread, FAULT_AT / 4),
      result: new Float64Array(buffer, SEAT_BYTES * thread + RESULT_AT, 1),
      fault: new Uint8Array(buffer, SEAT_BYTES * thread + FAULT_AT, SEAT_BYTES - FAULT_AT),
    })),
  };
}

/** Marks a worker as dead, and wakes the main thread if that is waiting for it. */
export function reportDeath(seat: Seat, reason: string): void {
  if (Atomics.load(seat.words, Word.state) === State.dead) return;
  const text = new TextEncoder().encode(reason).subarray(0, seat.fault.length);
  seat.fault.set(text);
  seat.words[Word.faultLength] = text.length;
  Atomics.store(seat.words, Word.state, State.dead);
  Atomics.notify(seat.words, Word.state);
}

/** The module of a job that is the script last sent, rather than a kernel. */
export const SCRIPT = -1;

/** What a worker needs for a job, and cannot get through shared memory. */
export type Mail = KernelMail | { readonly script: Mirrored };

export interface KernelMail {
  readonly memoryId: number;
  readonly memory: WebAssembly.Memory;
  readonly moduleId: number;
  readonly module: WebAssembly.Module;
  readonly kernelNames: readonly string[];
  /** The memories that still exist. A worker lets go of all others. */
  readonly keep: readonly number[];
}

/** A kernel does the items from `from` up to `to`. `args` starts with those two and the thread's number. */
export type KernelFunction = (...args: number[]) => number;

/** Runs chunks until none is left: first the thread's own share, which its cache knows, then the others'. */
export function runChunks(
  { job, seats }: Board,
  thread: number,
  kernel: KernelFunction,
  args: number[],
): number {
  const threads = job[Job.threads];
  const shares = job[Job.steal] ? threads : 1;
  let result = 0;
  args[2] = thread;
  for (let k = 0; k < shares; k++) {
    const { words } = seats[(thread + k) % threads];
    for (let chunk; (chunk = Atomics.add(words, Word.cursor, 1)) < words[Word.end];) {
      args[0] = chunk * job[Job.grain];
      args[1] = Math.min(args[0] + job[Job.grain], job[Job.count]);
      result = Math.max(result, kernel(...args));
      seats[thread].words[Word.done]++;
    }
  }
  return result;
}
