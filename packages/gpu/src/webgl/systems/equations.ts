import type { Context } from '@morula/ecs-core';
import type { Column, EquationsDescription, Post } from '@morula/ecs-core/internal';
import { Unfit } from '../../plan.js';
import type { Texture } from '../../platform/gpu-js.js';
import type { Mirror } from '../../state/mirror.js';
import { rangeCheck } from '../faults.js';
import type { GlSteps } from '../planner.js';
import type { GlProcessor } from '../processor.js';
import { SiteRule } from './site-rule.js';

const COMBINE =
  'function (a, b, first, second) { return first * a[this.thread.x] + second * b[this.thread.x]; }';

/** One field in the course of a step. */
class Variable {
  /** Where the step began, the weighted rates of its stages so far, and this stage's rate. */
  private start: Texture | undefined;
  private sum: Texture | undefined;
  private rate: Texture | undefined;

  constructor(
    private readonly processor: GlProcessor,
    readonly mirror: Mirror,
  ) {}

  addRate(rate: Texture): void {
    this.rate = this.rate ? this.accumulate(this.rate, rate, 1) : rate.clone();
  }

  /** @param ahead the share of the step at which the next stage is; undefined after the last */
  advance(length: number, weight: number, ahead: number | undefined): void {
    const { processor, mirror } = this;
    const rate = this.rate!;
    const start = (this.start ??= processor.textureOf(mirror).clone());
    const sum = (this.sum = this.sum
      ? this.accumulate(this.sum, rate, weight)
      : this.combine(rate, 0, rate, weight));
    const next =
      ahead === undefined
        ? this.combine(start, 1, sum, length)
        : this.combine(start, 1, rate, ahead * length);
    processor.replace(mirror, next);
    const message = `'${mirror.purpose}' is no longer finite. Check its equation, or take shorter steps.`;
    processor.check(rangeCheck(mirror.words(), -Infinity, message), [next]);
    rate.delete();
    this.rate = undefined;
  }

  endStep(): void {
    for (const texture of [this.start, this.sum, this.rate]) texture?.delete();
    this.start = this.sum = this.rate = undefined;
  }

  private combine(a: Texture, first: number, b: Texture, second: number): Texture {
    return this.processor.run({ source: COMBINE, sites: this.mirror.words() }, [a, b, first, second]);
  }

  /** It uses up the total. */
  private accumulate(total: Texture, more: Texture, weight: number): Texture {
    const next = this.combine(total, 1, more, weight);
    total.delete();
    return next;
  }
}

/** Equations for the sites of media, by a Runge-Kutta method with fixed steps. */
export function equations(processor: GlProcessor, description: EquationsDescription, post: Post): GlSteps {
  const { stages, maxStep, groups, parts } = description;
  const { residence } = processor;
  const formulas = parts.map(
    ({ turns, rates }) =>
      new SiteRule(
        processor,
        turns,
        rates.map(({ results }) => results),
      ),
  );
  const variables = new Map<Column, Variable>();
  for (const { column, noisy } of groups.flatMap((group) => group.variables)) {
    if (noisy) throw new Unfit('its equations have noise, which WebGL2 cannot draw. Use WebGPU.');
    if (column.layout.type !== 'f64') throw new Unfit(`'${column.name}' is no scalar field. Use WebGPU.`);
    variables.set(column, new Variable(processor, residence.column(column)));
  }
  const mirrors = Array.from(variables.values(), ({ mirror }) => mirror);

  function step(context: Context, time: number, length: number): void {
    for (const [k, { at, weight }] of stages.entries()) {
      const stage = { ...context, time: (residence.engine.stageTime = time + at * length) };
      for (const [part, formula] of formulas.entries()) {
        formula.prepare(stage);
        for (const [output, rate] of formula.evaluate().entries()) {
          variables.get(parts[part].rates[output].column)!.addRate(rate);
          rate.delete();
        }
      }
      for (const variable of variables.values()) variable.advance(length, weight, stages[k + 1]?.at);
    }
  }

  return {
    get uses() {
      return new Set([...mirrors, ...formulas.flatMap(({ uses }) => [...uses])]);
    },
    get writes() {
      return new Set([...mirrors, ...formulas.flatMap(({ writes }) => [...writes])]);
    },
    prepare(context) {
      for (const formula of formulas) {
        formula.prepare(context);
        const set = mirrors.find((mirror) => formula.writes.has(mirror));
        if (set) throw new Unfit(`it sets its variable '${set.purpose}'. Give that only a rate.`);
      }
    },
    async run(context) {
      const steps = Math.max(1, Math.ceil(context.dt / maxStep - 1e-9));
      const length = context.dt / steps;
      for (let done = 0; done < steps; done++) {
        try {
          step(context, context.time - post.lag + done * length, length);
        } finally {
          residence.engine.stageTime = NaN;
          for (const variable of variables.values()) variable.endStep();
        }
        if (processor.isFull) await processor.finish();
      }
    },
  };
}
