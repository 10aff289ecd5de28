import type { World } from 'bitecs';
import type { Observable } from 'rxjs';
import type { Agent } from '../agents/agent.js';
import { Agents } from '../agents/agents.js';
import type { BirthEvent, DeathEvent, DivisionEvent } from '../agents/streams.js';
import { WorldLink } from '../agents/world.js';
import type { BackendReport, Device } from '../backend/backend.js';
import { type AsyncRunOptions, Driver, refuseSync } from '../backend/driver.js';
import {
  type Columns,
  type Component,
  definitionOf,
  type Required,
  type Term,
  type Values,
} from '../components/component.js';
import { checkFunction, checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Events } from '../events/queue.js';
import { Inspector } from '../invariants/inspector.js';
import type { Invariant } from '../invariants/invariant.js';
import type { Law } from '../invariants/law.js';
import { liveParams } from '../model/live-params.js';
import type { Model } from '../model/model.js';
import { type Params, type ParamValue, type ParamValues, resolveParams } from '../model/params.js';
import type { Random } from '../random/random.js';
import { checkSeed, drawSeed, type Seed } from '../random/seed.js';
import { type Insertion, type Interval, type Item, toTiming } from '../schedule/groups.js';
import type { Context } from '../schedule/system.js';
import { digestOf } from '../state/digest.js';
import { copyData } from '../state/plain-data.js';
import { Clock } from '../time/clock.js';
import { type Duration, toModelTime } from '../time/units.js';
import { EngineInside } from './engine.js';
import type { Engine, Part } from './part.js';
import { Metrics } from './metrics.js';
import { checkSimulationOptions, type ComputeOptions, type SimulationOptions } from './options.js';
import { type MetricsEvent, Runner, type RunOptions, type StepEvent, type StopReason } from './runner.js';
import { checkIsSnapshot, loadState, type Snapshot, viewState } from './snapshot.js';
import { makeStartingState } from './starting-state.js';

/** How to draw something. `morula/view` makes these, and knows what is in each kind. */
export interface Portrayal {
  readonly kind: string;
}

/** One run of a model. It owns all of its state. */
export class Simulation<P extends Params = Params, Parts = unknown> {
  /** Every parameter's value. Assign to a live one to change it. */
  readonly params: ParamValues<P>;
  /** What the model's `setup` returned. */
  readonly parts: Parts;
  /** @internal All that `add` has made, in order. */
  readonly added: unknown[] = [];
  /** @internal */
  readonly portrayals: Portrayal[] = [];
  private readonly engine: Engine;
  private readonly values: Record<string, ParamValue>;
  private readonly compute: ComputeOptions;
  private readonly origin: SimulationOptions;
  private readonly measures: Metrics;
  private readonly populators: ((context: Context) => void)[] = [];
  private readonly runner: Runner;
  private driving: Driver | undefined;
  private link: WorldLink | undefined;

  constructor(
    readonly model: Model<P, Parts>,
    options: SimulationOptions<P>,
  ) {
    const compute = checkSimulationOptions(options);
    const { from, agents, startTime = 0, world } = options;
    if (from !== undefined) checkIsSnapshot(from);
    this.compute = compute;
    this.values = resolveParams(model.params, from?.params ?? options.params ?? {});
    const seed = checkSeed(options.seed ?? from?.seed ?? drawSeed());
    const dt =
      typeof model.dt === 'function' ? model.dt({ ...this.values } as ParamValues<P>) : (model.dt ?? 1);
    const unit = model.timeUnit;
    const start = from?.clock.origin ?? toModelTime('The start time', startTime, unit);
    this.origin = { params: { ...this.values }, startTime: start, agents };
    const engine = new EngineInside(
      this,
      new Clock(start, model.ticks === false ? undefined : toModelTime('dt', dt, unit), unit),
      seed,
      compute,
    );
    this.engine = engine;
    this.runner = new Runner(engine, model);
    this.measures = new Metrics(engine);
    this.params = liveParams(model.params, this.values, engine) as ParamValues<P>;
    try {
      if (world !== undefined) this.link = new WorldLink(engine.store, this, world);
      this.parts = engine.readOnly('in setup, which only declares. Do it in sim.populate()', () =>
        model.setup(this, this.params),
      );
      if (this.parts instanceof Promise)
        throw new InputError("A model's setup cannot be async. Load data before it.");
      engine.phase = 'idle';
      if (from) loadState(engine, model, this.values, from);
      else engine.act(() => makeStartingState(engine, this.populators, agents));
      if (from && options.seed !== undefined) this.reseed(seed);
      engine.schedule.prepare();
      if (options.check) engine.hooks.push((engine.inspector = new Inspector(engine)));
      engine.device = options.backend?.attach(engine);
      for (const watch of engine.watches) watch.begin();
    } catch (error) {
      engine.phase = 'failed';
      this.dispose();
      throw error;
    }
  }

