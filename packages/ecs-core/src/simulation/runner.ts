import { checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Model } from '../model/model.js';
import { type Duration, toModelTime } from '../time/units.js';
import { Subject } from '../rxjs.js';
import type { Engine } from './part.js';

/** What `sim.steps$` emits after each step, with the time that has been reached. */
export interface StepEvent {
  /** The number of steps done. */
  readonly step: number;
  readonly time: number;
}

/** What `sim.metrics$` emits. A metric that is true or false is 1 or 0. */
export interface MetricsEvent extends StepEvent {
  readonly metrics: Readonly<Record<string, number>>;
}

/** Where to stop: at the first of these, or at the model's own stop condition. */
export interface RunOptions {
  /** This many more steps. In a model without ticks, a step is an event. */
  readonly steps?: number;
  /** A time, where the run ends with the last tick that fits; or a condition, tested before each step. */
  readonly until?: Duration | (() => boolean);
}

/** A population can die out, or grow to its limit. */
export type StopReason = 'end' | 'condition' | 'extinct' | 'limit';

/** The step and the time at which a run ends. Either can be Infinity. */
interface Goal {
  readonly steps: number;
  readonly time: number;
}

/** A forgotten `return` would never stop a run, and a promise would stop it at once. */
function answerOf(condition: () => unknown): boolean {
  const answer = condition();
  if (typeof answer === 'boolean') return answer;
  throw new InputError(`A stop condition must give true or false, but gave ${show(answer)}.`);
}

/** Moves a simulation through time. */
export class Runner {
  readonly stepped = new Subject<StepEvent>();
  readonly measured = new Subject<MetricsEvent>();
  private readonly takeStep: () => void;

  constructor(
    private readonly engine: Engine,
    private readonly model: Model,
  ) {
    // The engine puts a function that is written into a property among its old objects, where it would keep a
    // dropped simulation alive until a full collection.
    this.takeStep = this.tickOrFire.bind(this);
  }

  step(): void {
    const { engine } = this;
    const { clock } = engine;
    engine.checkIdle();
    engine.notice();
    if (!clock.ticks && engine.events.nextTime() === Infinity) return;
    this.advance();
    engine.catchUp();
  }

  advance(): void {
    const { engine } = this;
    const { clock } = engine;
    const watched = engine.watches.length > 0;
    if (watched && !clock.ticks) this.lookUntil(engine.events.nextTime());
    engine.act(this.takeStep);
    if (watched && clock.ticks) for (const watch of engine.watches.slice()) watch.afterTick();
    if (this.stepped.observed || this.measured.observed) this.report();
    // Observers of any stream, and the hooks of one process, may have changed the agents of another.
    engine.notice();
  }

  report(): void {
    const { engine } = this;
    const { clock } = engine;
    engine.catchUp();
    if (this.stepped.observed) this.stepped.next({ step: clock.state.steps, time: clock.time });
    if (this.measured.observed) {
      this.measured.next({ step: clock.state.steps, time: clock.time, metrics: engine.sim.metrics() });
    }
  }

  run(options: RunOptions): StopReason {
    const { engine } = this;
    const goal = this.goalOf(options);
    engine.checkIdle();
    engine.notice();
    let reason: StopReason | undefined;
    while (!(reason = this.stopAt(goal, options.until))) this.advance();
    engine.catchUp();
    return reason;
  }

  /** Why a run ends before the next step, if it does. Without ticks, the clock then goes on to the goal. */
  stopAt({ steps, time }: Goal, until: RunOptions['until']): StopReason | undefined {
    const { engine } = this;
    const { clock, events, halt } = engine;
    if (halt) return halt.reason;
    if ((typeof until === 'function' || engine.stopConditions.length > 0) && this.holds(until))
      return 'condition';
    if (clock.state.steps >= steps) return 'end';
    // An observer may change dt on the way, which moves the step at which a time is reached.
    if (clock.ticks) return time < Infinity && clock.state.steps >= clock.stepAt(time) ? 'end' : undefined;
    if (events.isDueBy(time)) return undefined;
    this.lookUntil(time < Infinity ? time : clock.time);
    if (time < Infinity && time > clock.time) clock.moveTo(time);
    return 'end';
  }

