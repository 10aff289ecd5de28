import { type Context, InputError } from '@morula/ecs-core';
import {
  type Block,
  type Column,
  type Engine,
  Formula,
  type Post,
  type Query,
  refuseUnknown,
  type EquationsDescription,
} from '@morula/ecs-core/internal';
import type { Equations } from './equations.js';
import type { Members } from './members.js';

export interface DueEvent {
  readonly name: string;
  /** Makes its agent or site the one that an error names. */
  blame(): void;
  happen(): void;
}

/** One set of equations in a system of them. */
export class Part {
  readonly formula: Formula;
  private readonly query: Query | undefined;
  /** Each result with the number of its variable among the members'. */
  private readonly rates: { readonly variable: number; readonly results: Block<Float64Array> }[];
  private readonly noises: Part['rates'];
  private readonly triggers: { readonly name: string; readonly results: Block<Float64Array> }[];

  /**
   * @param inputs those of the equations, and for sites their `space`
   * @param numbers of its variables among the members'
   */
  constructor(
    engine: Engine,
    private readonly post: Post,
    private readonly equations: Equations,
    private readonly inputs: object,
    private readonly members: Members,
    scope: object,
    numbers: readonly number[],
    constants: readonly Column[],
  ) {
    const { name, body, variables, events } = equations;
    const names = variables.map((variable) => variable.name);
    const outputs = {
      d: { noun: 'variable', names, initial: 0 },
      noise: { noun: 'variable with noise', names: names.filter((_, k) => variables[k].noisy), initial: 0 },
      trigger: { noun: 'event', names: Object.keys(events), initial: -Infinity },
    };
    this.formula = new Formula(engine, post, { name, scope, body, inputs, outputs, constants });
    this.query = this.formula.domain.query;
    const inGroup = (wanted: string) => this.formula.outputs.all.filter(({ group }) => group === wanted);
    [this.rates, this.noises] = ['d', 'noise'].map((group) =>
      inGroup(group).map((output) => ({
        results: output.results,
        variable: numbers[names.indexOf(output.name)],
      })),
    );
    this.triggers = inGroup('trigger');
    for (const { variable } of this.noises) {
      if (members.noisy[variable])
        throw new InputError(
          `'${name}' gives '${members.names[variable]}' noise, and so do other equations. Give it noise once.`,
        );
      members.noisy[variable] = true;
    }
  }

  describe(): EquationsDescription['parts'][number] {
    const [rates, noises] = [this.rates, this.noises].map((outputs) =>
      outputs.map(({ variable, results }) => ({ column: this.members.columns[variable], results })),
    );
    return { turns: this.formula.turns.describe(), rates, noises };
  }

  /** Adds its share to the rates and the amplitudes. Returns its highest trigger. */
  evaluate(context: Context, rates: Float64Array, amplitudes: Float64Array | undefined): number {
    this.formula.evaluate(context);
    for (const { variable, results } of this.rates) this.add(rates, variable, results.view);
    if (amplitudes)
      for (const { variable, results } of this.noises) this.add(amplitudes, variable, results.view);
    let highest = -Infinity;
    for (const { results } of this.triggers) {
      for (let k = 0, { places, count } = this.members; k < count; k++)
        if (this.has(places[k])) highest = Math.max(highest, results.view[places[k]]);
    }
    return highest;
  }

  /** Throws for a trigger that was NaN in the last evaluation. */
  checkTriggers(time: number): void {
    for (const { name, results } of this.triggers) {
      const place = this.members.places.find((each) => this.has(each) && Number.isNaN(results.view[each]));
      if (place === undefined) continue;
      this.formula.domain.blame(this.post, place);
      throw new Error(`The trigger of event '${name}' is NaN at time ${time}. Check its equation.`);
    }
  }

  /** The events that were due in the last evaluation, member by member. Each lapses if its agent has left by its turn. */
  dueEvents(context: Omit<Context, 'dt'>): DueEvent[] {
    const { domain } = this.formula;
    const inputs = refuseUnknown('input', { ...context, ...this.inputs });
    const due = [];
    if (this.triggers.length === 0) return [];
    for (const place of this.members.places) {
      for (const { name, results } of this.triggers) {
        if (!this.has(place) || !(results.view[place] >= 0)) continue;
        const blame = (): void => domain.blame(this.post, place);
        const happen = (): void => {
          if (!this.has(place)) return;
          blame();
          this.equations.events[name](domain.argumentOf(place) as never, inputs as never);
        };
        due.push({ name, blame, happen });
      }
    }
    return due;
  }

  private has(place: number): boolean {
    return this.query === undefined || this.query.contains(place);
  }

  private add(sums: Float64Array, variable: number, results: Float64Array): void {
    const { places, count, offset } = this.members;
    const at = offset + variable * count;
    if (this.formula.count === count) for (let k = 0; k < count; k++) sums[at + k] += results[places[k]];
    else for (let k = 0; k < count; k++) if (this.has(places[k])) sums[at + k] += results[places[k]];
  }
}