  // Declaring, in a model's setup

  /** Makes a space, a field, a kind of event, a set or a total part of this simulation. */
  add<T>(part: Part<T>): T {
    this.engine.checkSetup('add parts');
    if (typeof part?.attach !== 'function') {
      throw new InputError(`sim.add() takes a part such as a space, a field or an event, not ${show(part)}.`);
    }
    // A system asks for its post, or gives the function that a tick runs.
    const made = part.attach.length > 1 ? undefined : part.attach(this.engine);
    if (part.attach.length > 1 || (typeof made === 'function' && 'name' in part))
      throw new InputError('sim.add() takes a part, and this is a system. Pass it to sim.schedule().');
    this.added.push(made);
    return made as T;
  }

  /** Appends systems, or places them with `before` and `after`. The list is the order of execution. */
  schedule(...items: (Item | Insertion)[]): void {
    this.engine.checkSetup('schedule systems');
    for (const item of items) this.engine.schedule.add(item);
  }

  /** Says how to make the starting state. Several such functions run in order, on one random stream. */
  populate(make: (context: Context) => void): void {
    this.engine.checkSetup('call populate()');
    checkFunction('The argument of populate()', make);
    this.populators.push(make);
  }

  /** Declares metrics: functions that give a number and change nothing. */
  measure(metrics: Readonly<Record<string, () => number | boolean>>): void {
    this.engine.checkSetup('declare metrics');
    this.measures.declare(metrics);
  }

  /** Ends a run as soon as the condition holds. It is tested before each step, and after the last. */
  stopWhen(condition: () => boolean): void {
    this.engine.checkSetup('declare a stop condition');
    checkFunction('A stop condition', condition);
    this.engine.stopConditions.push(condition);
  }

  /** Declares invariants, which the option `check` watches, and laws, which `check` of `morula/testing` tries. Otherwise they cost nothing. */
  assert(...assertions: (Invariant | Law)[]): void {
    this.engine.checkSetup('declare invariants');
    const odd = assertions.findIndex((each) => each?.kind !== 'invariant' && each?.kind !== 'law');
    if (odd >= 0)
      throw new InputError(
        `sim.assert() takes what invariant and law make, such as invariant.finite(), and not ${show(assertions[odd])}.`,
      );
    this.engine.assertions.push(...assertions);
  }

  portray(...portrayals: Portrayal[]): void {
    this.engine.checkSetup('declare a portrayal');
    this.portrayals.push(...portrayals);
  }

  /** State that belongs to no agent: a component on the simulation itself. Its first use must be in setup. */
  state<C extends Component>(component: C): Values<C> {
    const { store } = this.engine;
    const { name } = definitionOf(component);
    const known = store.states.get(name);
    store.catalog.checkSame(known?.$view.kind?.components[0].definition, component);
    if (!known) this.engine.checkSetup(`give the model the state ${name}`);
    return (known ?? store.createState(component)) as Values<C>;
  }

  // Agents

  /** The agents that have all these components and none under `not`. With no terms, all agents. */
  agents<const T extends readonly Term[]>(...terms: T): Agents<Required<T>> {
    return new Agents(this.engine, this.engine.query(terms));
  }

  /** The living agent with this id, or null. */
  agent(id: number): Agent | null {
    return this.agentInSlot(this.engine.store.slots.find(id));
  }

  /** The living agent in this slot, which is its bitECS entity, or null. */
  agentInSlot(slot: number): Agent | null {
    const { store } = this.engine;
    return store.slots.kinds.view[slot] > 0 ? (store.handle(slot) as never) : null;
  }

