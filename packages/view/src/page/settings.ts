import type { Params } from '@morula/ecs-core';
import { drawSeed, paramFromText } from '@morula/ecs-core/internal';
import type { Settings } from './protocol.js';

/** Reads text as its parameter's type. What cannot be read is left for the check at the start of a run. */
export function typed({ seed, params }: Settings, declared: Params): Settings {
  const pairs = Object.entries(params).map(([name, value]) => [
    name,
    typeof value === 'string' && Object.hasOwn(declared, name) ? paramFromText(declared[name], value) : value,
  ]);
  return { seed, params: Object.fromEntries(pairs) as Settings['params'] };
}

/** Drops the values of parameters that an edit has taken out of the model. One that it never had stays, to be refused. */
export function withoutRemoved({ seed, params }: Settings, before: Params, now: Params): Settings {
  const kept = Object.entries(params).filter(
    ([name]) => Object.hasOwn(now, name) || !Object.hasOwn(before, name),
  );
  return { seed, params: Object.fromEntries(kept) };
}

/** Short enough to read out, and to fit its box. */
export const drawShortSeed = (): number => drawSeed() % 1_000_000;
