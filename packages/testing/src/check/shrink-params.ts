// Smaller parameters give other draws, so a failure often needs another seed to show with them, which fast-check does not try.
import type { Model, Param, ParamValue } from '@morula/ecs-core';
import { realNow } from '../runs/spies.js';
import type { Judge } from './judge.js';
import { type Found, isSameFault } from './shrink.js';

const OTHER_SEEDS = 8;
/** The steps that a case gets at least, since a smaller one may fail later. */
const STEPS = 5;

/** For a whole number that sets a size, lower ones, the lowest first; for any other its default. */
function simplerThan(
  value: ParamValue,
  { type, default: usual, min, above }: Param,
  isSize: boolean,
): ParamValue[] {
  if (!isSize) return value === usual ? [] : [usual];
  if (type !== 'int') return [];
  const least = min ?? Math.floor(above ?? 0) + 1;
  const lower = [least, least + 1, least + 2, least + 3, Math.floor((least + (value as number)) / 2)];
  return [...new Set(lower)].filter((each) => each < (value as number));
}

/** @param free the parameters that may change, each with whether it sets a size */
export function shrinkParams(
  judge: Judge,
  { params: declared }: Model,
  free: ReadonlyMap<string, boolean>,
  found: Found,
  deadline: number,
): Found {
  let best = found;
  function adopt(name: string, value: ParamValue): boolean {
    const { input, fault } = best;
    const params = Object.fromEntries(
      Object.entries({ ...input.params, [name]: value }).filter(
        ([each, given]) => given !== declared[each].default,
      ),
    );
    for (let other = 0; other <= OTHER_SEEDS && realNow() < deadline; other++) {
      const next = { ...input, params, seed: other || input.seed, steps: Math.max(input.steps, STEPS) };
      const outcome = judge.judge(next, fault.law);
      if (!isSameFault(fault, outcome)) continue;
      best = { input: next, fault: outcome };
      return true;
    }
    return false;
  }
  // A generated world fits only its own parameters.
  for (let before; before !== best && !found.fault.isSlow && !found.input.world;) {
    before = best;
    for (const [name, isSize] of free)
      simplerThan(best.input.params?.[name] ?? declared[name].default, declared[name], isSize).some((value) =>
        adopt(name, value),
      );
  }
  return best;
}
