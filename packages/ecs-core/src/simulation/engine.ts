import type { Column } from '../agents/column.js';
import { type Handle, listOf } from '../agents/handle.js';
import type { DepositSink } from '../agents/isolation.js';
import type { Guard, Tracker } from '../agents/kind.js';
import { Query } from '../agents/query.js';
import { Store } from '../agents/store.js';
import type { Device } from '../backend/backend.js';
import { type Component, Field, type Term } from '../components/component.js';
import { InputError } from '../errors/errors.js';
import { EventQueue } from '../events/queue.js';
import type { Inspector } from '../invariants/inspector.js';
import type { Invariant } from '../invariants/invariant.js';
import type { Law } from '../invariants/law.js';
import { type ArrayType, type Block, Memory, type NumberArray } from '../memory/memory.js';
import type { Random } from '../random/random.js';
import type { Seed } from '../random/seed.js';
import { SequentialRandom } from '../random/sequential.js';
import { Schedule } from '../schedule/schedule.js';
import { AgentSet } from '../sets/agent-set.js';
import { SlotStack } from '../sets/slot-stack.js';
import { KernelRunner } from '../threads/kernels.js';
import type { Clock } from '../time/clock.js';
import type { ComputeOptions } from './options.js';
import type { Engine, Stateful } from './part.js';
import type { Simulation } from './simulation.js';
import { type Snapshot, viewState } from './snapshot.js';
import type { Placement } from './starting-state.js';
import type { Watch } from './watch.js';

/** State that changes between events, and is worked out only when the model or its user can look. */
export interface Process {
  /** Brings its agents' fields to the present time. No result may depend on whether it is called. */
  catchUp(): void;
  /** Deals with what others have done to them since. It may schedule an event, and change nothing else. */
  notice(): void;
}

/** Why a run cannot go on, and what to do about it. */
export interface Halt {
  readonly reason: 'extinct' | 'limit';
  readonly note: string;
}

/** Told the name of each system and event that runs. It must change nothing. */
export interface SystemHook {
  before?(system: string): void;
  after?(system: string): void;
}

export type Phase = 'setup' | 'idle' | 'running' | 'waiting' | 'failed' | 'disposed';

const UNUSABLE = {
  setup: 'The simulation is still in its setup, which only declares.',
  running: 'A system or populate() is running. Do this between steps.',
  waiting: 'The simulation is stepping or copying. Await that first.',
  failed: 'An error left the simulation part-way through a step. Restore a snapshot, or reset it.',
  disposed: 'The simulation has been disposed.',
};

const OWN_STREAM = 'the starting state';

/** A column of the table of agents that is no field, such as a coordinate on a grid. */
export interface ExtraColumn {
  readonly name: string;
  readonly type: 'integer' | 'text';
  /** Null for an agent that has none. */
  valueAt(slot: number): number | string | null;
  /** The same for all the columns of a space. */
  readonly placement: Placement;
}

/** The inside of a simulation, for morula's own spaces and systems. `Engine` is the share of it that users see. */
export class EngineInside {
  phase: Phase = 'setup';
  readonly rules: 'compiled' | 'plain';
  readonly memory: Memory;
  readonly kernels: KernelRunner;
  readonly store: Store;
  readonly schedule = new Schedule(this);
  readonly kept = new Map<string, Stateful>();
  readonly extraColumns: ExtraColumn[] = [];
  readonly processes: Process[] = [];
  readonly watches: Watch[] = [];
  readonly stopConditions: (() => boolean)[] = [];
  readonly assertions: (Invariant | Law)[] = [];
  readonly hooks: SystemHook[] = [];
  readonly metricNames: string[] = [];
  readonly onDispose: (() => void)[] = [];
  /** Each is asked before every step. */
  readonly halts: (() => Halt | undefined)[] = [];
  readonly events: EventQueue;
  readonly stack = new SlotStack();
  /** The stream of `populate`, and of calls between steps. */
  readonly ownStream: SequentialRandom;
  /** The stream of whatever is running. */
  stream: Random;
  /** Rises whenever a system, a metric or a call that steps begins: a user may have written to raw arrays before. */
  turns = 0;
  /** Rises whenever a call that steps begins. */
  calls = 0;
  /** Rises whenever a snapshot replaces the state. */
  loads = 0;
  /** While a formula is evaluated, the time of its stage; else NaN. */
  stageTime = NaN;
  /** With the option `check`. */
  inspector: Inspector | undefined = undefined;
  /** For a test of laws: changes the order of a plain, sequential rule's turns. Each turn then has draws of its own. */
  reorder: ((turns: Int32Array) => void) | undefined = undefined;
  /** For a test of laws: how many times wider than usual the bins of searches are. */
  binScale = 1;
  /** Where its systems run, unless that is the CPU. */
  device: Device | undefined = undefined;
  private readonly queries = new Map<string, Query>();
  private lastCall: Promise<unknown> | undefined = undefined;