  /**
   * A component's raw columns, indexed by slot. Writes to them are unchecked. The object stays valid, but its
   * arrays are replaced by any call that can allocate, so read them from it again after a step or a birth.
   */
  columns<C extends Component>(component: C): Columns<C> {
    return this.engine.store.catalog.rawColumns(component) as Columns<C>;
  }

  /** The bitECS world of the agents. Each has its components there, and the simulation itself as a tag. */
  get world(): World {
    this.engine.checkNotDisposed();
    return (this.link ??= new WorldLink(this.engine.store, this)).world;
  }

  // Time

  /** The number of steps done. */
  get steps(): number {
    return this.engine.clock.state.steps;
  }

  get time(): number {
    return this.engine.clock.time;
  }

  /** The length of a tick. It can be set between steps; intervals given as times then keep their length. */
  get dt(): number {
    return this.engine.clock.state.dt;
  }

  set dt(duration: Duration) {
    this.engine.checkIdle();
    this.engine.clock.checkTicks('Setting dt');
    const dt = checkNumber('dt', toModelTime('dt', duration, this.model.timeUnit), { above: 0 });
    this.engine.schedule.retime(dt);
    this.engine.clock.setDt(dt);
  }

  /** Gives a system or stage another interval, from the next step on. */
  setInterval(name: string, interval: Interval): void {
    this.engine.checkIdle();
    this.engine.schedule.setTiming(name, toTiming(interval));
  }

  /** Runs one tick, with the events up to the next. Without ticks it runs the next event, if there is one. */
  step(): void {
    if (this.engine.device) refuseSync('step()');
    this.engine.beginCall();
    this.runner.step();
  }

  /** Runs one system or stage alone, whether or not it is due. The clock stays where it is. */
  runStage(name: string): void {
    if (this.engine.device) refuseSync('runStage()');
    this.engine.schedule.find(name);
    this.engine.beginCall(true);
    this.engine.act(() => this.engine.schedule.run(name));
  }

  /** Steps until told to stop; with no options, to the model's own length, or without ticks to its last event. */
  run(options: RunOptions = {}): StopReason {
    if (this.engine.device) refuseSync('run()');
    this.engine.beginCall();
    return this.runner.run(options);
  }

  /** The same on any back end, and without blocking the thread for long. */
  runAsync(options: AsyncRunOptions = {}): Promise<StopReason | 'interrupted'> {
    return this.engine.inTurn(() => {
      checkOptions('runAsync()', options, ['steps', 'until', 'signal']);
      this.engine.beginCall();
      return this.driver.run(options);
    });
  }

  /** The steps that `run` would take with these options, unless a condition stops it; Infinity if that is not known. */
  stepsLeft(options: RunOptions = {}): number {
    return this.runner.stepsLeft(options);
  }

  /** The pending events, to look at or to cancel. */
  get events(): Events {
    return this.engine.events;
  }

  // Observing

  /** The model's metrics, computed now. */
  metrics(): Record<string, number> {
    this.engine.checkNotDisposed();
    return this.measures.compute();
  }

  /** Emits after each step. Like all the streams, it costs nothing without a subscriber, and ends on `dispose`. */
  get steps$(): Observable<StepEvent> {
    return this.runner.stepped.asObservable();
  }

  /** Emits the metrics after each step. */
  get metrics$(): Observable<MetricsEvent> {
    return this.runner.measured.asObservable();
  }

  /** Emits each new id: spawned, cloned or divided off. Events from inside a step come at its end. */
  get births$(): Observable<BirthEvent> {
    return this.engine.store.streams.births.asObservable();
  }

  /** Emits each removal, but not a mother that gives way to her daughters. */
  get deaths$(): Observable<DeathEvent> {
    return this.engine.store.streams.deaths.asObservable();
  }

  get divisions$(): Observable<DivisionEvent> {
    return this.engine.store.streams.divisions.asObservable();
  }

  // Replay

  get seed(): Seed {
    return this.engine.seed;
  }

  /** The stream of the running system or event; between steps, the simulation's own. A metric cannot draw from it. */
  get random(): Random {
    return this.engine.random;
  }

  /** Gives every system new random streams from here on, and leaves all else as it is. */
  reseed(seed: Seed): void {
    this.engine.checkIdle();
    this.engine.reseed(checkSeed(seed));
  }

