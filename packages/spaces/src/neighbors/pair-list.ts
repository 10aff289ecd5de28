import type { Block, Engine, Kernels } from '@morula/ecs-core/internal';
import type { Signatures } from '../kernels.generated.js';
import type { Linker } from './linker.js';

/** Must match `kernels/pages.ts`. */
const PAGE_ROWS = 255;
const PAGE_LENGTH = 768;
/** On one thread parts are short, since the engine swaps in optimized code only between calls. */
const LONE_PART = 2048;
/** On several, a pair across two parts is computed twice. So a thread gets more than one only if they are this long. */
const LONG_PART = 16_000;
const MOST_PARTS_A_THREAD = 4;
/** Fewer points are not worth sharing out. */
const SHORTEST_PART = 256;

/** The pairs of a neighbor list's points, each once and in no order that matters. `kernels/pages.ts` has the layout. */
export class PairList {
  /** For the kernels that write and read it. */
  readonly args: {
    readonly pages: Block<Uint32Array>;
    readonly firstPages: Block<Int32Array>;
    partSize: number;
    split: boolean;
  };
  /** The number of items for those kernels. */
  parts = 0;
  /** The pages to read: all, or those that `prune` has kept. */
  pages: Block<Uint32Array>;
  private readonly nearPages: Block<Uint32Array>;
  /** No point has more partners than this. */
  mostPartners = 0;

  constructor(
    private readonly engine: Engine,
    private readonly kernels: Kernels<Signatures>,
    private readonly linker: Linker,
  ) {
    this.args = {
      pages: engine.memory.allocate('the neighbor lists', Uint32Array),
      firstPages: engine.memory.allocate('the neighbor lists', Int32Array),
      partSize: LONE_PART,
      split: false,
    };
    this.pages = this.args.pages;
    this.nearPages = engine.memory.allocate('the neighbor lists', Uint32Array);
  }

  link(grid: Signatures['linkPairs'], expectedPairs: number): void {
    const { args } = this;
    const { count } = grid;
    const { threads, strict } = this.engine.kernels;
    const each = Math.max(1, Math.min(Math.floor(count / threads / LONG_PART), MOST_PARTS_A_THREAD));
    args.split = grid.split = threads > 1;
    args.partSize = grid.partSize = args.split
      ? Math.max(Math.ceil(count / threads / each), strict ? 1 : SHORTEST_PART)
      : LONE_PART;
    this.parts = Math.ceil(count / args.partSize);
    args.firstPages.ensure(this.parts);
    const expected = (expectedPairs / 2 + count / 4) / PAGE_ROWS + this.parts;
    this.pages = args.pages;
    this.mostPartners = this.linker.fill(
      args.pages,
      { unitLength: PAGE_LENGTH, expected, slack: 1 },
      grid,
      () => this.kernels.run('linkPairs', this.parts, 60 * args.partSize, grid),
    );
  }

  /** Keeps for reading those of all the pairs that are now within `margin` of their range. */
  prune(
    points: Omit<Signatures['prunePairs'], 'firstPages' | 'pages' | 'nearPages' | 'margin'>,
    margin: number,
  ): void {
    const { args, nearPages } = this;
    nearPages.ensure(args.pages.view.length);
    this.kernels.run('prunePairs', this.parts, 15 * args.partSize, { ...points, ...args, nearPages, margin });
    this.pages = nearPages;
  }
}
