import tychei from 'seedrandom/lib/tychei.js';
import { Random } from './random.js';
import { checkSeed, type Seed } from './seed.js';

/**
 * A stream whose every draw follows from the one before. Each system has its own. It is seedrandom's `tychei`, whose
 * step is written out here so that the engine can inline it.
 */
export class SequentialRandom extends Random {
  private a = 0;
  private b = 0;
  private c = 0;
  private d = 0;

  constructor(seed: Seed, name: string) {
    super();
    this.load(tychei(JSON.stringify([String(seed), name]), { state: true }).state());
  }

  protected word(): number {
    let { a, b, c, d } = this;
    b = (b << 25) ^ (b >>> 7) ^ c;
    c = (c - d) | 0;
    d = (d << 24) ^ (d >>> 8) ^ a;
    a = (a - b) | 0;
    this.b = b = (b << 20) ^ (b >>> 12) ^ c;
    this.c = c = (c - d) | 0;
    this.d = (d << 16) ^ (c >>> 16) ^ a;
    return (this.a = (a - b) | 0);
  }

  save(): object {
    const { a, b, c, d } = this;
    return { a, b, c, d };
  }

  load(state: object): void {
    const { a, b, c, d } = state as Record<'a' | 'b' | 'c' | 'd', number>;
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }
}

/**
 * A stream of your own, for analysis and for code outside a simulation. It is no part of any snapshot; inside
 * a model, use the `random` that each system is handed.
 */
export function randomStream(seed: Seed): Random {
  return new SequentialRandom(checkSeed(seed), '');
}
