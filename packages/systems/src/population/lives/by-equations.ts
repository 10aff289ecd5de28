import {
  type Component,
  type Context,
  type Field,
  InputError,
  math,
  type Random,
  type Values,
} from '@morula/ecs-core';
import {
  checkFunction,
  checkOptions,
  Field as FieldClass,
  refuseUnknown,
  shareable,
  Shipped,
  show,
} from '@morula/ecs-core/internal';
import type { Rates } from '../../equations/equations.js';
import { automatic } from '../../integrators/automatic.js';
import { dormandPrince } from '../../integrators/dormand-prince.js';
import { euler } from '../../integrators/euler.js';
import { eulerHeun } from '../../integrators/euler-heun.js';
import { eulerMaruyama } from '../../integrators/euler-maruyama.js';
import { heun } from '../../integrators/heun.js';
import { rk4 } from '../../integrators/rk4.js';
import { rosenbrock } from '../../integrators/rosenbrock.js';
import { type Control, controlOf, SOLVER_OPTIONS, type SolverOptions } from '../../solver/control.js';
import type { Problem } from '../../solver/problem.js';
import { Solver } from '../../solver/solver.js';
import type { CellValues } from '../brood.js';
import { facade } from '../facade.js';
import { type Trait, viewOf } from '../traits.js';
import { canTravel, constantsOf, type Course, LifeCourse, Outcome, type Recipe } from './course.js';

/** For `lifeByEquations`. */
export interface LifeEquationOptions<I> extends SolverOptions {
  readonly variables?: readonly Field<number, Float64Array>[];
  /** The variables that have noise, each its own. They need a `maxStep`. */
  readonly noise?: readonly Field<number, Float64Array>[];
  /** Constants for the body. */
  readonly inputs?: I;
}

/** Those that other threads have too. */
const BUILT_IN = [automatic, dormandPrince, rosenbrock, euler, heun, rk4, eulerMaruyama, eulerHeun];
/** A stretch has at most this many steps, which bounds the cost of looking at a cell. */
const STRETCH = 1000;
/** A stretch that gets this far in so few steps has come to rest. */
const FOREVER = 1e15;
/** How closely the time of an error is found, as a share of the time since the start of the stretch. */
const ERROR_PRECISION = 1e-9;
const MAX_RETREATS = 40;

type Body = (me: never, rates: never, inputs: never) => unknown;

/** An object whose properties are these numbers. */
function outputsOf(group: string, noun: string, names: readonly string[], numbers: Float64Array): object {
  const facets = names.map((name) => ({
    name,
    encode(value: unknown) {
      if (typeof value === 'number') return value;
      throw new InputError(`${group}.${name} must be a number, but would be ${show(value)}.`);
    },
  }));
  return facade(noun, [group, names], facets, numbers);
}

class Flow implements Course, Problem {
  reached = 0.5;
  trigger = -Infinity;
  readonly hasEvents = true;
  readonly noisy: boolean;
  readonly memoryless: boolean;
  readonly layouts: Problem['layouts'];
  readonly values: Float64Array;
  private readonly solver: Solver;
  private readonly body: Body;
  private readonly me: never;
  private readonly rates: Float64Array;
  private readonly amplitudes: Float64Array;
  private readonly triggers = new Float64Array(1);
  private readonly outputs: object;
  private readonly inputs: { time: number; age: number };
  private readonly inside: Float64Array;
  private birthTime = 0.5;
  private random!: Random;

  constructor(private readonly recipe: EquationRecipe) {
    const { traits, fields, noises } = recipe;
    const names = fields.map((field) => traits[field].name);
    this.noisy = this.memoryless = noises > 0;
    this.layouts = [{ offset: 0, count: 1, width: fields.length }];
    this.values = new Float64Array(traits.length);
    this.body = recipe.body.unpack();
    this.me = viewOf(traits, this.values, 'in its equations. Give its rate in d');
    [this.rates, this.amplitudes, this.inside] = [0, 1, 2].map(() => new Float64Array(fields.length));
    this.outputs = refuseUnknown('output', {
      d: outputsOf('d', 'variable', names, this.rates),
      noise: outputsOf('noise', 'variable with noise', names.slice(0, noises), this.amplitudes),
      trigger: outputsOf('trigger', 'event', ['end'], this.triggers),
    });
    this.inputs = refuseUnknown('input', { time: 0.5, age: 0.5, math, ...recipe.inputs });
    this.solver = new Solver(this, {
      ...recipe.control,
      integrator: BUILT_IN[recipe.builtIn] ?? recipe.own!,
    });
    this.solver.resize(fields.length);
  }

  follow(time: number, age: number, random: Random, span: number): number {
    const { solver, values } = this;
    const { fields } = this.recipe;
    this.birthTime = time - age;
    this.random = random;
    this.reached = solver.proposal = solver.steps = 0;
    solver.memory.fill(0);
    for (let v = 0; v < fields.length; v++) solver.start[v] = values[fields[v]];
    solver.begin(time, 0);
    for (
      let steps = 0;
      !solver.triggered && steps < STRETCH && solver.elapsed < Math.min(span, FOREVER);
      steps++
    ) {
      this.take();
      if (solver.reached > span) {
        solver.stateAt((span - solver.elapsed) / solver.length, this.inside);
        this.show(this.inside);
        return Outcome.pauses;
      }
      solver.accept();
      this.reached = solver.elapsed;
    }
    this.show(solver.start);
    return solver.triggered ? Outcome.ends : solver.elapsed >= FOREVER ? Outcome.endless : Outcome.pauses;
  }

