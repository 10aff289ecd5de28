import { type Context, type Field, InputError, math, type Random } from '@morula/ecs-core';
import type { Column, Engine, Post, Query } from '@morula/ecs-core/internal';
import type { Medium, ScalarField } from '@morula/spaces';
import type { Problem } from '../solver/problem.js';
import type { Equations } from './equations.js';
import { Members } from './members.js';
import { Noise } from './noise.js';
import { Part } from './part.js';

/** Equations of any scopes, joined into one problem whose variables live in the simulation. */
export class Joint implements Problem {
  readonly layouts: Members[] = [];
  readonly parts: Part[] = [];
  noisy = false;
  hasEvents = false;
  trigger = -Infinity;
  private readonly byScope = new Map<unknown, Members>();
  private readonly noises = new Map<Members, Noise>();
  private readonly constants: Column[] = [];
  private readonly context = { dt: 0.5, time: 0.5, step: 0, random: undefined as unknown as Random, math };
  /** The draws of noise in this run of the system. */
  private rounds = 0;
  /** The array whose values the simulation holds now, if any. */
  private written: Float64Array | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly post: Post,
  ) {}

  /** The name of a variable that has noise. */
  get noisyVariable(): string | undefined {
    return this.layouts.flatMap(({ names, noisy }) => names.filter((_, v) => noisy[v]))[0];
  }

  add(equations: Equations): void {
    const { engine } = this;
    const { scope, variables } = equations;
    let part: [members: Members, scope: object, columns: Column[], inputs?: object];
    if (scope === 'sites') {
      const medium = this.mediumOf(equations);
      part = [
        this.membersOf(medium, 'sites', medium),
        medium,
        variables.map(({ field }) => (field as ScalarField).column),
        { ...equations.inputs, space: medium },
      ];
    } else if ('state' in scope) {
      const state = engine.sim.state(scope.state) as object;
      part = [
        this.membersOf(scope.state, 'model'),
        state,
        variables.map(({ name }) => engine.stateColumn(state, name)),
      ];
    } else {
      const [members, agents] = [this.membersOf('agents', 'agents'), engine.query(scope.terms)];
      members.queries.push(agents);
      part = [members, agents, variables.map(({ field }) => engine.columnOf(field as Field))];
    }
    const [members, domain, columns, inputs = equations.inputs] = part;
    const query = members.kind === 'agents' ? (domain as Query) : undefined;
    const numbers = columns.map((column) => members.include(column, query));
    if (scope === 'sites') for (const { field } of variables) members.wrapLike(field as ScalarField);
    this.constants.push(...columns.filter((column) => !this.constants.includes(column)));
    this.parts.push(new Part(engine, this.post, equations, inputs, members, domain, numbers, this.constants));
    this.hasEvents ||= Object.keys(equations.events).length > 0;
    if (members.noisy.includes(true) && !this.noises.has(members))
      this.noises.set(members, new Noise(engine, this.post, members));
    this.noisy = this.noises.size > 0;
  }

  /** Begins a run of the system. */
  enter({ step }: Context): void {
    this.context.step = step;
    this.rounds = 0;
  }

  /** Follows births and deaths, and returns the number of variables. */
  refresh(): number {
    let size = 0;
    for (const members of this.layouts) {
      members.refresh();
      members.offset = size;
      size += members.count * members.width;
    }
    return size;
  }

  read(state: Float64Array): void {
    for (const members of this.layouts) members.read(state);
    this.written = state;
  }

  /** Makes it the state of the simulation. */
  write(state: Float64Array): void {
    for (const members of this.layouts) members.write(state, false);
  }

  /** Brings positions within the walls, so that the next step starts where the agents really are. */
  confine(state: Float64Array): void {
    if (!this.byScope.get('agents')?.confined) return;
    this.write(state);
    this.read(state);
  }

  evaluate(
    time: number,
    state: Float64Array,
    rates: Float64Array,
    amplitudes: Float64Array | undefined,
  ): void {
    if (state !== this.written) for (const members of this.layouts) members.write(state, true);
    this.written = undefined;
    this.context.time = time;
    rates.fill(0);
    amplitudes?.fill(0);
    this.trigger = -Infinity;
    for (const part of this.parts)
      this.trigger = Math.max(this.trigger, part.evaluate(this.context, rates, amplitudes));
  }

  checkTriggers(time: number): void {
    for (const part of this.parts) part.checkTriggers(time);
  }

  drawNoise(sd: number, out: Float64Array): void {
    for (const members of this.layouts) this.noises.get(members)?.draw(this.rounds++, sd, out);
  }

  blame(index: number): string {
    return this.layouts
      .findLast(({ offset, count, width }) => offset <= index && count * width > 0)!
      .blame(this.post, index);
  }

  private membersOf(key: unknown, kind: Members['kind'], medium?: Medium): Members {
    if (!this.byScope.has(key)) {
      this.byScope.set(key, new Members(this.engine, kind, medium));
      this.layouts.push(this.byScope.get(key)!);
    }
    return this.byScope.get(key)!;
  }

  /** That of its variables; without any, of the fields among its inputs. */
  private mediumOf({ name, variables, inputs }: Equations): Medium {
    const given = variables.length > 0 ? variables.map(({ field }) => field) : Object.values(inputs);
    const fields = (given as (ScalarField | undefined)[]).filter(
      (field) => field?.medium !== undefined,
    ) as ScalarField[];
    for (const field of fields) this.engine.checkOwns(`Field '${field.name}' of '${name}'`, field);
    if (fields.length === 0 || fields.some(({ medium }) => medium !== fields[0].medium)) {
      throw new InputError(
        `'${name}' runs for the sites of one medium, so give it fields that all have the same shape, voxelSize and origin.`,
      );
    }
    if ('space' in inputs && inputs.space !== fields[0].medium) {
      throw new InputError(
        `Equations for sites are handed their medium as 'space', so '${name}' must call that input something else.`,
      );
    }
    return fields[0].medium;
  }
}
