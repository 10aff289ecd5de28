import { type Agent, type Agents, type AgentSet, type Component, InputError } from '@morula/ecs-core';
import {
  type Block,
  checkNumber,
  checkOptions,
  declared,
  show,
  type Kernels,
  type Part,
  slotForms,
  type NeighborsDescription,
} from '@morula/ecs-core/internal';
import { periodOf, shortest } from '../continuous/axis.js';
import type { Space } from '../continuous/continuous.js';
import { AXIS_NAMES, describePoints, Position } from '../continuous/position.js';
import { kernelModule, type Signatures } from '../kernels.generated.js';
import { chooseBins } from './bin-grid.js';
import { Linker } from './linker.js';
import { PairList } from './pair-list.js';
import { type Radius, type Size, sphereRadius, toSize } from './radius.js';
import { Search, SEARCH_OPTIONS, type SearchOptions } from './search.js';
import { Sieve } from './sieve.js';
import { SlotOrder } from './slot-order.js';

/** For `neighborList`. Lengths are in the model's unit. */
export interface NeighborOptions extends SearchOptions {
  readonly radius: Radius;
  /** Two agents are neighbors when nearer than this many times the sum of their radii. The default is 1. */
  readonly range?: number;
}

/** One agent and one of its neighbors. The object is reused from call to call. */
export interface Pair {
  readonly slot: number;
  readonly otherSlot: number;
  /** From the neighbor to the agent, the shortest way round. */
  readonly dx: number;
  readonly dy: number;
  readonly dz: number;
  readonly distance: number;
  /** The sum of their radii. */
  readonly contact: number;
}

/** Must match `linkNeighbors`: the rows that a thread claims at a time. */
const SLAB_ROWS = 1024;
/** Lists reach this share of the cutoff farther, since the last bits of a distance must not decide whether a pair is listed. */
const HAIR = 1e-9;

/**
 * Lists of neighbors, renewed whenever they could miss a pair. Each agent's neighbors are in order
 * of id, and listed pairs that are out of range add exactly nothing to a sum. So no result depends on the skin,
 * the bins or when the lists were built, and they are no part of a snapshot.
 */
export class NeighborList<C extends Component = never> {
  /** @internal The number of agents. */
  count = 0;
  /** How often the lists have been built. */
  builds = 0;
  /** @internal The range of the largest agent with itself, when the lists were built. */
  cutoff = 0;
  /** @internal */
  readonly range: number;
  /** @internal For each agent in the order of the bins: x, y, z and radius. Then comes one whose radius is NaN, for padding. */
  readonly points: Block<Float64Array>;
  /** @internal The point of each slot. */
  readonly places: Block<Int32Array>;
  /** @internal Each pair once, for kernels whose sums take no order. See `updatePairs`. */
  readonly pairs: PairList;
  /** The slot of each point. */
  private readonly slots: Block<Int32Array>;
  /** For points 2c and 2c + 1: their first row in `lists`, and their number of rows. */
  private readonly spans: Block<Int32Array>;
  /** In each row, the byte offset in `points` of a neighbor of either. */
  private readonly lists: Block<Uint32Array>;
  private readonly size: Size;
  private readonly kernels: Kernels<Signatures>;
  private readonly periods: { periodX: number; periodY: number; periodZ: number };
  private readonly columns: Record<'x' | 'y' | 'z', Block<Float64Array>> & {
    sizes: Block<Float64Array> | null;
  };
  private readonly placed: Record<'placedX' | 'placedY' | 'placedZ', Block<Float64Array>>;
  private readonly sized: Record<'placedRadius' | 'seenSizes' | 'grown', Block<Float64Array>>;
  private readonly work: Record<'ranks' | 'bins' | 'homes' | 'starts', Block<Int32Array>>;
  private readonly sketches: Block<Float32Array>;
  private readonly search: Search;
  private readonly linker: Linker;
  private readonly order: SlotOrder;
  /** @internal */
  readonly sieve: Sieve;
  /** The arguments of the kernels. They are kept, since putting them together costs more than a small build. */
  private readonly args: {
    readonly points: Signatures['placePoints'] &
      Signatures['resizePoints'] &
      Signatures['refreshPoints'] &
      Signatures['sieveNeighbors'];
    readonly grid: Signatures['findBins'] &
      Signatures['sortIntoBins'] &
      Signatures['sketchPoints'] &
      Signatures['largestDrift'] &
      Signatures['rankPoints'] &
      Signatures['linkNeighbors'] &
      Signatures['linkPairs'];
  };
  private builtFor = -1;
  private updatedAt = -1;
  private expectedPairs = 0;
  /** How far an agent may move in the life of the lists. */
  private halfSkin = 0;
  /** The builds for which either kind of list was last filled. */
  private linkedFor = 0;
  private pairedFor = 0;