  evaluate(
    time: number,
    state: Float64Array,
    rates: Float64Array,
    amplitudes: Float64Array | undefined,
  ): void {
    const { inputs } = this;
    this.show(state);
    inputs.time = time;
    inputs.age = time - this.birthTime;
    for (let v = 0; v < state.length; v++) this.rates[v] = this.amplitudes[v] = 0;
    this.triggers[0] = -Infinity;
    this.body(this.me, this.outputs as never, inputs as never);
    for (let v = 0; v < state.length; v++) rates[v] = this.rates[v];
    amplitudes?.set(this.amplitudes);
    this.trigger = this.triggers[0];
  }

  drawNoise(sd: number, out: Float64Array): void {
    for (let v = 0; v < this.recipe.noises; v++) out[v] = this.random.normal(0, sd);
  }

  checkTriggers(time: number): never {
    throw new Error(`trigger.end is NaN at time ${time}. Check its equation.`);
  }

  blame(index: number): string {
    return this.recipe.traits[this.recipe.fields[index]].name;
  }

  /**
   * An adaptive step tries times and values that the cell may never reach. So one in which the body throws is taken
   * again, shorter, and the error stands only once the cell has come up to it.
   */
  private take(): void {
    const { solver } = this;
    for (let retreats = 0; ; retreats++) {
      try {
        return solver.take(Infinity);
      } catch (error) {
        const isThere = solver.length <= ERROR_PRECISION * solver.elapsed || retreats === MAX_RETREATS;
        if (isThere || !solver.control.integrator.adaptive) throw error;
        solver.proposal = solver.length / 4;
      }
    }
  }

  private show(state: Float64Array): void {
    const { fields } = this.recipe;
    for (let v = 0; v < fields.length; v++) this.values[fields[v]] = state[v];
  }
}

class EquationRecipe implements Recipe {
  readonly travels: boolean;
  readonly control: Omit<Control, 'integrator'>;
  readonly builtIn: number;
  readonly own: Control['integrator'] | undefined;

  /** @param fields the variables' places among the traits; the first `noises` of them have noise */
  constructor(
    readonly traits: readonly Trait[],
    readonly fields: readonly number[],
    readonly noises: number,
    { integrator, ...control }: Control,
    readonly body: Shipped<Body>,
    readonly inputs: object,
  ) {
    this.control = control;
    this.builtIn = BUILT_IN.indexOf(integrator);
    this.own = this.builtIn < 0 ? integrator : undefined;
    this.travels = this.builtIn >= 0 && canTravel([body as Shipped<never>], inputs);
  }

  open(): Course {
    return new Flow(this);
  }
}

shareable(EquationRecipe, import.meta.url);

type Numbers<C> = { [K in keyof Values<C>]: Values<C>[K] extends number ? K : never }[keyof Values<C>] &
  string;

/**
 * A life of differential equations, each cell with a solver of its own. It ends at the moment that `trigger.end` reaches 0.
 * The body may depend only on the cell's own fields, its age, the time and constants.
 */
export function lifeByEquations<C extends Component, I extends object = object>(
  cell: C,
  options: LifeEquationOptions<I>,
  body: (
    me: CellValues<C>,
    rates: Rates<Numbers<C>, 'end'>,
    inputs: I & Pick<Context, 'time' | 'math'> & { readonly age: number },
  ) => void,
): LifeCourse<C> {
  checkOptions('lifeByEquations()', options, ['variables', 'noise', 'inputs', ...SOLVER_OPTIONS]);
  checkFunction('The body of lifeByEquations()', body);
  const { variables = [], noise = [] } = options;
  const inputs = constantsOf(options.inputs ?? {});
  if (!Array.isArray(variables) || !Array.isArray(noise))
    throw new InputError('The options variables and noise are lists of fields, such as [Cell.volume].');
  const all = [...new Set([...noise, ...variables])];
  const odd = all.findIndex(
    (field) => !(field instanceof FieldClass && field.owner === cell && field.layout.type === 'f64'),
  );
  if (odd >= 0)
    throw new InputError(
      `A variable must be an f64 field of the cell's component, and ${show(all[odd]?.name ?? all[odd])} is none.`,
    );
  return new LifeCourse(cell, (traits, unit) => {
    const control = controlOf(options, noise[0]?.name, unit);
    if (!control.integrator.adaptive && control.maxStep === Infinity)
      throw new InputError(
        `The integrator ${control.integrator.name} has fixed steps, so give it a maxStep.`,
      );
    const fields = all.map((field) => traits.findIndex(({ name }) => name === field.name));
    return new EquationRecipe(
      traits,
      fields,
      new Set(noise).size,
      control,
      new Shipped(body as Body),
      inputs,
    );
  });
}
