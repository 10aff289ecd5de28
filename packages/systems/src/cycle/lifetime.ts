import { type Duration, InputError, math, type Random, type TimeUnit } from '@morula/ecs-core';
import { checkChoice, checkNumber, checkOptions, shareable, toModelTime } from '@morula/ecs-core/internal';

/** A length of time: fixed, or drawn from a distribution with a mean. The spread is an `sd`, or a `cv` (sd over mean). */
export type Lifetime =
  | Duration
  | { readonly distribution: 'fixed' | 'exponential'; readonly mean: Duration }
  /** The default shape is 4. */
  | { readonly distribution: 'gamma'; readonly mean: Duration; readonly shape?: number }
  /** A normal one is drawn again until it is positive, which raises its mean if the spread is wide. */
  | {
      readonly distribution: 'normal' | 'lognormal';
      readonly mean: Duration;
      readonly sd?: Duration;
      readonly cv?: number;
    };

const KINDS = ['fixed', 'exponential', 'gamma', 'normal', 'lognormal'] as const;
const OPTIONS = {
  fixed: [],
  exponential: [],
  gamma: ['shape'],
  normal: ['sd', 'cv'],
  lognormal: ['sd', 'cv'],
} as const;

interface Given {
  readonly distribution: string;
  readonly mean: Duration;
  readonly shape?: number;
  readonly sd?: Duration;
  readonly cv?: number;
}

/** A lifetime in the model's unit. */
export class Distribution {
  readonly mean: number;
  private readonly kind: (typeof KINDS)[number];
  /** The shape of a gamma, the cv of a normal, or the sd of the logarithm of a lognormal. */
  private readonly spread: number;

  constructor(what: string, lifetime: Lifetime, unit: TimeUnit | undefined) {
    const given: Given =
      typeof lifetime === 'object' && lifetime !== null
        ? lifetime
        : { distribution: 'fixed', mean: lifetime };
    const kind = (this.kind = checkChoice(`The distribution of ${what}`, given.distribution, KINDS));
    checkOptions(`A ${kind} distribution`, given, ['distribution', 'mean', ...OPTIONS[kind]]);
    this.mean = checkNumber(`The mean of ${what}`, toModelTime(`The mean of ${what}`, given.mean, unit), {
      above: 0,
    });
    this.spread = kind === 'gamma' ? checkNumber(`The shape of ${what}`, given.shape ?? 4, { above: 0 }) : 1;
    if (kind !== 'normal' && kind !== 'lognormal') return;
    if ((given.sd === undefined) === (given.cv === undefined))
      throw new InputError(`Give ${what} either an sd or a cv.`);
    const ratio = given.cv ?? toModelTime(`The sd of ${what}`, given.sd!, unit) / this.mean;
    const cv = checkNumber(`The sd over the mean of ${what}`, ratio, { min: 0, max: 100 });
    this.spread = kind === 'normal' ? cv : Math.sqrt(math.log1p(cv * cv));
  }

  /** A positive length. */
  draw(random: Random): number {
    const { kind, mean, spread } = this;
    for (;;) {
      let length = mean;
      if (kind === 'exponential') length *= random.exponential();
      else if (kind === 'gamma') length *= random.gamma(spread) / spread;
      else if (kind !== 'fixed') length = this.atScore(random.normal());
      if (length > 0) return length;
    }
  }

  /** The mean of exp(-rate × length). */
  discount(rate: number): number {
    const { kind, mean, spread } = this;
    if (kind === 'fixed') return math.exp(-rate * mean);
    if (kind === 'gamma' || kind === 'exponential')
      return math.exp(-spread * math.log1p((rate * mean) / spread));
    // Simpson's rule over the normal scores that give a positive length.
    const low = kind === 'normal' ? Math.max(-9, -1 / spread) : -9;
    let sum = 0;
    let weights = 0;
    for (let k = 0; k <= 600; k++) {
      const score = low + ((9 - low) * k) / 600;
      const weight = (k % 600 === 0 ? 1 : 2 + 2 * (k % 2)) * math.exp((-score * score) / 2);
      sum += weight * math.exp(-rate * this.atScore(score));
      weights += weight;
    }
    return sum / weights;
  }

  private atScore(score: number): number {
    const { mean, spread } = this;
    return mean * (this.kind === 'normal' ? 1 + spread * score : math.exp(spread * (score - spread / 2)));
  }
}

shareable(Distribution, import.meta.url);

/** The rate at which a population grows whose cells pass through these phases and then double (Euler and Lotka). */
export function growthRateOf(phases: readonly Distribution[]): number {
  const excess = (rate: number): number =>
    phases.reduce((product, phase) => product * phase.discount(rate), 2) - 1;
  let low = 0;
  let high = 1 / phases.reduce((sum, { mean }) => sum + mean, 0);
  while (excess(high) > 0 && high < Infinity) high *= 2;
  for (let k = 0; k < 50; k++) {
    const middle = (low + high) / 2;
    if (excess(middle) > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
