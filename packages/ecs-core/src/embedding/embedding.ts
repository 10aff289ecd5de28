import type { Field, Required, Term } from '../components/component.js';
import { checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/part.js';
import type { Runner, RunOptions, StopReason } from '../simulation/runner.js';
import { engineOf, Simulation } from '../simulation/simulation.js';
import { type Duration, toModelTime } from '../time/units.js';
import { InputQueue, type LoggedInput } from './inputs.js';
import { Interpolated, type InterpolateOptions, Past } from './interpolated.js';
import { LiveColumns } from './live-columns.js';

/** For `embed`. Seconds are of real time. */
export interface EmbedOptions<I> {
  /** Steps to a second of real time; without ticks, events. Give this or `timePerSecond`. */
  readonly stepsPerSecond?: number;
  /** Model time to a second of real time. */
  readonly timePerSecond?: Duration;
  /** The most seconds that one `advance` makes up for. The default is 0.25. */
  readonly maxCatchUp?: number;
  /** A time or a condition at which to stop, besides the model's own conditions. */
  readonly until?: RunOptions['until'];
  /** Applies what was given to `send`. It runs between steps. */
  readonly onInput?: (input: I) => void;
}

const SECONDS = { min: 0 };
/** In steps. Ten frames of 0.1 s must make a second, though their sum falls short. */
const ROUNDING = 1e-9;

/** A simulation that keeps pace with a host's frames. */
export class Embedding<I = never> {
  /** Why it went no further in the last `advance`, if it could not. */
  stopped: StopReason | undefined;
  /** The real time that was dropped, in all, because frames were longer than `maxCatchUp`. */
  lostSeconds = 0;
  /** While true, `advance` applies inputs and takes no step. The time that passes is not made up for. */
  paused = false;
  private readonly engine: Engine;
  private readonly runner: Runner;
  private readonly inputs: InputQueue<I>;
  private readonly past: Past;
  private readonly watched: { announce(): boolean }[] = [];
  /** Steps or model time, for each second. */
  private readonly rate: number;
  private readonly inSteps: boolean;
  private readonly maxCatchUp: number;
  private readonly until: RunOptions['until'];
  private readonly endTime: number;
  private readonly goal = { steps: Infinity, time: Infinity };
  /** Steps that real time has paid for, and that have not been taken. */
  private owed = 0;
  private loads: number;
  private advancing = false;

  constructor(
    private readonly sim: Simulation,
    options: EmbedOptions<I>,
  ) {
    checkOptions('embed()', options, ['stepsPerSecond', 'timePerSecond', 'maxCatchUp', 'until', 'onInput']);
    const { stepsPerSecond, timePerSecond, maxCatchUp = 0.25, until, onInput } = options;
    const engine = (this.engine = engineOf(sim));
    engine.checkIdle();
    if (engine.device) {
      throw new InputError(
        'A GPU steps asynchronously, and advance() cannot wait for it. Leave out the option backend, ' +
          'or in each frame await sim.runAsync({ steps }) and draw from sim.read().',
      );
    }
    if ((stepsPerSecond === undefined) === (timePerSecond === undefined))
      throw new InputError('embed() needs one pace: give either stepsPerSecond or timePerSecond.');
    this.inSteps = timePerSecond === undefined;
    this.rate =
      timePerSecond === undefined
        ? checkNumber('stepsPerSecond', stepsPerSecond, { above: 0 })
        : checkNumber('timePerSecond', toModelTime('timePerSecond', timePerSecond, engine.clock.unit), {
            above: 0,
          });
    this.maxCatchUp = checkNumber('maxCatchUp', maxCatchUp, { above: 0 });
    this.runner = sim['runner'];
    this.until = until;
    this.endTime = until === undefined ? Infinity : this.runner.goalOf({ until }).time;
    this.inputs = new InputQueue(sim, onInput);
    this.past = new Past(engine);
    this.loads = engine.loads;
  }

  /** How far real time is from the last step to the next, from 0 to 1. */
  get fraction(): number {
    return this.past.fraction;
  }

  /** The inputs applied so far, for `replay`. A restore or reset begins a new log. */
  get log(): LoggedInput<I>[] {
    return this.inputs.log;
  }

  /** Queues a copy of some plain data for `onInput`, which gets it before the next step. */
  send(input: I): void {
    this.engine.checkNotDisposed();
    this.inputs.add(input);
  }

  /** Takes the steps that are due after this much more real time, and returns how many those were. */
  advance(elapsedSeconds: number): number {
    const { engine } = this;
    checkNumber('The elapsed time in seconds', elapsedSeconds, SECONDS);
    engine.checkIdle();
    if (this.advancing) throw new InputError('advance() is already running. Call it once in each frame.');
    this.advancing = true;
    try {
      engine.notice();
      this.applyInputs();
      const seconds = this.paused ? 0 : Math.min(elapsedSeconds, this.maxCatchUp);
      const steps = this.inSteps || engine.clock.ticks ? this.takeSteps(seconds) : this.passTime(seconds);
      if (!this.paused && !this.stopped) this.lostSeconds += elapsedSeconds - seconds;
      this.announce();
      return steps;
    } finally {
      this.advancing = false;
    }
  }

  /** The slots and columns of the agents that have all these components and none under `not`. Call it once. */
  columns<const T extends readonly Term[]>(...terms: T): LiveColumns<Required<T>> {
    const live = new LiveColumns<Required<T>>(this.engine, terms);
    this.watched.push(live);
    return live;
  }

  /** A field as it should be drawn between steps. Call it once: each costs a copy of the column for each step. */
  interpolate(field: Field<number | readonly number[]>, options: InterpolateOptions = {}): Interpolated {
    this.engine.checkNotDisposed();
    const made = new Interpolated(this.past, field, options);
    this.past.fields.push(made);
    return made;
  }

  private takeSteps(seconds: number): number {
    const { sim, goal, past } = this;
    this.owed += seconds * (this.inSteps ? this.rate : this.rate / sim.dt);
    goal.time = this.endTime;
    let steps = 0;
    try {
      while (this.mayStep() && this.owed >= 1 - ROUNDING) {
        this.owed--;
        past.remember();
        this.step();
        steps++;
      }
    } finally {
      past.fraction = this.owed = Math.min(Math.max(this.owed, 0), 1);
    }
    return steps;
  }

  /** Without ticks the clock can stand at any time, so there is nothing to blend. */
  private passTime(seconds: number): number {
    const { goal, loads } = this;
    const { clock } = this.engine;
    this.past.fraction = 1;
    if (this.paused) return 0;
    goal.time = Math.min(clock.snap(clock.time + seconds * this.rate), this.endTime);
    let steps = 0;
    for (; this.loads === loads && this.mayStep(); steps++) this.step();
    if (this.stopped === 'end' && goal.time < this.endTime) this.stopped = undefined;
    return steps;
  }

  /** An observer may have paused or disposed of the simulation. */
  private mayStep(): boolean {
    if (this.paused || this.engine.phase === 'disposed') return false;
    this.stopped = this.runner.stopAt(this.goal, this.until);
    // Without ticks, reaching the goal moves the clock.
    if (this.stopped) this.engine.catchUp();
    return !this.stopped;
  }

  private step(): void {
    this.sim.step();
    if (this.engine.phase !== 'disposed') this.applyInputs();
  }

  /** After a restore, by an input or anyone else, no time is owed. */
  private applyInputs(): void {
    this.inputs.applyAll();
    if (this.loads === this.engine.loads) return;
    this.loads = this.engine.loads;
    this.owed = 0;
  }

  /** Listing one set of agents, or a subscriber, can allocate and so move the arrays of another. */
  private announce(): void {
    const { watched, engine } = this;
    for (let k = 0; k < watched.length && engine.phase !== 'disposed';) k = watched[k].announce() ? 0 : k + 1;
  }
}

/** Puts a simulation under a host's loop, which calls `advance` in each frame. `sim.dispose()` ends both. */
export function embed<I = never>(sim: Simulation, options: EmbedOptions<I>): Embedding<I> {
  if (!(sim instanceof Simulation))
    throw new InputError(`embed() takes a simulation, made by simulate(), but got ${show(sim)}.`);
  return new Embedding(sim, options);
}
