import { type Case, type Fault, Skipped } from '../runs/outcomes.js';
import { realNow } from '../runs/spies.js';
import type { Judge } from './judge.js';

export interface Found {
  readonly input: Case;
  readonly fault: Fault;
}

export const isSameFault = (a: Fault, b: Fault | Skipped | undefined): b is Fault =>
  b !== undefined && !(b instanceof Skipped) && a.law === b.law && a.system === b.system;

/** Keeps the smallest case so far that fails in the same way. */
export class Shrinker {
  constructor(
    readonly judge: Judge,
    public best: Found,
    private readonly deadline: number,
  ) {}

  get ids(): number[] {
    return this.judge.agentsIn(this.best.input).map(({ id }) => id);
  }

  /**
   * Keeps a change if the case still fails.
   * @param reseeds how many other streams of draws to try it with
   */
  adopt(change: Partial<Case>, reseeds = 0): boolean {
    const { input, fault } = this.best;
    for (let reseed = 0; reseed <= reseeds && realNow() < this.deadline; reseed++) {
      const next = { ...input, ...change, ...(reseed > 0 && { reseed }) };
      const found = this.judge.judge(next, fault.law);
      if (found instanceof Skipped) return false;
      if (!isSameFault(fault, found)) continue;
      this.best = { input: next, fault: found };
      return true;
    }
    return false;
  }

  /** Ends the case with the step at which it fails. A law may need a later one to show, and a metric is read at the last. */
  shorten(): void {
    const { input, fault } = this.best;
    const needed = Math.max(1, fault.step + 1 - (input.from ?? 0));
    if (needed < input.steps) this.adopt({ steps: needed });
    else [1, 2].some((steps) => steps < input.steps && this.adopt({ steps }));
  }
}
