import { STARTING_STATE } from '@morula/ecs-core/internal';
import { Judge } from './judge.js';
import { shrinkAgents } from './shrink-agents.js';
import { shrinkParams } from './shrink-params.js';
import { type Found, isSameFault, Shrinker } from './shrinker.js';

/** The limit on a run, in seconds, while a loop without end is shrunk. */
const BRIEF = 0.1;

function smallest(judge: Judge, found: Found, sizes: readonly string[], deadline: number): Found {
  const shrinker = new Shrinker(judge, found, deadline);
  shrinker.shorten();
  shrinkParams(shrinker, sizes);
  shrinker.shorten();
  shrinkAgents(shrinker);
  shrinker.shorten();
  return shrinker.best;
}

/** @param sizes the parameters that make the model large */
export function shrink(judge: Judge, found: Found, sizes: readonly string[], deadline: number): Found {
  if (!found.fault.isSlow) return smallest(judge, found, sizes, deadline);
  if (found.fault.system === STARTING_STATE) return found;
  const { model, settings } = judge;
  const limits = { ...settings.limits, seconds: Math.min(BRIEF, settings.limits.seconds) };
  const cut = { ...found, input: { ...found.input, steps: found.fault.step + 1 } };
  const { input } = smallest(new Judge(model, { ...settings, limits }), cut, sizes, deadline);
  // So brief a limit also stops what is only slow.
  const fault = input === cut.input ? undefined : judge.judge(input, found.fault.law);
  return isSameFault(found.fault, fault) ? { input, fault } : cut;
}