  constructor(
    readonly space: Space,
    options: NeighborOptions,
  ) {
    checkOptions('A neighbor list', options, ['radius', 'range', ...SEARCH_OPTIONS]);
    const { engine, axes } = space;
    const { radius, range = 1 } = options;
    this.size = toSize(radius);
    this.range = checkNumber('The range of neighbors', range, { above: 0 });
    this.search = new Search(engine, options);
    this.sieve = new Sieve(
      engine,
      () => this.sift(),
      () => this.describe(),
    );
    this.kernels = engine.kernels.load(kernelModule);
    this.periods = { periodX: periodOf(axes[0]), periodY: periodOf(axes[1]), periodZ: periodOf(axes[2]) };
    const [x, y, z] = AXIS_NAMES.map((name) => engine.column(Position[name]));
    this.columns = { x, y, z, sizes: this.size.field ? engine.column(this.size.field) : null };
    const reals = (): Block<Float64Array> => engine.memory.allocate('the neighbor lists', Float64Array);
    const integers = (): Block<Int32Array> => engine.memory.allocate('the neighbor lists', Int32Array);
    this.points = reals();
    this.slots = integers();
    this.spans = integers();
    this.lists = engine.memory.allocate('the neighbor lists', Uint32Array);
    this.places = integers();
    this.placed = { placedX: reals(), placedY: reals(), placedZ: reals() };
    this.sized = { placedRadius: reals(), seenSizes: reals(), grown: reals() };
    this.work = { ranks: integers(), bins: integers(), homes: integers(), starts: integers() };
    this.linker = new Linker(engine);
    this.pairs = new PairList(engine, this.kernels, this.linker);
    this.order = SlotOrder.of(space);
    this.sketches = engine.memory.allocate('the neighbor lists', Float32Array);
    this.args = this.makeArgs();
  }

  /** @internal */
  get engine(): Space['engine'] {
    return this.space.engine;
  }

  /**
   * An agent's neighbors, in order of birth. It is for equations, simultaneous rules and metrics, where nobody moves
   * meanwhile. Between steps each call brings all the lists up to date.
   */
  of(agent: Agent): AgentSet<C | typeof Position> {
    const { engine, members } = this.space;
    const { store, stack } = engine;
    const slot = store.slotOf(agent);
    if (!members.contains(slot))
      throw new InputError(`Agent ${agent.id} is not in the space of this neighbor list.`);
    if (store.lockedBy === undefined && engine.phase === 'running') {
      throw new InputError(
        "Where agents act one after another, a neighbor list would be out of date. Use the space's neighbors(), or make the rule simultaneous.",
      );
    }
    this.sieve.outlook.foresee();
    this.sieve.outlook.check();
    const start = stack.top;
    this.sieve.push(stack, slot);
    return engine.takeAgents(start);
  }

  /** @internal */
  describe(): NeighborsDescription {
    const { space, range } = this;
    const { field, isVolume, radius } = this.size;
    return {
      kind: 'neighbors',
      points: describePoints(space),
      range,
      sizes: field && space.engine.columnOf(field),
      isVolume,
      radius,
      check: () => field && space.members.checkAllHave(field),
    };
  }

  /** Brings the points and lists up to date with the agents. */
  update(): void {
    this.refresh();
    if (this.linkedFor !== this.builds && this.count > 0) this.link();
  }

  /** @internal Brings the points and `pairs` up to date, which is less work. */
  updatePairs(): void {
    this.refresh();
    if (this.pairedFor !== this.builds && this.count > 0) this.linkPairs();
  }

  /** @internal Of the agents as they are now. */
  largestRadius(): number {
    const { field, isVolume, radius } = this.size;
    const { sizes } = this.columns;
    if (!field || !sizes) return radius;
    const { engine, members } = this.space;
    members.checkAllHave(field);
    const largest = this.kernels.run('largestSize', members.size, 1, { members: this.order.slots(), sizes });
    for (let k = 0; largest === Infinity; k++) {
      const slot = members.slots().view[k];
      checkNumber(`The ${field.name} of agent ${engine.store.slots.ids.view[slot]}`, sizes.view[slot], {
        min: 0,
      });
    }
    return isVolume ? sphereRadius(largest) : largest;
  }