  constructor(
    readonly sim: Simulation,
    readonly clock: Clock,
    public seed: Seed,
    {
      threads,
      forceThreads,
      memoryLimitMB,
      rules,
    }: Required<Omit<ComputeOptions, 'world' | 'backend' | 'check'>>,
  ) {
    this.rules = rules;
    const share = forceThreads ? 'always' : threads > 1 ? 'when large' : 'never';
    this.memory = new Memory({ limitMB: memoryLimitMB, share, onShared: () => this.kernels.startWorkers() });
    this.kernels = new KernelRunner(this.memory, threads, forceThreads);
    this.store = new Store(this.memory);
    this.store.streams.clock = clock;
    this.events = new EventQueue(this);
    this.stream = this.ownStream = new SequentialRandom(seed, OWN_STREAM);
  }

  get random(): Random {
    this.store.checkOpen('draw random numbers');
    return this.stream;
  }

  get halt(): Halt | undefined {
    let halt: Halt | undefined;
    for (let k = 0; k < this.halts.length && !halt; k++) halt = this.halts[k]();
    return halt;
  }

  /** The state in views of the live arrays, even between two systems. */
  viewState(): Snapshot {
    this.catchUp();
    return viewState(this, { ...this.sim.params });
  }

  /** At the start of each call that steps. */
  beginCall(isStage = false): void {
    this.turns++;
    this.calls++;
    if (!this.inspector) return;
    this.checkIdle();
    this.inspector.begin(isStage);
  }

  catchUp(): void {
    for (let k = 0; k < this.processes.length; k++) this.processes[k].catchUp();
  }

  notice(): void {
    for (let k = 0; k < this.processes.length; k++) this.processes[k].notice();
  }

  reseed(seed: Seed): void {
    this.seed = seed;
    this.ownStream.load(new SequentialRandom(seed, OWN_STREAM).save());
    this.schedule.reseed(seed);
  }

  takeAgents<C extends Component>(start: number): AgentSet<C> {
    const { store, stack } = this;
    const { items, top } = stack;
    const handles = listOf(top - start);
    for (let k = start; k < top; k++) handles[k - start] = store.handle(items[k]);
    stack.top = start;
    return new AgentSet(this, handles);
  }

  perSlot<A extends NumberArray>(purpose: string, type: ArrayType<A>): Block<A> {
    const { slots } = this.store;
    const block = this.memory.allocate(purpose, type, slots.capacity);
    slots.extras.push(block);
    return block;
  }

  track(terms: readonly Term[], tracker: Tracker): void {
    this.checkSetup('track agents');
    this.store.catalog.track(this.store.catalog.filter(terms), tracker);
  }

  query(terms: readonly Term[]): Query {
    const filter = this.store.catalog.filter(terms);
    const { name } = filter;
    let query = this.queries.get(name);
    if (!query) this.queries.set(name, (query = new Query(this.store, filter)));
    return query;
  }

  columnOf({ owner, name }: Field): Column {
    return this.store.catalog.declare(owner).columns.find((column) => column.name === name)!;
  }

  /** The column of a double-precision field, for a kernel. */
  column(field: Field<number, Float64Array>): Block<Float64Array> {
    if (!(field instanceof Field) || field.layout.type !== 'f64') {
      throw new InputError(`Expected a field of type f64, such as Cell.volume.`);
    }
    return this.columnOf(field).block as Block<Float64Array>;
  }

  /** The column of a field of what `sim.state` gave. */
  stateColumn(state: object, name: string): Column {
    return (state as Handle).$view.kind!.member(name).column;
  }

