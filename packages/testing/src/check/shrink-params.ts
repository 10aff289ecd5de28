import type { Shrinker } from './shrinker.js';

const COUNTS = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24];
const SHARES = [1 / 16, 1 / 4, 1 / 2];

/** Tries smaller values, from the least. Those outside the parameter's range are refused like any other case. */
function lower(shrinker: Shrinker, name: string): boolean {
  const { type, default: usual } = shrinker.judge.model.params[name];
  const { params } = shrinker.best.input;
  const value = (params?.[name] ?? usual) as number;
  const others = type === 'int' ? COUNTS : SHARES.map((share) => Number((share * value).toPrecision(2)));
  return others.some((other) => other < value && shrinker.adopt({ params: { ...params, [name]: other } }));
}

/** @param sizes the parameters that make the model large. Those are lowered, and the others go back to their defaults */
export function shrinkParams(shrinker: Shrinker, sizes: readonly string[]): void {
  const fixed = shrinker.judge.settings.params;
  for (const name of Object.keys(shrinker.best.input.params ?? {})) {
    const { [name]: _, ...params } = shrinker.best.input.params!;
    if (!sizes.includes(name) && !Object.hasOwn(fixed, name)) shrinker.adopt({ params });
  }
  // In a smaller space fewer agents meet, so one size lets another fall.
  for (let hasFallen = true; hasFallen;)
    hasFallen = sizes.filter((name) => lower(shrinker, name)).length > 0 && sizes.length > 1;
}
