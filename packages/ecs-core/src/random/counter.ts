import { shareable } from '../threads/mirror.js';
import { Random } from './random.js';
import type { Seed } from './seed.js';
import { SequentialRandom } from './sequential.js';
import { threefry } from './threefry.js';

const TWO_32 = 4294967296;

/**
 * Draws that depend only on the seed, the system's name, how often it has run, the agent's id and the number
 * of the draw. So agents can take their turns in any order, on any thread.
 */
export class CounterRandom extends Random {
  readonly key = new Int32Array(4);
  private readonly counter = new Int32Array(4);
  private readonly words = new Int32Array(4);
  private used = 4;

  constructor(seed: Seed, name: string) {
    super();
    const keys = new SequentialRandom(seed, `key of ${name}`);
    this.key[0] = keys.uint32();
    this.key[1] = keys.uint32();
  }

  /** Moves to the first draw of one agent in one run of the system. */
  seek(run: number, id: number): void {
    this.key[2] = run;
    this.key[3] = run / TWO_32;
    this.counter[0] = id;
    this.counter[1] = id / TWO_32;
    this.counter[2] = 0;
    this.used = 4;
  }

  protected word(): number {
    if (this.used === 4) {
      threefry(this.key, this.counter, this.words);
      this.counter[2]++;
      this.used = 0;
    }
    return this.words[this.used++];
  }
}

shareable(CounterRandom, import.meta.url);
