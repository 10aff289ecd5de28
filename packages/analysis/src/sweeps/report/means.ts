// Means and their 95% intervals, from values that come one at a time.
import { studentQuantile } from '@morula/ecs-core/internal';

/** The ends are NaN where there is no interval. */
export type Band = readonly [mean: number, low: number, high: number];

const quantiles = new Map<number, number>();

function bandAround(mean: number, variance: number, degrees: number): Band {
  if (!(variance > 0 && variance < Infinity)) return variance === 0 ? [mean, mean, mean] : [mean, NaN, NaN];
  // Beyond 1000 degrees a quantile is dear, and narrower by only a part in 800.
  const whole = Math.min(Math.floor(degrees + 1e-9), 1000);
  if (!quantiles.has(whole)) quantiles.set(whole, studentQuantile(0.95, whole));
  const margin = quantiles.get(whole)! * Math.sqrt(variance);
  return [mean, mean - margin, mean + margin];
}

/** By Welford's method. One value that is not finite makes the mean so too, since leaving it out would bias that. */
export class Mean {
  count = 0;
  private center = 0;
  private squares = 0;

  add(value: number): void {
    const miss = value - this.center;
    this.center += miss / ++this.count;
    this.squares += miss * (value - this.center);
  }

  get value(): number {
    return this.count > 0 ? this.center : NaN;
  }

  /** Of the mean. */
  get variance(): number {
    return this.count > 1 ? this.squares / (this.count * (this.count - 1)) : NaN;
  }

  get band(): Band {
    return bandAround(this.value, this.variance, this.count - 1);
  }
}

/** The mean of some cases, which weigh alike however many of their runs are there. */
export class MeanOfCases {
  readonly cases = new Mean();
  private noise = 0;
  private welch = 0;

  add({ value, variance, count }: Mean): void {
    if (count === 0) return;
    this.cases.add(value);
    this.noise += variance;
    this.welch += (variance * variance) / (count - 1);
  }

  /** For the mean of just these cases, from the spread of their repeats. */
  get bandByRepeats(): Band {
    const { cases, noise, welch } = this;
    if (cases.count === 0) return cases.band;
    return bandAround(cases.value, noise / (cases.count * cases.count), (noise * noise) / welch || 1);
  }
}
