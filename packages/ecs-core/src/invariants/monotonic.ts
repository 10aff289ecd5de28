import { checkOptions } from '../errors/checks.js';
import { breachIn } from './breach-in.js';
import { COMMON, type Invariant, invariantOf, type InvariantOptions } from './invariant.js';
import { nameOf, type Quantity, read } from './quantities.js';
import { slackOf, type Tolerance } from './tolerance.js';

export function monotonic(call: string, sign: number) {
  return (quantity: Quantity, options: InvariantOptions & Tolerance = {}): Invariant => {
    checkOptions(call, options, ['within', ...COMMON]);
    const [name, slack] = [nameOf(call, quantity, options.name), slackOf(quantity, options)];
    return invariantOf(`${name} never ${sign > 0 ? 'falls' : 'rises'}`, options, (engine) => {
      let last = read(engine, quantity);
      return () => {
        const { ids, values, width } = last;
        const now = (last = read(engine, quantity));
        const rows = ids && new Map(Array.from(ids, (id, row) => [id, row]));
        // A newborn has no earlier value, and nor has a new site.
        const earlier = (k: number): number | undefined =>
          values[rows ? (rows.get(now.ids![Math.floor(k / width)]) ?? NaN) * width + (k % width) : k];
        const fails = (value: number, k: number, was = earlier(k)): boolean =>
          was !== undefined && value !== was && !(sign * (value - was) >= -slack(value, was, Math.abs(was)));
        return breachIn(
          name,
          now,
          (value, k) => fails(value, k),
          (k) => `, and was ${earlier(k)}`,
        );
      };
    });
  };
}
