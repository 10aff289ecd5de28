import { type Agent, type Duration, type Field, InputError, type Term } from '@morula/ecs-core';
import {
  checkChoice,
  checkFunction,
  checkOptions,
  declared,
  type Engine,
  Field as FieldClass,
  type Part,
  show,
  sumOf,
  toModelTime,
} from '@morula/ecs-core/internal';
import { toNewick } from './newick.js';
import { FATES, Node, Recorder } from './recorder.js';

type Value = number | boolean | string;

/** One life: from a birth to a division, a death or a cull. */
export interface LineageNode {
  /** From 1, in order of birth. It never changes. */
  readonly id: number;
  readonly parent: number | null;
  /** The id of its agent, which a mother may hand on to a daughter. */
  readonly agent: number;
  /** 0 for a founder. */
  readonly generation: number;
  readonly birthTime: number;
  readonly endTime: number | null;
  readonly fate: (typeof FATES)[number];
  /** The recorded fields. */
  readonly atBirth: Readonly<Record<string, Value>>;
  readonly atEnd: Readonly<Record<string, Value>> | null;
}

/** For `lineage`. */
export interface LineageOptions {
  /** Fields to record at each birth and end: numbers, booleans or labels. */
  readonly record?: readonly Field<Value>[];
  /** Whether to drop, as it goes, the nodes that have no living or marked descendant. The last line to die out stays. */
  readonly prune?: boolean;
}

/** A node's id, the node, or an agent that stands for its present life. */
type Who = number | LineageNode | Agent;

/** The family tree of some agents. A division ends one node and starts one for each daughter; a clone is a bud of a node that goes on. */
export class Lineage {
  constructor(
    private readonly engine: Engine,
    private readonly recorder: Recorder,
  ) {}

  /** The number of nodes. */
  get size(): number {
    return this.recorder.settled().length / this.recorder.width;
  }

  /** All of them, in order of birth. */
  nodes(): LineageNode[] {
    return Array.from({ length: this.size }, (_, row) => this.nodeAt(row));
  }

  node(who: Who): LineageNode {
    return this.nodeAt(this.rowOf(who));
  }

  /** Its mother first, and its founder last. */
  ancestors(who: Who): LineageNode[] {
    const line = [];
    for (let { parent } = this.node(who); parent !== null; parent = line.at(-1)!.parent)
      line.push(this.node(parent));
    return line;
  }

  /** In order of birth. */
  descendants(who: Who): LineageNode[] {
    const first = this.rowOf(who);
    const { rows, width, count } = this.recorder;
    const family = new Set([rows[first * width + Node.id]]);
    const found = [];
    for (let row = first + 1; row < count; row++) {
      if (!family.has(rows[row * width + Node.parent])) continue;
      family.add(rows[row * width + Node.id]);
      found.push(this.nodeAt(row));
    }
    return found;
  }

  /**
   * Those that were alive at a past time, before any life that ended exactly then. Once pruned, that is only those with
   * living or marked descendants, unless they were marked at that time.
   */
  aliveAt(when: Duration): LineageNode[] {
    const { clock } = this.engine;
    const time = toModelTime('The time', when, clock.unit);
    if (time > clock.time)
      throw new InputError(`The time is only ${clock.time}, so nobody knows who is alive at ${time}.`);
    const all = this.nodes();
    const wasBorn = ({ birthTime, parent }: LineageNode): boolean =>
      birthTime < time || (birthTime === time && parent === null);
    return all.filter((node) => wasBorn(node) && (node.endTime ?? Infinity) >= time);
  }

  /** The mean of a measure over the lives that ran their course: each alike, or in proportion to its length. NaN if there is none. */
  mean(measure: (node: LineageNode) => number, per: 'cell' | 'time' = 'cell'): number {
    checkFunction('A measure', measure);
    checkChoice('The weight of a mean', per, ['cell', 'time']);
    const whole = this.nodes().filter(({ fate }) => fate === 'divided' || fate === 'died');
    const weights = whole.map(({ birthTime, endTime }) => (per === 'time' ? endTime! - birthTime : 1));
    return sumOf(whole.map((node, k) => weights[k] * measure(node))) / sumOf(weights);
  }

