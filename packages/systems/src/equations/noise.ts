import type { Block, Engine, Kernels, Post } from '@morula/ecs-core/internal';
import { kernelModule, type Signatures } from '../kernels.generated.js';
import type { Members } from './members.js';

const KEY_PARITY = 0x1bd11bda;

/** The noise of some members. A draw depends only on the seed, the system and its run, the round, the id or site, and the variable. */
export class Noise {
  private readonly kernels: Kernels<Signatures>;
  private readonly args: Signatures['drawNormals'] &
    Record<'keys' | 'firsts' | 'seconds', Block<Float64Array>> & { schedule: Block<Int32Array> };
  private keyedFor: Int32Array | undefined;

  constructor(
    engine: Engine,
    private readonly post: Post,
    private readonly members: Members,
  ) {
    const purpose = `the noise of '${post.name}'`;
    const [keys, firsts, seconds] = [0, 1, 2].map(() => engine.memory.allocate(purpose, Float64Array));
    this.kernels = engine.kernels.load(kernelModule);
    this.args = {
      keys,
      firsts,
      seconds,
      schedule: engine.memory.allocate(purpose, Int32Array, 9),
      pair: 0,
      round: 0,
      sd: 0.5,
    };
  }

  /** Fills the members' variables that have noise with normal draws. */
  draw(round: number, sd: number, out: Float64Array): void {
    const { args, members } = this;
    const { count, offset, noisy, places } = members;
    const items = Math.ceil(count / 4);
    if (this.keyedFor !== places) {
      for (const block of [args.keys, args.firsts, args.seconds]) block.ensure(4 * items);
      for (let k = 0, keys = args.keys.view; k < count; k++) keys[k] = members.keyOf(k);
      this.keyedFor = places;
    }
    const key = this.post.randomKey;
    const schedule = args.schedule.view;
    for (let k = 0; k < 4; k++) schedule[k] = schedule[k + 5] = key[k];
    schedule[4] = KEY_PARITY ^ key[0] ^ key[1] ^ key[2] ^ key[3];
    args.round = round;
    args.sd = sd;
    for (let v = 0, drawn = 0; v < noisy.length; v++) {
      if (!noisy[v]) continue;
      args.pair = drawn >> 1;
      if (drawn % 2 === 0) this.kernels.run('drawNormals', items, 60, args);
      const draws = (drawn++ % 2 === 0 ? args.firsts : args.seconds).view;
      for (let k = 0, at = offset + v * count; k < count; k++) out[at + k] = draws[k];
    }
  }
}
