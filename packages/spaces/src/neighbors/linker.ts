import type { Block, Engine } from '@morula/ecs-core/internal';

/** Must match the kernels that link: the integers at the head of a thread's scratch. */
const SCRATCH_HEAD = 128;
/** For each mask of four bits, the numbers of those that are set. */
const PACKINGS = Array.from({ length: 16 }, (_, mask) =>
  [...[0, 1, 2, 3].filter((bit) => mask & (1 << bit)), 0, 0, 0, 0].slice(0, 4),
).flat();

/** How a list is cut into the units that threads claim of it. */
interface Layout {
  /** The integers in a unit. */
  readonly unitLength: number;
  /** A first guess at the units that are needed. */
  readonly expected: number;
  /** The units that each thread may leave unused. */
  readonly slack: number;
}

/** Finds room for the kernels that fill lists, whose lengths nobody knows beforehand. */
export class Linker {
  /** The arguments that those kernels share, as they start. */
  readonly args: Record<'scratch' | 'claimed' | 'packings', Block<Int32Array>> & {
    capacity: number;
    room: number;
  };

  constructor(private readonly engine: Engine) {
    const integers = (): Block<Int32Array> => engine.memory.allocate('the neighbor lists', Int32Array);
    this.args = { scratch: integers(), claimed: integers(), packings: integers(), capacity: 0, room: 256 };
  }

  /**
   * Runs a kernel, and again with more room whenever it runs out. Returns its result, the room that it asks for.
   * @param limits the arguments with which `run` calls it
   */
  fill(
    list: Block<Uint32Array>,
    { unitLength, expected, slack }: Layout,
    limits: { capacity: number; room: number },
    run: () => number,
  ): number {
    const { scratch, claimed, packings } = this.args;
    const { threads } = this.engine.kernels;
    packings.ensure(PACKINGS.length);
    packings.view.set(PACKINGS);
    claimed.ensure(2);
    for (let units = list.view.length > 0 ? 0 : expected; ;) {
      list.ensure(unitLength * (Math.ceil(units) + threads * slack));
      scratch.ensure(threads * (SCRATCH_HEAD + 3 * limits.room));
      scratch.view.fill(0);
      claimed.view.fill(0);
      limits.capacity = Math.floor(list.view.length / unitLength);
      const room = run();
      const needed = (claimed.view[0] >>> 0) + 4294967296 * claimed.view[1];
      if (room > limits.room) limits.room = 32 * Math.ceil(room / 16);
      else if (needed <= limits.capacity) return room;
      else units = 1.1 * needed;
    }
  }
}
