import { checkNumber, type Range, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { exp, log } from '../math/exponential.js';
import { binomial, poisson } from './counts.js';
import { atEdge, LAYERS, WIDTHS } from './ziggurat.js';

const TWO_32 = 4294967296;
const TWO_53 = 9007199254740992;
const POSITIVE: Range = { above: 0 };
const NOT_NEGATIVE: Range = { min: 0 };
const CHANCE: Range = { min: 0, max: 1 };
const FINITE: Range = {};
const WHOLE: Range = { integer: true };
const MEAN_COUNT: Range = { min: 0, max: 1e12 };
const TRIALS: Range = { min: 0, max: 1e12, integer: true };

/** Random draws. A draw depends only on the stream's words, and gives the same bits in every engine. */
export abstract class Random {
  /** The next 32 random bits, as a whole number from 0 to 2^32 - 1. */
  uint32(): number {
    return this.word() >>> 0;
  }

  /** The same bits as a signed number, which the engine passes without a box. */
  protected abstract word(): number;

  /** A real number with 53 random bits, from [0, 1) or from [min, max). */
  uniform(): number;
  uniform(min: number, max: number): number;
  uniform(min?: number, max?: number): number {
    const unit = this.unit();
    if (min === undefined && max === undefined) return unit;
    const low = checkNumber('The lower end of uniform()', min, FINITE);
    const high = checkNumber('The upper end of uniform()', max, FINITE);
    const width = checkNumber('The width of the range of uniform()', high - low, NOT_NEGATIVE);
    const value = low + width * unit;
    return value < high ? value : low;
  }

  private unit(): number {
    return ((this.word() >>> 11) * TWO_32 + (this.word() >>> 0)) / TWO_53;
  }

  /** A whole number from [0, end) or from [start, end), each exactly as likely. */
  int(end: number): number;
  int(start: number, end: number): number;
  int(first: number, end?: number): number {
    return end === undefined ? this.below(first) : this.between(first, end);
  }

  private between(first: number, end: number): number {
    checkNumber('The start of int()', first, WHOLE);
    return first + this.below(checkNumber('The end of int()', end, WHOLE) - first);
  }

  /** True with probability p, however small. */
  chance(p: number): boolean {
    if (!(typeof p === 'number' && p >= 0 && p <= 1)) checkNumber('A chance', p, CHANCE);
    const threshold = p * TWO_32;
    const word = this.word() >>> 0;
    // The first word settles it in all but one case in 2^32.
    return word + 1 <= threshold || (word < threshold && this.uniform() < threshold - word);
  }

  normal(mean = 0, sd = 1): number {
    if (!Number.isFinite(mean)) checkNumber('The mean of normal()', mean, FINITE);
    if (!(Number.isFinite(sd) && sd >= 0))
      checkNumber('The standard deviation of normal()', sd, NOT_NEGATIVE);
    return mean + sd * this.score();
  }

  /** A standard normal draw. The layer comes from bits of its own, apart from the sign and the 53 of the value. */
  private score(): number {
    for (;;) {
      const word = this.word();
      const layer = word & (LAYERS - 1);
      const x = (((word >> 10) * TWO_32 + (this.word() >>> 0)) / TWO_53) * WIDTHS[layer];
      if (Math.abs(x) < WIDTHS[layer + 1]) return x;
      const settled = atEdge(this, layer, x);
      if (!Number.isNaN(settled)) return settled;
    }
  }

  /** A waiting time with mean 1 / rate. It is infinite at rate 0. */
  exponential(rate = 1): number {
    const usual = typeof rate === 'number' && rate > 0 && rate < Infinity;
    if (!usual && checkNumber('The rate of exponential()', rate, NOT_NEGATIVE) === 0) return Infinity;
    return Math.abs(log(1 - this.unit())) / rate;
  }

  /** Its mean is shape × scale. */
  gamma(shape: number, scale = 1): number {
    if (!(Number.isFinite(shape) && shape > 0)) checkNumber('The shape of gamma()', shape, POSITIVE);
    if (!(Number.isFinite(scale) && scale > 0)) checkNumber('The scale of gamma()', scale, POSITIVE);
    if (shape < 1) return this.gamma(shape + 1, scale) * exp(-this.exponential() / shape);
    // Marsaglia and Tsang, ACM Trans. Math. Softw. 26, 363 (2000).
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const x = this.score();
      const root = 1 + c * x;
      if (root <= 0) continue;
      const v = root * root * root;
      const u = this.unit();
      if (u < 1 - 0.0331 * x * x * x * x || log(u) < (x * x) / 2 + d * (1 - v + log(v))) return d * v * scale;
    }
  }

  /** `mu` and `sigma` are the mean and standard deviation of the result's logarithm. */
  lognormal(mu = 0, sigma = 1): number {
    return exp(this.normal(mu, sigma));
  }

  poisson(mean: number): number {
    return poisson(this, checkNumber('The mean of poisson()', mean, MEAN_COUNT));
  }

  /** The number of successes in `trials` tries of probability p. */
  binomial(trials: number, p: number): number {
    checkNumber('The number of trials of binomial()', trials, TRIALS);
    return binomial(this, trials, checkNumber('The chance of binomial()', p, CHANCE));
  }

  /** One of the items: each as likely, or in proportion to its weight. */
  choice<T>(items: ArrayLike<T>, weights?: ArrayLike<number>): T {
    if (!(items.length > 0)) throw new InputError('choice() needs a list with at least one item.');
    if (weights === undefined) return items[this.below(items.length)];
    if (weights.length !== items.length) {
      throw new InputError(
        `choice() got ${weights.length} weights for ${items.length} items. Give one each.`,
      );
    }
    let total = 0;
    for (let k = 0; k < weights.length; k++) total += checkNumber('A weight', weights[k], NOT_NEGATIVE);
    const target = this.uniform(0, checkNumber('The sum of the weights', total, POSITIVE));
    let k = 0;
    for (let sum = weights[0]; sum <= target; sum += weights[k]) k++;
    return items[k];
  }

  /** Shuffles in place, each order being as likely, and returns the same list. */
  shuffle<List extends { length: number; [index: number]: unknown }>(items: List): List {
    if (!Number.isInteger(items?.length))
      throw new InputError(`shuffle() takes an array, but got ${show(items)}. Make one with [...items].`);
    for (let k = items.length - 1; k > 0; k--) {
      const other = this.below(k + 1);
      const item = items[k];
      items[k] = items[other];
      items[other] = item;
    }
    return items;
  }

  /**
   * Copies the first `count` slots in a random order.
   * @internal
   */
  shuffleInto(target: Int32Array, source: Int32Array, count: number): void {
    for (let k = 0; k < count; k++) {
      const other = this.below(k + 1);
      target[k] = target[other];
      target[other] = source[k];
    }
  }

  /** A unit vector, uniform over the directions of the first 1, 2 or 3 axes. The other parts are 0. */
  direction(dimensions: 1 | 2 | 3 = 3): [x: number, y: number, z: number] {
    if (dimensions === 1) return [this.uint32() & 1 ? 1 : -1, 0, 0];
    if (dimensions !== 2 && dimensions !== 3) throw new InputError('A direction has 1, 2 or 3 dimensions.');
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const s = u * u + v * v;
      if (s === 0 || s >= 1) continue;
      if (dimensions === 2) return [u / Math.sqrt(s), v / Math.sqrt(s), 0];
      return [2 * u * Math.sqrt(1 - s), 2 * v * Math.sqrt(1 - s), 1 - 2 * s];
    }
  }

  private below(count: number): number {
    if (count !== (count & 0xffff) || count === 0) return this.belowMany(count);
    // The same as below, in whole numbers alone.
    for (;;) {
      const word = this.word();
      const low = Math.imul(word, count) >>> 0;
      if (low >= count || low >= TWO_32 % count)
        return (Math.imul(word >>> 16, count) + (Math.imul(word & 0xffff, count) >>> 16)) >>> 16;
    }
  }

  private belowMany(count: number): number {
    if (count !== count >>> 0 || count === 0) return this.belowLarge(count);
    // Lemire's method: the high word of word × count, drawn again where the low word would bias it.
    for (;;) {
      const word = this.uint32();
      const low = Math.imul(word, count) >>> 0;
      if (low >= count || low >= TWO_32 % count) return ((word * count - low) / TWO_32 + 0.5) >>> 0;
    }
  }

  private belowLarge(count: number): number {
    checkNumber('The number of values that int() chooses from', count, { min: 1, integer: true });
    for (;;) {
      const value = this.uniform() * TWO_53;
      if (value < TWO_53 - (TWO_53 % count)) return value % count;
    }
  }
}