  /** Visits each agent in order of id, with each neighbor in order of id: so every pair from both sides. */
  forEachPair(visit: (pair: Pair) => void): void {
    const { periodX, periodY, periodZ } = this.periods;
    const pair = { slot: 0, otherSlot: 0, dx: 0.5, dy: 0.5, dz: 0.5, distance: 0.5, contact: 0.5 };
    this.engine.readOnly('while visiting pairs', () => {
      this.update();
      const places = new Int32Array(this.count);
      for (let place = 0; place < this.count; place++) places[this.work.ranks.view[place]] = place;
      for (let rank = 0; rank < places.length; rank++) {
        const me = places[rank];
        const first = this.spans.view[me & ~1];
        for (let row = first, end = first + this.spans.view[me | 1]; row < end; row++) {
          const points = this.points.view;
          const other = this.lists.view[2 * row + (me & 1)] >>> 5;
          pair.dx = shortest(points[4 * me] - points[4 * other], periodX);
          pair.dy = shortest(points[4 * me + 1] - points[4 * other + 1], periodY);
          pair.dz = shortest(points[4 * me + 2] - points[4 * other + 2], periodZ);
          pair.distance = Math.sqrt(pair.dx * pair.dx + pair.dy * pair.dy + pair.dz * pair.dz);
          pair.contact = points[4 * me + 3] + points[4 * other + 3];
          if (!(pair.distance < this.range * pair.contact)) continue;
          pair.slot = this.slots.view[me];
          pair.otherSlot = this.slots.view[other];
          visit(pair);
        }
      }
    });
  }

  private refresh(): void {
    const { search } = this;
    const { lockedBy, locks } = this.engine.store;
    // Nobody moves while the store is locked, and a visit of the pairs may be under way.
    if (lockedBy !== undefined && locks === this.updatedAt) return;
    if (this.builtFor !== this.space.members.version || !search.mayLast) this.build();
    else if (!this.keepUp()) {
      search.noteStale();
      this.build();
    }
    search.noteUse();
    this.updatedAt = locks;
  }

  /** How far an agent may move from one pruning of the pairs to the next. If that is half the skin, none is due. */
  private get stride(): number {
    return this.pairedFor > 0 ? this.search.prunedShare * this.halfSkin : this.halfSkin;
  }

  /** Brings the points up to date, and prunes the pairs if that is due. Returns false if it is time for a build. */
  private keepUp(): boolean {
    const { kernels, count, stride, halfSkin } = this;
    const { points, grid } = this.args;
    if (points.allowance <= stride) {
      const valid = !points.sizes || kernels.run('resizePoints', count, 1, points) === 0;
      if (valid && kernels.run('refreshPoints', Math.ceil(count / 2), 4, points) === 0) return true;
      if (stride === halfSkin) return false;
    }
    // Placing forgets how far agents have come, so after a fault from here on only a build is safe.
    this.builtFor = -1;
    kernels.run('placePoints', count, 5, points);
    const left = halfSkin - kernels.run('largestDrift', count, 5, grid);
    if (!(left > stride / 4)) return false;
    this.prune(Math.min(left, stride));
    this.builtFor = this.space.members.version;
    return true;
  }

  /** The points must have just been placed. */
  private prune(allowance: number): void {
    const { points } = this.args;
    if (this.pairedFor !== this.builds) this.linkPairs();
    points.allowance = allowance;
    this.pairs.prune(points, 2 * allowance + HAIR * this.cutoff);
  }

  private sift(): void {
    this.update();
    const { found, heads } = this.sieve;
    found.ensure(this.lists.view.length);
    heads.ensure(2 * this.engine.store.slots.capacity);
    this.kernels.run('sieveNeighbors', this.count, 20, this.args.points);
  }

  /** Those of `grid` are for the kernels that work on bins and sketches, whose periods are in units of the reach. */
  private makeArgs(): NeighborList['args'] {
    const { columns, placed, periods, size, work, range, points, slots, spans, lists, sketches } = this;
    const { sized, places, linker, pairs } = this;
    const { found, heads } = this.sieve;
    const both = { ...columns, range, points, slots, spans, lists, places, members: slots, count: 0 };
    const bins = { originX: 0, originY: 0, originZ: 0, scaleX: 1, scaleY: 1, scaleZ: 1, nx: 1, ny: 1, nz: 1 };
    const scalars = { binCount: 1, scale: 1, periods: 0, skin: 0 };
    return {
      points: { ...both, ...placed, ...sized, ...periods, ...size, found, heads, allowance: 0.5 },
      grid: {
        ...both,
        ...work,
        ...periods,
        sketches,
        byId: slots,
        ...linker.args,
        ...pairs.args,
        ...bins,
        ...scalars,
      },
    };
  }

