// Takes agents out of a failing case, whatever made them, for as long as it fails in the same way.
import { type Case, type Fault, Skipped } from '../runs/outcomes.js';
import { realNow } from '../runs/spies.js';
import type { Judge } from './judge.js';

export interface Found {
  readonly input: Case;
  readonly fault: Fault;
}

/** Fewer agents take other draws, so a few of them are tried with this many other streams. */
const RESEEDS = 40;
const FEW = 3;
const SUSPECTS = 6;

export const isSameFault = (a: Fault, b: Fault | Skipped | undefined): b is Fault =>
  b !== undefined && !(b instanceof Skipped) && a.law === b.law && a.system === b.system;

function subsetsOf(ids: readonly number[], size: number): number[][] {
  return size === 0
    ? [[]]
    : ids.flatMap((id, k) => subsetsOf(ids.slice(k + 1), size - 1).map((rest) => [id, ...rest]));
}

class Shrinker {
  constructor(
    private readonly judge: Judge,
    public best: Found,
    private readonly deadline: number,
  ) {}

  get ids(): number[] {
    return this.judge.agentsIn(this.best.input).map(({ id }) => id);
  }

  /** Keeps a change if the case still fails, and ends that with the step at which it does. */
  adopt(change: Partial<Case>, reseeds = 0): boolean {
    const { input, fault } = this.best;
    for (let reseed = 0; reseed <= reseeds && realNow() < this.deadline; reseed++) {
      const next = { ...input, ...change, ...(reseed > 0 && { reseed }) };
      const found = this.judge.judge(next, fault.law);
      if (found instanceof Skipped) return false;
      if (!isSameFault(fault, found)) continue;
      this.best = { input: { ...next, steps: Math.max(1, found.step + 1 - (next.from ?? 0)) }, fault: found };
      return true;
    }
    return false;
  }

  /** Tries without ever smaller stretches of the agents. */
  thin(): void {
    let { ids } = this;
    for (let size = ids.length; size >= 1; size = size > 1 ? Math.ceil(size / 2) : 0) {
      for (let from = 0; from < ids.length;) {
        const only = ids.toSpliced(from, size);
        if (this.adopt({ only })) ids = only;
        else from += size;
      }
    }
  }

  /** Tries the smallest groups of those at fault, and of the others. */
  guess(): void {
    const { ids, best } = this;
    const suspects = [...new Set([...best.fault.agents.filter((id) => ids.includes(id)), ...ids])].slice(
      0,
      SUSPECTS,
    );
    for (let size = 1; size < Math.min(FEW + 1, ids.length); size++)
      for (const only of subsetsOf(suspects, size))
        if (this.adopt({ only: only.toSorted((a, b) => a - b) }, RESEEDS)) return;
  }
}

export function shrink(judge: Judge, found: Found, deadline: number): Found {
  if (found.fault.isSlow) return found;
  const shrinker = new Shrinker(judge, found, deadline);
  shrinker.adopt({});
  shrinker.thin();
  const { input, fault } = shrinker.best;
  // Those who meet at the last step may have needed all the others to get there.
  if (shrinker.ids.length > FEW && fault.step > 0 && !input.only && !input.from) {
    if (shrinker.adopt({ from: fault.step, steps: 1 })) shrinker.thin();
  } else if (shrinker.ids.length > FEW && fault.step > 0) {
    const thinned = shrinker.best;
    shrinker.best = found;
    if (shrinker.adopt({ from: found.fault.step, steps: 1 })) shrinker.thin();
    if (shrinker.ids.length >= thinned.input.only!.length) shrinker.best = thinned;
  }
  if (shrinker.ids.length > 2) shrinker.guess();
  // Some laws need a later step to show.
  const { best } = shrinker;
  return isSameFault(best.fault, judge.judge(best.input, best.fault.law)) ? best : found;
}
