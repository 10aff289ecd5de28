import { show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { suggest } from '../errors/suggest.js';
import type { Seed } from '../random/seed.js';
import type { Engine } from '../simulation/part.js';
import { Group, Insertion, type Item, type Timing } from './groups.js';
import { Pace } from './pace.js';
import { type SavedSystem, Scheduled } from './scheduled.js';
import { checkSystem, type RuleReport, type System } from './system.js';

interface Node {
  readonly name: string | undefined;
  readonly system: Scheduled | undefined;
  readonly children: Node[];
  /** The intervals of the agents: those that this group keeps, or those of the group that it lies in. */
  readonly pace: Pace | undefined;
  readonly outerPace: Pace | undefined;
  /** Its own interval; without one it runs whenever its group does. */
  timing: Timing | undefined;
  /** It runs at the ticks whose number, modulo `period`, is `phase`. */
  period: number;
  phase: number;
  /** The tick for which those two were worked out; 0 before that. */
  dt: number;
}

interface Due {
  readonly system: Scheduled;
  readonly dt: number;
}

export interface SavedSchedule {
  readonly systems: Readonly<Record<string, SavedSystem>>;
  /** Of each named system and stage. */
  readonly timings: Readonly<Record<string, Timing | null>>;
}

/** A line of the schedule. */
export interface SystemReport {
  /** Undefined for a group that has only an interval. */
  readonly name: string | undefined;
  readonly kind: 'rule' | 'system' | 'group' | 'event' | 'equations';
  /** How many groups it lies in. */
  readonly depth: number;
  /** The ticks from one run to the next; 0 for an event. */
  readonly every: number;
  readonly runs: number;
  readonly seconds: number;
  readonly rule?: RuleReport;
}

const createNode = ({ name, timing, system, pace, outerPace }: Partial<Node>): Node => ({
  name,
  system,
  pace,
  outerPace,
  children: [],
  timing,
  period: 1,
  phase: 0,
  dt: 0,
});

/** The time before this step that a node has yet to cover, if it has always run as now. Negative if it is ahead. */
function backlogOf({ period, phase, dt }: Node, steps: number): number {
  const elapsed = steps % period;
  return (phase > 0 || elapsed === 0 ? elapsed : elapsed - period) * dt;
}

/** What shares its group's interval runs whenever the group does, also when that is run alone and is not due. */
const isDue = ({ period, phase }: Node, group: Node, steps: number): boolean =>
  period === group.period || steps % period === phase;

const lagOf = ({ phase, period }: Node, interval: number, dt: number): number =>
  phase * dt + (interval - period * dt);

/** The tree of systems, whose order is the order of execution. */
export class Schedule {
  private readonly root = createNode({});
  private readonly named = new Map<string, { node: Node; siblings: Node[] }>();
  private readonly systems: Scheduled[] = [];
  private paces = 0;

  constructor(private readonly engine: Engine) {}

  /** Gives an event's handler its random streams, and no place among the ticks. */
  addUntimed(handler: System): Scheduled {
    if (this.isTaken(handler.name))
      throw new InputError(`The name of event '${handler.name}' is taken. Use another.`);
    const system = new Scheduled(handler.name, handler, this.engine, true);
    this.systems.push(system);
    return system;
  }

  add(item: Item | Insertion): void {
    this.engine.clock.checkTicks('A schedule');
    if (item instanceof Insertion) {
      const { node, siblings } = this.find(item.target);
      const nodes = item.items.map((inner) => this.build(inner, siblings, node.outerPace));
      siblings.splice(siblings.indexOf(node) + (item.side === 'after' ? 1 : 0), 0, ...nodes);
    } else {
      this.root.children.push(this.build(item, this.root.children, undefined));
    }
    this.retime(this.engine.clock.state.dt);
  }

  /** Runs what is due at this tick: everything, or inside one system or stage, which itself runs regardless. */
  run(name?: string): void {
    this.runNode(name === undefined ? this.root : this.find(name).node, name !== undefined);
  }

  /** What `run` would do at this tick, in order. A group whose agents have their own intervals is one function. */
  due(): (Due | (() => void))[] {
    const { steps, dt } = this.engine.clock.state;
    const dueIn = (node: Node): (Due | (() => void))[] => {
      if (node.pace) return [() => this.runNode(node, false)];
      if (!node.system) return node.children.filter((child) => isDue(child, node, steps)).flatMap(dueIn);
      const interval = node.system.settle(node.period * dt);
      node.system.lag = lagOf(node, interval, dt);
      return interval > 0 ? [{ system: node.system, dt: interval }] : [];
    };
    return dueIn(this.root);
  }

  /** The systems of the ticks, in order, each with the time that a run covers. */
  ticked(): (Due & { readonly paced: boolean })[] {
    const within = ({ system, period, dt, outerPace, children }: Node): (Due & { paced: boolean })[] =>
      system ? [{ system, dt: period * dt, paced: outerPace !== undefined }] : children.flatMap(within);
    return within(this.root);
  }

  /** Throws unless there is a system or stage of this name. */
  find(name: string): { node: Node; siblings: Node[] } {
    const found = this.named.get(name);
    if (found) return found;
    throw new InputError(
      `There is no system or stage ${show(name)}. ${suggest(String(name), this.named.keys())}`,
    );
  }

  setTiming(name: string, timing: Timing): void {
    const { node } = this.find(name);
    const old = node.timing;
    node.timing = timing;
    try {
      this.retime(this.engine.clock.state.dt);
    } catch (error) {
      node.timing = old;
      throw error;
    }
  }

  /** Works out when each node runs. If an interval does not fit, it throws and changes nothing. */
  retime(dt: number): void {
    const plan: [Node, number, number][] = [];
    const visit = (node: Node, outerPeriod: number, outerPhase: number): void => {
      if (node.outerPace && (node.timing || node.pace))
        throw new InputError(
          `Inside an every() of each agent's ${node.outerPace.name}, there can be no other interval. Move it out.`,
        );
      const period = node.timing ? this.ticksOf(node.timing, dt) : outerPeriod;
      const phase = node.timing ? (node.timing.atEnd ? period - 1 : 0) : outerPhase;
      if (period % outerPeriod !== 0 || phase % outerPeriod !== outerPhase) {
        throw new InputError(
          `An interval of ${period} ticks does not fit inside one of ${outerPeriod}. ` +
            'Make it a multiple of that, with the same choice of start or end, or move it out.',
        );
      }
      plan.push([node, period, phase]);
      for (const child of node.children) visit(child, period, phase);
    };
    visit(this.root, 1, 0);
    const { steps } = this.engine.clock.state;
    for (const [node, period, phase] of plan) {
      const backlog = backlogOf(node, steps);
      Object.assign(node, { period, phase, dt });
      if (node.system) node.system.owed += backlog - backlogOf(node, steps);
    }
  }

  /** Compiles the rules ahead of their first run. */
  prepare(): void {
    for (const system of this.systems) for (const { rule } of [system, ...system.formulas]) rule?.prepare();
  }

  /** From the first call on, each system is timed. */
  report(): SystemReport[] {
    for (const system of this.systems) system.timed = true;
    const linesOf = ({ name, system, children, period }: Node, depth: number): SystemReport[] => {
      const kind = system?.rule ? 'rule' : system ? 'system' : 'group';
      const line = {
        name,
        kind,
        depth,
        every: period,
        runs: system?.runs ?? 0,
        seconds: system?.seconds ?? 0,
      } as const;
      return [
        system?.rule ? { ...line, rule: system.rule.report() } : line,
        ...(system?.formulas ?? []).map(
          ({ name: part, rule }) =>
            ({
              ...line,
              name: part,
              kind: 'equations',
              depth: depth + 1,
              seconds: 0,
              rule: rule!.report(),
            }) as const,
        ),
        ...children.flatMap((child) => linesOf(child, depth + 1)),
      ];
    };
    const events = this.systems.filter((system) => this.named.get(system.name)?.node.system !== system);
    return [
      ...this.root.children.flatMap((node) => linesOf(node, 0)),
      ...events.map(
        ({ name, runs, seconds }) => ({ name, kind: 'event', depth: 0, every: 0, runs, seconds }) as const,
      ),
    ];
  }

  reseed(seed: Seed): void {
    for (const system of this.systems) system.reseed(seed);
  }

  save(): SavedSchedule {
    return {
      systems: Object.fromEntries(this.systems.map((system) => [system.name, system.save()])),
      timings: Object.fromEntries([...this.named].map(([name, { node }]) => [name, node.timing ?? null])),
    };
  }

  load(seed: Seed, { systems, timings }: SavedSchedule): void {
    for (const [name, { node }] of this.named) node.timing = timings[name] ?? undefined;
    this.retime(this.engine.clock.state.dt);
    for (const system of this.systems) system.load(seed, systems[system.name]);
  }

  private isTaken(name: string): boolean {
    return this.named.has(name) || this.systems.some((system) => system.name === name);
  }

  private ticksOf({ length, inTicks }: Timing, dt: number): number {
    return inTicks ? Number(length) : this.engine.clock.ticksIn(length, dt);
  }

  private runNode(node: Node, alone: boolean): void {
    const { clock } = this.engine;
    const { steps, dt } = clock.state;
    const interval = node.system && !alone ? node.system.settle(node.period * dt) : node.period * dt;
    if (alone) node.outerPace?.grantAll(interval);
    else node.pace?.advance(interval);
    if (node.system && interval > 0) {
      this.engine.turns++;
      node.system.lag = alone ? 0 : lagOf(node, interval, dt);
      node.system.run(steps, clock.time, interval);
    }
    for (const child of node.children) if (isDue(child, node, steps)) this.runNode(child, alone);
  }

  private build(item: Item, siblings: Node[], outerPace: Pace | undefined): Node {
    if (item instanceof Group) {
      const pace = item.pacing && new Pace(this.engine, item.pacing, ++this.paces);
      const node = createNode({ name: item.name, timing: item.timing, pace, outerPace });
      if (item.name !== undefined) {
        if (this.named.has(item.name))
          throw new InputError(`The name of stage '${item.name}' is taken. Use another.`);
        this.named.set(item.name, { node, siblings });
      }
      for (const inner of item.items) node.children.push(this.build(inner, node.children, pace ?? outerPace));
      return node;
    }
    checkSystem(item);
    let name = item.name;
    for (let copy = 2; this.isTaken(name); copy++) name = `${item.name} #${copy}`;
    const system = new Scheduled(name, item, this.engine, false, outerPace);
    if (outerPace) outerPace.follower = system;
    const node = createNode({ name, system, outerPace });
    this.systems.push(system);
    this.named.set(name, { node, siblings });
    return node;
  }
}
