/** For results without randomness. */
const RELATIVE = 1e-9;

/** The comparisons of one case. It passes if there was at least one, and each was within its bound. */
export class Tally {
  private count = 0;
  private misses = 0;
  private worst = { share: -1, text: '' };

  get passed(): boolean {
    return this.count > 0 && this.misses === 0;
  }

  within(what: string, actual: number, expected: number, bound: number): void {
    const error = Math.abs(actual - expected);
    // A value or a spread that the file lacks must not pass as a match.
    const share =
      typeof expected !== 'number' || !(bound >= 0 && bound < Infinity)
        ? NaN
        : error === 0
          ? 0
          : error / bound;
    this.note(Number.isNaN(share) ? Infinity : share, () => `${what} is ${actual} for ${expected}`);
  }

  /** @param scale what the error is relative to, for a quantity such as a coordinate whose zero is arbitrary */
  close(what: string, actual: number, expected: number, scale = expected): void {
    this.within(what, actual, expected, RELATIVE * Math.abs(scale));
  }

  /** For counts and lists of them. */
  same(what: string, actual: unknown, expected: unknown): void {
    const [ours, theirs] = [actual, expected].map((value) => JSON.stringify(value));
    this.note(
      expected !== undefined && ours === theirs ? 0 : Infinity,
      () => `${what} is ${ours} for ${theirs}`,
    );
  }

  fail(reason: string): void {
    this.note(Infinity, () => reason);
  }

  describe(): string {
    const { count, misses, worst } = this;
    if (count === 0) return 'there was nothing to compare';
    if (misses > 0) return `${misses} of ${count} values are off; at worst, ${worst.text}`;
    return `${count} values, ${worst.share === 0 ? 'all equal' : `at most ${worst.share.toPrecision(2)} of the bound`}`;
  }

  private note(share: number, text: () => string): void {
    this.count++;
    if (share > 1) this.misses++;
    if (share > this.worst.share) this.worst = { share, text: text() };
  }
}

export interface Case {
  readonly name: string;
  readonly tally: Tally;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Makes the comparisons of one case. An error fails that case alone. */
export function attempt(name: string, compare: (tally: Tally) => void): Case {
  const tally = new Tally();
  try {
    compare(tally);
  } catch (error) {
    tally.fail(messageOf(error));
  }
  return { name, tally };
}

/** A value of a reference file, for which no default may stand in. An empty list counts as missing. */
export function need<T extends object, K extends keyof T & string>(owner: T, key: K): NonNullable<T[K]> {
  const value = owner[key];
  if (value === undefined || value === null || (Array.isArray(value) && value.length === 0))
    throw new Error(`the file gives no '${key}'`);
  return value;
}

export interface Spread {
  readonly mean: number;
  /** The sample standard deviation. */
  readonly sd: number;
}

export function spreadOf(values: readonly number[]): Spread {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) * (value - mean), 0);
  return { mean, sd: Math.sqrt(squares / (values.length - 1)) };
}
