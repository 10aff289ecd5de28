// One thread's share of a simultaneous rule. The same code runs on the main thread and on the workers.
import type { CounterRandom } from '../../random/counter.js';
import type { SlotStack } from '../../sets/slot-stack.js';
import type { Compiled, Script } from '../javascript/emit.js';

/** A deposit in the log: the turn's place in the list, the binding of the sink, and its two numbers. */
export const ENTRY = 4;
/** After this many errors in one chunk, the rest is left to the main thread at once. */
const MAX_ERRORS = 4;

/** All that a thread needs, as it is sent to a worker. */
export interface Job {
  readonly script: Pick<Script, 'code' | 'texts'>;
  readonly values: readonly unknown[];
  readonly list: Int32Array | null;
  /** The key of each turn's draws, by slot; without it, the site. */
  readonly ids: Float64Array | null;
  readonly random: CounterRandom;
  readonly runs: number;
  readonly stack: SlotStack;
  /** By place in the list: 1 if the turn was given up. */
  readonly givenUp: Uint8Array;
  /** Each chunk has `room` numbers of the log. The first is where its entries end, and the second whether they overflowed. */
  readonly log: Float64Array;
  readonly room: number;
  readonly grain: number;
}

/** The host of the code for any thread. A turn has no effect but on its own shadows and the log, so it can be taken again. */
export class Share {
  readonly stack: SlotStack;
  private place = 0;
  private start = 0;
  private next = 0;

  /**
   * @param code without it, every turn is given up
   * @param pulse its first number changes with each turn, to show that the thread lives
   */
  constructor(
    private readonly job: Job,
    private readonly code: Compiled | undefined,
    private readonly pulse: Int32Array = new Int32Array(1),
  ) {
    this.stack = job.stack;
    code?.bind(job.values, this);
  }

  seek(me: number): void {
    const { random, runs, ids } = this.job;
    random.seek(runs, ids ? ids[me] : me);
  }

  /** Returns false if there is no room. */
  log(sink: number, place: number, amount: number): boolean {
    const { log, room } = this.job;
    const { next, start } = this;
    if (next + ENTRY > start + room) {
      log[start + 1] = 1;
      return false;
    }
    log[next] = this.place;
    log[next + 1] = sink;
    log[next + 2] = place;
    log[next + 3] = amount;
    this.next = next + ENTRY;
    return true;
  }

  /** Returns 1 if any turn was given up. */
  run(from: number, to: number): number {
    const { list, givenUp, log, room, grain } = this.job;
    const { code, pulse } = this;
    const start = (this.start = (from / grain) * room);
    let any = 0;
    this.next = start + 2;
    log[start + 1] = 0;
    for (let place = from, errors = 0; place < to; place++) {
      const { next } = this;
      let result = 1;
      this.place = pulse[0] = place;
      try {
        if (code && errors < MAX_ERRORS) result = code.turn(list === null ? place : list[place]);
      } catch {
        // The main thread meets the same error again, in the right order, and with handles to describe it.
        errors++;
      }
      givenUp[place] = result;
      any |= result;
      if (result === 1) this.next = next;
    }
    log[start] = this.next;
    return any;
  }
}
