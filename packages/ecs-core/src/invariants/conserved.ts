import { checkNumber, checkOptions } from '../errors/checks.js';
import { sumOf } from '../math/sum.js';
import { COMMON, type Invariant, invariantOf, type InvariantOptions } from './invariant.js';
import { changedBetween, nameOf, type Quantity, read, type Reading } from './quantities.js';
import { slackOf, type Tolerance } from './tolerance.js';

/** One for each part of a vector. */
function totalsOf({ values, width }: Reading): number[] {
  return Array.from({ length: width }, (_, part) =>
    sumOf(width === 1 ? values : values.filter((__, k) => k % width === part)),
  );
}

export function conserved(
  quantity: Quantity,
  options: InvariantOptions & Tolerance & { readonly scale?: number } = {},
): Invariant {
  checkOptions('conserved()', options, ['within', 'scale', ...COMMON]);
  const [name, slack] = [nameOf('conserved()', quantity, options.name), slackOf(quantity, options)];
  const least = checkNumber('The option scale', options.scale ?? 0, { min: 0 });
  return invariantOf(`${name} is conserved`, options, (engine) => {
    let last = read(engine, quantity);
    const start = totalsOf(last);
    let scale = least;
    return () => {
      const before = last;
      last = read(engine, quantity);
      const size = sumOf(last.values.map(Math.abs));
      if (Number.isFinite(size)) scale = Math.max(scale, size);
      const now = totalsOf(last);
      const part = now.findIndex(
        (total, k) => !(Math.abs(total - start[k]) <= slack(total, start[k], scale)),
      );
      return part < 0
        ? undefined
        : {
            problem: `the total was ${start[part]}, and is ${now[part]}.`,
            agents: changedBetween(before, last),
          };
    };
  });
}
