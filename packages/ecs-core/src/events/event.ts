import type { Agent } from '../agents/agent.js';
import type { Handle } from '../agents/handle.js';
import type { Query } from '../agents/query.js';
import type { Component, Required, Term } from '../components/component.js';
import { checkFunction, checkName, checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { math } from '../math/math.js';
import type { Scheduled } from '../schedule/scheduled.js';
import type { Context } from '../schedule/system.js';
import { declared } from '../simulation/declared.js';
import type { Engine, Part } from '../simulation/part.js';
import { copyData } from '../state/plain-data.js';
import { differByRounding } from '../time/clock.js';
import { type Duration, toModelTime } from '../time/units.js';
import type { Handler, Recurrence } from './queue.js';

/** What a handler is handed. `time` is the event's own. */
export interface EventContext<Data = undefined> extends Omit<Context, 'dt'> {
  readonly data: Data;
}

/** For scheduling an event. */
export interface EventOptions<Data> {
  /** Plain data for the handler. It is copied. */
  readonly data?: Data;
  /** Of events at one time, those of higher priority come first, and ties in the order of scheduling. The default is 0. */
  readonly priority?: number;
}

/** For an event's `every`. Without `until` or `count` it recurs for as long as the run goes on. */
export interface RecurrenceOptions<Data> extends EventOptions<Data> {
  /** The time of the first occurrence. The default is one interval from now. */
  readonly start?: Duration;
  /** No occurrence comes after this time. */
  readonly until?: Duration;
  /** The most occurrences. */
  readonly count?: number;
}

/** Options can be left out only if the handler needs no data. */
type Given<Data, Choices> = undefined extends Data
  ? [options?: Choices]
  : [options: Choices & { readonly data: Data }];

type Who<C> = undefined extends C ? [] : [agent: Agent<Extract<C, Component>>];

/**
 * Schedules events of one kind: for an agent with the components `C`, or without those for the model as a whole. Each
 * call returns a ticket for `sim.events`.
 */
export interface EventKind<C extends Component | undefined = undefined, Data = undefined> {
  at(time: Duration, ...rest: [...Who<C>, ...Given<Data, EventOptions<Data>>]): number;
  after(delay: Duration, ...rest: [...Who<C>, ...Given<Data, EventOptions<Data>>]): number;
  /** At the present time: after the running event or this tick's systems, or at the start of the next step. */
  now(...rest: [...Who<C>, ...Given<Data, EventOptions<Data>>]): number;
  /** At the first tick that is later than now, before its systems. */
  nextTick(...rest: [...Who<C>, ...Given<Data, EventOptions<Data>>]): number;
  /** If `until` comes before the first interval is over, nothing is scheduled and the ticket is 0. */
  every(interval: Duration, ...rest: [...Who<C>, ...Given<Data, RecurrenceOptions<Data>>]): number;
}

type Body = (...args: unknown[]) => unknown;
type Options = RecurrenceOptions<unknown>;

const NO_OPTIONS: Options = {};
const ONCE = ['data', 'priority'] as const;

class Scheduler implements Handler {
  private readonly number: number;
  private readonly post: Scheduled;
  private slot = 0;
  private data: unknown;

  constructor(
    private readonly engine: Engine,
    readonly name: string,
    private readonly query: Query | undefined,
    body: Body,
  ) {
    const run = ({ time, step, random }: Context): unknown => {
      const context = { time, step, random, math, data: this.data };
      if (!query) return body(context);
      const me = engine.store.handle(this.slot);
      this.post.agent = me.$id;
      return body(me, context);
    };
    this.post = engine.schedule.addUntimed({ name, attach: () => run });
    this.number = engine.events.register(this);
  }

  handle(slot: number, data: unknown): void {
    if (this.query && !this.query.contains(slot)) return;
    this.slot = slot;
    this.data = data;
    this.post.run(this.engine.clock.state.steps, this.engine.clock.time, 0);
  }

  at(time: Duration, who?: unknown, options?: Options): number {
    return this.once(this.toTime('time', time), who, options);
  }

  after(delay: Duration, who?: unknown, options?: Options): number {
    const length = this.toTime('delay', delay);
    if (length < 0)
      throw new InputError(`The delay of event '${this.name}' cannot be negative, but is ${length}.`);
    return this.once(this.engine.clock.time + length, who, options);
  }

  now(who?: unknown, options?: Options): number {
    return this.once(this.engine.clock.time, who, options);
  }

  nextTick(who?: unknown, options?: Options): number {
    const { clock } = this.engine;
    clock.checkTicks('nextTick()');
    return this.once(clock.nextTick, who, options);
  }

  every(duration: Duration, who?: unknown, given?: Options): number {
    const options = this.optionsIn(who, given);
    checkOptions(`Event '${this.name}'`, options, [...ONCE, 'start', 'until', 'count']);
    const { time } = this.engine.clock;
    const interval = checkNumber(`The interval of event '${this.name}'`, this.toTime('interval', duration), {
      above: 0,
    });
    // Without a start, now counts as an occurrence that is done, so that the others are at whole multiples from it.
    const done = options.start === undefined ? 1 : 0;
    const start = options.start === undefined ? time : this.toTime('start', options.start);
    if (differByRounding(start, start + interval, start))
      throw new InputError(
        `The interval ${interval} of event '${this.name}' is too short to tell apart at time ${start}.`,
      );
    let count = Infinity;
    if (options.count !== undefined)
      count =
        done + checkNumber(`The count of event '${this.name}'`, options.count, { min: 1, integer: true });
    if (options.until !== undefined) {
      const until = this.toTime('end', options.until);
      const nearest = Math.round((until - start) / interval);
      const last = start + nearest * interval;
      const fitting = last <= until || differByRounding(until, last, start) ? nearest + 1 : nearest;
      if (fitting < 1)
        throw new InputError(`Event '${this.name}' would end at ${until}, before it starts at ${start}.`);
      count = Math.min(count, fitting);
    }
    return this.add(start + done * interval, who, options, { start, interval, count, done });
  }

  private once(time: number, who: unknown, given: Options | undefined): number {
    const options = this.optionsIn(who, given);
    if (options !== NO_OPTIONS) checkOptions(`Event '${this.name}'`, options, ONCE);
    return this.add(time, who, options, undefined);
  }

  private optionsIn(who: unknown, options: Options | undefined): Options {
    return (this.query ? options : (who as Options | undefined)) ?? NO_OPTIONS;
  }

  private toTime(noun: string, time: Duration): number {
    if (typeof time === 'number' && Number.isFinite(time)) return time;
    return toModelTime(`The ${noun} of event '${this.name}'`, time, this.engine.clock.unit);
  }

  private add(
    wanted: number,
    who: unknown,
    { data, priority = 0 }: Options,
    recurrence: Recurrence | undefined,
  ): number {
    const { engine, query, name } = this;
    const { clock } = engine;
    const slot = query ? engine.store.slotOf(who) : 0;
    if (query && !query.contains(slot)) this.refuseUnlessJoining(who as Handle, query);
    const time = clock.snap(wanted);
    if (!(time >= clock.time && time < Infinity)) {
      throw new InputError(
        `Event '${name}'${query ? ` of agent ${(who as Handle).$id}` : ''} cannot be at time ${show(wanted)}: the time is already ${clock.time}.`,
      );
    }
    if (priority !== 0) checkNumber('The priority of an event', priority);
    const copy =
      data === undefined || typeof data === 'number' ? data : copyData(`The data of event '${name}'`, data);
    if (recurrence && recurrence.done === recurrence.count) return 0;
    return engine.events.add(time, this.number, slot, priority, copy, recurrence);
  }

  /** In a simultaneous rule, the components that an agent has just been given arrive only when the rule ends. */
  private refuseUnlessJoining(agent: Handle, query: Query): void {
    this.engine.store.isolation.nowOrLater(agent, () => {
      if (query.contains(agent.$slot)) return;
      throw new InputError(
        `Event '${this.name}' is for agents with ${query.filter.name}, and agent ${agent.$id} is none.`,
      );
    });
  }
}

/** A kind of event for the model as a whole. `sim.add` returns what schedules it. */
export function event<Data = undefined>(
  name: string,
  handler: (context: EventContext<Data>) => void,
): Part<EventKind<undefined, Data>>;
/** A kind of event for one agent. It dies with its agent, and is skipped if that lacks these components when it is due. */
export function event<const T extends readonly Term[], Data = undefined>(
  name: string,
  terms: T,
  handler: (me: Agent<Required<T>>, context: EventContext<Data>) => void,
): Part<EventKind<Extract<Required<T>, Component>, Data>>;
export function event(name: string, ...rest: unknown[]): Part<unknown> {
  checkName('An event', name);
  const [terms, body] = (rest.length > 1 ? rest : [undefined, rest[0]]) as [Term[] | undefined, Body];
  if (rest.length > 1 && !Array.isArray(terms))
    throw new InputError(`Event '${name}' needs a list of components, such as [Cell].`);
  checkFunction(`The handler of event '${name}'`, body);
  return declared(
    `event '${name}'`,
    (engine) => new Scheduler(engine, name, terms && engine.query(terms), body),
  );
}