  private build(): void {
    const { kernels, columns, placed, work, slots, points, periods, space, args } = this;
    const { grid } = args;
    const count = space.members.size;
    this.builtFor = -1;
    this.count = grid.count = args.points.count = count;
    if (count === 0) return;
    const members = (grid.members = args.points.members = this.order.slots());
    this.cutoff = 2 * this.range * this.largestRadius();
    const slack = this.search.skinFor(this.cutoff);
    args.points.allowance = this.halfSkin = slack / 2;
    grid.skin = slack + HAIR * this.cutoff;
    const reach = this.cutoff + grid.skin;

    const positions = AXIS_NAMES.map((name) => columns[name].view);
    const width = this.search.usesBins ? space.engine.binScale * reach : Infinity;
    const [x, y, z] = chooseBins(space.axes, positions, members.view, count, [width, width, width]);
    ({ origin: grid.originX, scale: grid.scaleX, count: grid.nx } = x);
    ({ origin: grid.originY, scale: grid.scaleY, count: grid.ny } = y);
    ({ origin: grid.originZ, scale: grid.scaleZ, count: grid.nz } = z);
    grid.binCount = x.count * y.count * z.count;
    for (const block of [slots, work.bins, work.homes, ...Object.values(placed)]) block.ensure(count + 1);
    if (columns.sizes) for (const block of Object.values(this.sized)) block.ensure(count + 1);
    this.places.ensure(space.engine.store.slots.capacity);
    points.ensure(4 * (count + 1));
    work.starts.ensure(grid.binCount + 2);

    if (kernels.run('findBins', count, 5, grid) > 0) checkPositions(space);
    const crowding = kernels.run('sortIntoBins', 1, 1, grid);
    this.search.noteCrowding(crowding / count);
    kernels.run('placePoints', count, 8, args.points);
    points.view.set([0, 0, 0, NaN], 4 * count);

    this.sketches.ensure(4 * count);
    grid.scale = 1 / (reach || 1);
    grid.periodX = periods.periodX * grid.scale;
    grid.periodY = periods.periodY * grid.scale;
    grid.periodZ = periods.periodZ * grid.scale;
    grid.periods = grid.periodX + grid.periodY + grid.periodZ;
    kernels.run('sketchPoints', count, 3, grid);
    // A ball holds about 4.2 bins' worth of agents.
    this.expectedPairs = Math.min(2.1 * (crowding - 0.6 * count), 50 * count);
    this.builds++;
    if (this.stride < this.halfSkin) this.prune(this.stride);
    this.builtFor = space.members.version;
  }

  private linkPairs(): void {
    this.pairs.link(this.args.grid, this.expectedPairs);
    this.pairedFor = this.builds;
  }

  private link(): void {
    const { count, lists, spans } = this;
    const { grid } = this.args;
    spans.ensure(count + 1);
    this.work.ranks.ensure(count + 1);
    grid.byId = this.space.members.slots();
    this.kernels.run('rankPoints', count, 1, grid);
    // Two lists share a row, which is padded to the longer.
    const layout = { unitLength: 2, expected: 1.24 * this.expectedPairs, slack: SLAB_ROWS };
    this.linker.fill(lists, layout, grid, () =>
      this.kernels.run('linkNeighbors', Math.ceil(count / 2), 300, grid),
    );
    this.linkedFor = this.builds;
  }
}

slotForms(NeighborList as { prototype: NeighborList }, {
  of(b, self, [who]) {
    const agent = b.agent(who);
    if (!agent || !b.simultaneous) return undefined;
    const [members, sieve] = [b.part(b.part(self, 'space'), 'members'), b.part(self, 'sieve')];
    b.require(b.isAmong(agent, members));
    const outlook = b.part(sieve, 'outlook');
    b.prepare(outlook, 'foresee', b.literal(undefined));
    b.require(b.call('boolean', outlook, 'isSound'));
    return b.list(members, () => b.call('nothing', sieve, 'push', b.stack, agent));
  },
});

/** Throws for the first agent whose position is not finite, which takes a write to a raw column or a kernel. */
export function checkPositions(space: Space): void {
  const { engine, members } = space;
  const slots = members.slots().view;
  const columns = AXIS_NAMES.map((name) => engine.column(Position[name]).view);
  for (let k = 0, count = members.size; k < count; k++) {
    const axis = columns.findIndex((column) => !Number.isFinite(column[slots[k]]));
    if (axis < 0) continue;
    throw new Error(
      `The position of agent ${engine.store.slots.ids.view[slots[k]]} became ${AXIS_NAMES[axis]} = ` +
        `${columns[axis][slots[k]]}. Check the forces on it, or use a smaller time step.`,
    );
  }
}

/** Lists of who is near whom in a space. Make them with `sim.add`. */
export function neighborList<C extends Component = never>(
  space: Space & { readonly agents?: Agents<C> },
  options: NeighborOptions,
): Part<NeighborList<C>> {
  return declared('a neighbor list', (engine) => {
    engine.checkOwns('The space of a neighbor list', space);
    if (!space.axes)
      throw new InputError(
        `A neighbor list takes a continuous space, and not ${show(space)}. Use its neighbors().`,
      );
    return new NeighborList(space, options);
  });
}