  /** A hash of the whole state. Two simulations of a model with one digest go on alike. */
  digest(): string {
    this.engine.checkIdle();
    return digestOf(viewState(this.engine, this.values));
  }

  snapshot(): Snapshot {
    this.engine.checkIdle();
    return copyData('Saved state', viewState(this.engine, this.values));
  }

  /** Goes back to a snapshot of this model. Handles from before count as removed; no hook or stream is told. */
  restore(snapshot: Snapshot): void {
    if (this.engine.phase !== 'failed') this.engine.checkIdle();
    loadState(this.engine, this.model, this.values, snapshot);
    for (const watch of this.engine.watches) watch.begin();
  }

  /** An independent copy. With a seed, its future differs. It lives in no bitECS world and on no GPU, unless it is given one. */
  fork(options: ComputeOptions & { readonly seed?: Seed } = {}): Simulation<P, Parts> {
    this.engine.checkIdle();
    return new Simulation(this.model, {
      ...this.compute,
      ...options,
      from: viewState(this.engine, this.values),
    });
  }

  /** Goes back to step 0 and the parameters that it began with, on the present seed or another. */
  reset(seed: Seed = this.seed): void {
    const fresh = new Simulation<Params>(this.model, { ...this.compute, ...this.origin, threads: 1, seed });
    try {
      this.restore(viewState(fresh.engine, fresh.values));
    } finally {
      fresh.dispose();
    }
  }

  // Back ends. On the CPU the state is always at hand, so these work there too.

  get backend(): BackendReport {
    return this.engine.device?.report() ?? { name: 'cpu' };
  }

  /** Loads the state onto the GPU now, and not at the next step. */
  upload(): Promise<void> {
    return this.copy((device) => device.upload());
  }

  /** Brings all the state back from the GPU. It can then be read, changed and saved until the next step. */
  download(): Promise<void> {
    return this.copy((device) => device.download());
  }

  /** Gives what a function gives, once the state that it reads is back from the GPU. It must change nothing, since it may be called several times. */
  read<T>(look: () => T): Promise<T> {
    return this.engine.inTurn(() => {
      checkFunction('The argument of read()', look);
      this.engine.checkNotDisposed();
      return this.driver.read(
        () => this.engine.readOnly('in read(). For that, await sim.download() first', look),
        look,
      );
    });
  }

  private copy(work: (device: Device) => Promise<void>): Promise<void> {
    return this.engine.inTurn(() => {
      const { engine } = this;
      engine.checkIdle();
      return engine.device && work(engine.device);
    });
  }

  private get driver(): Driver {
    return (this.driving ??= new Driver(this.engine, this.runner, this.engine.device));
  }

  // Threads and memory

  /** The most threads that it uses. */
  get threads(): number {
    return this.engine.kernels.threads;
  }

  /** How many chunks of shared work each thread has done, this thread first. */
  get chunksByThread(): number[] {
    return [...this.engine.kernels.tally];
  }

  /** Resolves once the workers have started. Steps need not wait for that: they use the threads that are there. */
  ready(): Promise<void> {
    return this.engine.kernels.workersStarted();
  }

  /** Gives back its memory, leaves its world and ends its streams. Raw arrays from it must not be used after. */
  dispose(): void {
    const { engine } = this;
    if (engine.phase === 'disposed') return;
    if (engine.phase !== 'failed') this.engine.checkIdle();
    engine.phase = 'disposed';
    engine.device?.dispose();
    this.link?.close();
    engine.store.close();
    engine.store.streams.complete();
    this.runner.stepped.complete();
    this.runner.measured.complete();
    engine.memory.release();
    for (const close of engine.onDispose) close();
  }
}

/** The inside of a simulation, for code that reads it whole. */
export function engineOf(sim: Simulation): Engine {
  return sim['engine'];
}

/** Starts a simulation of a model: runs its setup, and makes its starting state or loads a snapshot. */
export function simulate<P extends Params, Parts>(
  model: Model<P, Parts>,
  options: SimulationOptions<P> = {},
): Simulation<P, Parts> {
  if (typeof model?.setup !== 'function' || !model.params) {
    throw new InputError(`simulate() takes a model, made by model(), but got ${show(model)}.`);
  }
  return new Simulation(model, options);
}
