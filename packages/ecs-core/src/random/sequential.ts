import tychei from 'seedrandom/lib/tychei.js';
import { Random } from './random.js';
import { checkSeed, type Seed } from './seed.js';

/** A stream whose every draw follows from the one before. Each system has its own. */
export class SequentialRandom extends Random {
  private generator: ReturnType<typeof tychei>;

  constructor(seed: Seed, name: string) {
    super();
    this.generator = tychei(JSON.stringify([String(seed), name]), { state: true });
  }

  protected word(): number {
    return this.generator.int32();
  }

  save(): object {
    return this.generator.state();
  }

  load(state: object): void {
    this.generator = tychei('', { state });
  }
}

/**
 * A stream of your own, for analysis and for code outside a simulation. It is no part of any snapshot; inside
 * a model, use the `random` that each system is handed.
 */
export function randomStream(seed: Seed): Random {
  return new SequentialRandom(checkSeed(seed), '');
}
