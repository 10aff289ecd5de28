// Takes agents out of a failing case, whatever made them.
import type { Shrinker } from './shrinker.js';

const FEW = 3;
const SUSPECTS = 6;
/** Fewer agents take other draws, so a few of them are tried with this many other streams. */
const RESEEDS = 40;

function subsetsOf(ids: readonly number[], size: number): number[][] {
  return size === 0
    ? [[]]
    : ids.flatMap((id, k) => subsetsOf(ids.slice(k + 1), size - 1).map((rest) => [id, ...rest]));
}

/** Tries without ever smaller stretches of the agents. */
function thin(shrinker: Shrinker): void {
  let { ids } = shrinker;
  for (let size = ids.length; size >= 1; size = size > 1 ? Math.ceil(size / 2) : 0) {
    for (let from = 0; from < ids.length;) {
      const only = ids.toSpliced(from, size);
      if (shrinker.adopt({ only })) ids = only;
      else from += size;
    }
  }
}

/** Those who meet at the last step may have needed all the others to get there, so this thins them only then. */
function thinLate(shrinker: Shrinker): void {
  const { step } = shrinker.best.fault;
  if (step > 0 && shrinker.adopt({ from: step, steps: 1 })) thin(shrinker);
}

/** Tries the smallest groups of those at fault, and of the others. */
function guess(shrinker: Shrinker): void {
  const { ids, best } = shrinker;
  const atFault = best.fault.agents.filter((id) => ids.includes(id));
  const suspects = [...new Set([...atFault, ...ids])].slice(0, SUSPECTS);
  for (let size = 1; size <= Math.min(FEW, ids.length - 1); size++)
    for (const only of subsetsOf(suspects, size))
      if (shrinker.adopt({ only: only.toSorted((a, b) => a - b) }, RESEEDS)) return;
}

export function shrinkAgents(shrinker: Shrinker): void {
  const whole = shrinker.best;
  thin(shrinker);
  const [early, count] = [shrinker.best, shrinker.ids.length];
  if (count > FEW) {
    shrinker.best = whole;
    thinLate(shrinker);
    if (shrinker.ids.length >= count) shrinker.best = early;
  }
  if (shrinker.ids.length > 2) guess(shrinker);
}
