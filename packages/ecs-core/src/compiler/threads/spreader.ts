import type { Column } from '../../agents/column.js';
import type { DepositSink } from '../../agents/isolation.js';
import { LimitError } from '../../errors/errors.js';
import type { Block } from '../../memory/memory.js';
import type { CounterRandom } from '../../random/counter.js';
import type { Post } from '../../schedule/system.js';
import type { Engine } from '../../simulation/part.js';
import { canMirror, mirror } from '../../threads/mirror.js';
import type { Compiled, Script } from '../javascript/emit.js';
import { instantiate } from '../javascript/instantiate.js';
import type { Program, Surroundings } from '../program.js';
import { ENTRY, type Job, Share } from './share.js';

/** Sending a job to the workers takes some tenths of a millisecond. */
const SPLIT_FROM_MS = 1.5;
/** For its first job a worker must load code, and cannot help with kernels meanwhile. So a rule must have shown this much work. */
const START_FROM_MS = 100;
/** The time of a turn, until one has been measured. */
const GUESS_MS = 1e-4;
/** A chunk has this many turns, or as few as take this long. */
const GRAIN = 256;
const CHUNK_MS = 1;
const MAX_DEPOSITS = 64;
/** How many runs stay on one thread, after one whose turns mostly came back to it. */
const REST = 20;

/** Shares out a simultaneous rule among the threads, when that pays. No result depends on whether it does. */
export class Spreader {
  private current: { readonly script: Script; readonly code: Compiled } | undefined;
  private readonly givenUp: Block<Uint8Array>;
  private readonly log: Block<Float64Array>;
  private readonly list: Block<Int32Array>;
  /** The room in the log for each turn. */
  private deposits = 0;
  private turnMs = GUESS_MS;
  private startedAt = 0;
  private resting = 0;
  private workMs = 0;

  constructor(
    private readonly engine: Engine,
    private readonly post: Post,
    private readonly surroundings: Surroundings,
    private readonly script: () => Script,
  ) {
    const purpose = `the threads of rule '${post.name}'`;
    this.givenUp = engine.memory.allocate(purpose, Uint8Array);
    this.log = engine.memory.allocate(purpose, Float64Array);
    this.list = engine.memory.allocate(purpose, Int32Array);
  }

  ranAlone(count: number): void {
    if (count > 0) this.turnMs = (performance.now() - this.startedAt) / count;
  }

  /**
   * Returns false, with nothing done, if the rule is better run on this thread alone.
   * @param alone the code for the main thread
   * @param values its bindings, which are kept current while memory moves
   */
  run(
    program: Program,
    alone: Compiled,
    values: readonly unknown[],
    list: Int32Array | null,
    count: number,
  ): boolean {
    const { engine } = this;
    const { strict, threads } = engine.kernels;
    this.startedAt = performance.now();
    this.workMs += count * this.turnMs;
    const pays = count * this.turnMs >= SPLIT_FROM_MS && this.workMs >= START_FROM_MS;
    if (count < 2 || (!strict && (!pays || this.resting-- > 0))) return false;
    const script = this.script();
    if (this.current?.script !== script) {
      this.current = { script, code: instantiate(script) };
      this.deposits = script.code.split('host.log(').length - 1;
    }
    const grain = Math.max(1, Math.min(GRAIN, Math.floor(strict ? count / threads : CHUNK_MS / this.turnMs)));
    const room = 2 + grain * ENTRY * this.deposits;
    if (!this.makeRoom(count, list !== null, Math.ceil(count / grain) * room)) return false;
    if (list) this.list.view.set(list.subarray(0, count));

    const job: Job = {
      script: { code: script.code, texts: script.texts },
      values: values.map((value, k) => (script.uses.includes(k) && canMirror(value) ? value : undefined)),
      list: list && this.list.view,
      ids: this.surroundings.query ? engine.store.slots.ids.view : null,
      random: this.post.randomFor(0) as CounterRandom,
      runs: this.post.runs,
      stack: engine.stack,
      givenUp: this.givenUp.view,
      log: this.log.view,
      room,
      grain,
    };
    const share = new Share(job, this.current.code);
    const anyGivenUp =
      engine.kernels.runScript(mirror(job), count, grain, (from, to) => share.run(from, to)) > 0;
    this.turnMs = (threads * (performance.now() - this.startedAt)) / count;
    const again = this.collect(program, alone, values, list, count, grain, room, anyGivenUp);
    if (again > count / 2) this.resting = REST;
    return true;
  }

  /** Returns false if the memory is not to be had, which is no error, since one thread needs none of it. */
  private makeRoom(count: number, listed: boolean, logLength: number): boolean {
    const { memory, kernels } = this.engine;
    if (!memory.hasRoom(2 * (5 * count + 8 * Math.max(0, logLength - this.log.view.length)))) return false;
    try {
      this.givenUp.ensure(count);
      if (listed) this.list.ensure(count);
      this.log.ensure(logLength);
      return kernels.share();
    } catch (error) {
      if (error instanceof LimitError) return false;
      throw error;
    }
  }

  /** Goes through the turns in order: hands on the deposits of those that are done, and takes the others again. Returns their number. */
  private collect(
    program: Program,
    alone: Compiled,
    values: readonly unknown[],
    list: Int32Array | null,
    count: number,
    grain: number,
    room: number,
    anyGivenUp: boolean,
  ): number {
    const { isolation } = this.engine.store;
    const columns = program.written.map((column) => column(this.surroundings) as Column);
    let again = 0;
    let overflowed = false;
    for (let from = 0, start = 0; from < count; from += grain, start += room) {
      const end = this.log.view[start];
      overflowed ||= this.log.view[start + 1] === 1;
      if (!anyGivenUp && end === start + 2) continue;
      for (let place = from, entry = start + 2; place < Math.min(from + grain, count); place++) {
        // A turn that is taken again may move the memory.
        for (const log = this.log.view; entry < end && log[entry] === place; entry += ENTRY) {
          isolation.later(values[log[entry + 1]] as DepositSink, log[entry + 2], log[entry + 3]);
        }
        if (this.givenUp.view[place] === 0) continue;
        const me = list ? list[place] : place;
        for (const column of columns) column.put(column.shadow!, me, column.load(column.cells, me));
        alone.pass(list, place, place + 1);
        again++;
      }
    }
    if (!overflowed || this.deposits >= MAX_DEPOSITS) return again;
    this.deposits *= 2;
    return 0;
  }
}