  private holds(until: RunOptions['until']): boolean {
    return this.engine.readOnly(
      'in a stop condition',
      () => this.modelStops() || (typeof until === 'function' && this.isMet(until)),
    );
  }

  /** Without ticks: lets the watches look whose times come up to this one, unless an event is due by then. */
  private lookUntil(limit: number): void {
    const { watches, clock, events } = this.engine;
    for (;;) {
      let first = watches[0];
      for (let k = 1; k < watches.length; k++) if (watches[k].nextTime < first.nextTime) first = watches[k];
      if (first === undefined || first.nextTime > limit || events.isDueBy(first.nextTime)) return;
      clock.moveTo(first.nextTime);
      first.lookNow();
    }
  }

  stepsLeft(options: RunOptions): number {
    const { clock } = this.engine;
    const { steps, time } = this.goalOf(options);
    return Math.max(
      0,
      Math.min(steps, clock.ticks && time < Infinity ? clock.stepAt(time) : Infinity) - clock.state.steps,
    );
  }

  goalOf(options: RunOptions): Goal {
    checkOptions('run()', options, ['steps', 'until']);
    const { clock } = this.engine;
    const { steps, until } = options;
    const goal = { steps: Infinity, time: Infinity };
    if (steps !== undefined)
      goal.steps = clock.state.steps + checkNumber('The number of steps', steps, { min: 0, integer: true });
    if (until !== undefined && typeof until !== 'function') {
      goal.time = clock.snap(toModelTime('The time to run until', until, clock.unit));
      if (clock.ticks ? clock.stepAt(goal.time) < clock.state.steps : goal.time < clock.time) {
        throw new InputError(`Cannot run until ${goal.time}: the time is already ${clock.time}.`);
      }
    }
    if (steps !== undefined || until !== undefined) return goal;
    const { steps: length, duration } = this.model;
    if (duration !== undefined)
      goal.time = clock.snap(clock.state.origin + toModelTime('The duration', duration, clock.unit));
    else if (length !== undefined) goal.steps = length;
    else if (clock.ticks && this.engine.stopConditions.length === 0) {
      throw new InputError(
        "The model has no length of its own, so say where to stop, with 'steps' or 'until'.",
      );
    }
    return goal;
  }

  private isMet(condition: () => unknown): boolean {
    this.engine.catchUp();
    return answerOf(condition);
  }

  /** Without ticks the conditions see the time of the last event, so that a pause cannot end a run early. */
  private modelStops(): boolean {
    const { clock } = this.engine;
    const isAnyMet = (): boolean => this.engine.stopConditions.some((condition) => this.isMet(condition));
    if (clock.ticks) return isAnyMet();
    const { time } = clock;
    clock.moveTo(clock.lastEvent);
    try {
      return isAnyMet();
    } finally {
      clock.moveTo(time);
    }
  }

  private tickOrFire(): void {
    if (this.engine.clock.ticks) this.tick();
    else this.nextEvent();
  }

  /** A step ends with the events up to the next tick's time, so the state at a time includes all events of that time. */
  private tick(): void {
    const { schedule, clock } = this.engine;
    this.fireUntil(clock.time, true);
    schedule.run();
    this.fireUntil(clock.timeAt(clock.state.steps + 1), false);
    this.engine.inspector?.endStep();
    clock.endTick();
  }

  private nextEvent(): void {
    const { clock, events } = this.engine;
    clock.moveTo((clock.state.lastEvent = events.nextTime()));
    events.fire();
    this.engine.inspector?.endStep();
    clock.state.steps++;
  }

  /** @param all whether those that come last of all at the limit are due too */
  fireUntil(limit: number, all: boolean): void {
    const { clock, events } = this.engine;
    // An event that was scheduled under another dt may miss its tick by rounding.
    for (let time; (time = events.nextTime()) <= limit || clock.snap(time) === limit;) {
      if (!all && events.nextIsLast && clock.snap(time) === limit) return;
      clock.moveTo(Math.min(time, limit));
      events.fire();
      this.engine.notice();
    }
  }
}