  /** Keeps those who live now, and their ancestors, from being pruned. A population's snapshots do this. */
  mark(): void {
    this.engine.checkUnlocked('mark a lineage');
    this.recorder.mark();
  }

  /** Drops the nodes that have no living or marked descendant. A tree that has died out stays whole. */
  prune(): void {
    this.engine.checkUnlocked('prune a lineage');
    this.recorder.prune();
  }

  /** A row for each node, for the writers of `morula/analysis`. */
  table(): { columns: string[]; rows: (Value | null)[][] } {
    const names = this.recorder.columns.map(({ name }) => name);
    const own = ['id', 'parent', 'agent', 'generation', 'birthTime', 'endTime', 'fate'] as const;
    return {
      columns: [...own, ...names.flatMap((name) => [`${name}AtBirth`, `${name}AtEnd`])],
      rows: this.nodes().map((node) => [
        ...own.map((key) => node[key]),
        ...names.flatMap((name) => [node.atBirth[name], node.atEnd?.[name] ?? null]),
      ]),
    };
  }

  /** One tree for each founder, a line each. Labels are the nodes' ids, and branch lengths their times, up to now for the living. */
  newick(): string {
    return toNewick(this.nodes(), this.engine.clock.time);
  }

  private rowOf(who: Who): number {
    const { recorder, engine } = this;
    recorder.settled();
    const isAgent = typeof who === 'object' && who !== null && '$slot' in who;
    const id = typeof who === 'object' && who !== null ? who.id : who;
    const row = isAgent ? recorder.rowAt(engine.store.slotOf(who)) : recorder.find(id);
    if (row >= 0) return row;
    throw new InputError(
      isAgent
        ? `Agent ${id} is not in this lineage.`
        : `The lineage has no node ${show(id)}. It may have been pruned.`,
    );
  }

  private nodeAt(row: number): LineageNode {
    const { rows, width, columns } = this.recorder;
    const at = row * width;
    const alive = rows[at + Node.fate] === 0;
    const valuesFrom = (place: number): Record<string, Value> =>
      Object.fromEntries(
        columns.map((column, k) => [
          column.name,
          column.decode(rows[at + place + k], this.engine.store) as Value,
        ]),
      );
    return {
      id: rows[at + Node.id],
      parent: rows[at + Node.parent] || null,
      agent: rows[at + Node.agent],
      generation: rows[at + Node.generation],
      birthTime: rows[at + Node.birth],
      endTime: alive ? null : rows[at + Node.end],
      fate: FATES[rows[at + Node.fate]],
      atBirth: valuesFrom(Node.values),
      atEnd: alive ? null : valuesFrom(Node.values + columns.length),
    };
  }
}

/** Records the descent of the agents that have these components, in any model. Make it with `sim.add`. */
export function lineage(members: Term | readonly Term[], options: LineageOptions = {}): Part<Lineage> {
  checkOptions('A lineage', options, ['record', 'prune']);
  const { record = [], prune = false } = options;
  if (typeof prune !== 'boolean')
    throw new InputError(`The option prune must be true or false, but is ${show(prune)}.`);
  if (
    !Array.isArray(record) ||
    record.some((field) => !(field instanceof FieldClass) || /vec|ref|data/.test(field.layout.type))
  ) {
    throw new InputError(
      'The option record is a list of fields that hold numbers, booleans or labels, such as [Cell.volume].',
    );
  }
  return declared('a lineage', (engine) => {
    const terms = [members].flat() as Term[];
    engine.require(terms, ...record.map(({ owner }) => owner));
    return new Lineage(engine, new Recorder(engine, terms, record, prune));
  });
}