  /** Gives every agent that matches these components too, now and whenever one comes to match. */
  require(terms: readonly Term[], ...components: Component[]): void {
    this.checkSetup('require components');
    const { catalog } = this.store;
    for (const component of components) catalog.require(catalog.filter(terms), component);
  }

  /**
   * Passes every value that a matching agent gets for a field through `guard`, which may change or refuse it.
   * @param owner what to call the guards' owners in an error, in the plural
   */
  guard(terms: readonly Term[], field: Field<number>, owner: string, guard: Guard): void {
    this.checkSetup('guard a field');
    this.store.catalog.guard(this.store.catalog.filter(terms), field.name, owner, guard);
  }

  unusedName(noun: string): string {
    let name = noun;
    for (let copy = 2; this.kept.has(name); copy++) name = `${noun} #${copy}`;
    return name;
  }

  keep<S>(name: string, state: Stateful<S>): void {
    this.checkSetup('add state');
    if (this.kept.has(name))
      throw new InputError(`The model already has a ${name}. Give this one another name.`);
    this.kept.set(name, state);
  }

  deposit(action: string, sink: DepositSink, place: number, amount: number): void {
    const { store } = this;
    store.checkOpen(action);
    if (store.isolation.active) store.isolation.later(sink, place, amount);
    else sink.settle(place, amount);
  }

  /** Throws in setup, in a metric and in a simultaneous rule, where shared state may not be overwritten. */
  checkUnlocked(action: string): void {
    const { lockedBy } = this.store;
    if (lockedBy !== undefined) throw new InputError(`Cannot ${action} ${lockedBy}.`);
  }

  checkSetup(action: string): void {
    if (this.phase !== 'setup')
      throw new InputError(`Only a model's setup can ${action}, so that a restore does too.`);
  }

  /** Throws if another simulation made the space or field, whose arrays would then be the wrong ones. */
  checkOwns(what: string, part: { readonly engine: Engine }): void {
    if (part?.engine !== this)
      throw new InputError(`${what} must be one that sim.add() returned in this model's setup.`);
  }

  checkIdle(): void {
    if (this.phase !== 'idle') throw new InputError(UNUSABLE[this.phase]);
    this.checkUnlocked('step, save or change the simulation');
  }

  checkNotDisposed(): void {
    if (this.phase === 'disposed') throw new InputError(UNUSABLE.disposed);
  }

  /** Runs code of the model that changes the state. If it throws, the state is no longer one to go on from. */
  act(change: () => void): void {
    this.beginAct();
    let done = false;
    try {
      change();
      done = true;
    } finally {
      this.endAct(done);
    }
  }

  async actAsync(change: () => Promise<void>): Promise<void> {
    this.beginAct();
    let done = false;
    try {
      await change();
      done = true;
    } finally {
      this.endAct(done);
    }
  }

  /** Asynchronous calls take turns, in the order in which they were made. */
  inTurn<T>(work: () => Promise<T> | T): Promise<T> {
    const result = Promise.resolve(this.lastCall).then(work);
    this.lastCall = result.catch(() => {});
    return result;
  }

  /** Waits in the middle of a call. Other code runs meanwhile, and may look but not touch. */
  async waitFor<T>(promise: Promise<T>): Promise<T> {
    const { store, phase } = this;
    const { running } = store;
    this.phase = 'waiting';
    store.running = false;
    store.lock('while the simulation is stepping or copying. Await that first');
    try {
      return await promise;
    } finally {
      store.lock(undefined);
      store.running = running;
      this.phase = phase;
    }
  }

  private beginAct(): void {
    const { store } = this;
    this.checkIdle();
    this.phase = 'running';
    store.running = store.streams.holding = true;
  }

  private endAct(done: boolean): void {
    const { store } = this;
    this.phase = done ? 'idle' : 'failed';
    store.running = false;
    store.streams.flush(done);
  }

  /** Runs code of the model that may look and not touch. */
  readOnly<T>(reason: string, look: () => T): T {
    const { store } = this;
    const { lockedBy, running } = store;
    store.running = true;
    if (lockedBy === undefined) store.lock(reason);
    try {
      return look();
    } finally {
      store.running = running;
      if (lockedBy === undefined) store.lock(undefined);
    }
  }
}
