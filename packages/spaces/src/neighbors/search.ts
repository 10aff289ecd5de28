import { type Duration, InputError } from '@morula/ecs-core';
import { checkChoice, checkFunction, checkNumber, type Engine, toModelTime } from '@morula/ecs-core/internal';

export const SEARCHES = [
  'auto',
  'all-pairs',
  'cell-list',
  'verlet-time',
  'verlet-displacement',
  'verlet-cells',
] as const;

/** How neighbors are found. It affects speed only: all ways give the same pairs, in the same order. */
export interface SearchOptions {
  /**
   * `'all-pairs'` and `'cell-list'` search anew each time. The Verlet lists reach farther and last: they are made from
   * all pairs and renewed by time or by displacement, or made from cells and renewed by displacement. By default the
   * library chooses.
   */
  readonly search?: (typeof SEARCHES)[number];
  /** How much farther Verlet lists reach. By default it is chosen for you. */
  readonly skin?: number;
  /** For `'verlet-time'`: the time from one renewal to the next. */
  readonly renewEvery?: Duration;
  /**
   * For `'verlet-time'`: told when the lists could have missed a pair before their time was up. They are then renewed
   * early. The default warns on the console, once.
   */
  readonly onStale?: (time: number) => void;
}

export const SEARCH_OPTIONS = ['search', 'skin', 'renewEvery', 'onStale'] as const;

/** Skins, as shares of the cutoff. */
const THINNEST = 0.14;
const THICKEST = 2.3;
/** Where no skin lasts, one is tried again after this many builds. */
const PATIENCE = 50;
/** Pruned pairs keep this share of the skin. Pruning costs about one use, so it pays only where lists last for many. */
const PRUNED_SHARE = 0.28;
const PRUNE_FROM_USES = 24;

/** Decides when lists are built, and how. */
export class Search {
  readonly usesBins: boolean;
  private readonly kind: (typeof SEARCHES)[number];
  private readonly givenSkin: number | undefined;
  private readonly interval: number;
  private readonly onStale: (time: number) => void;
  private share: number;
  private builtAt = NaN;
  private uses = 0;
  /** The builds that are still to go without a skin. */
  private bare = 0;
  private skinned = false;
  private sparse = false;
  private warned = false;
  private lastUses = 0;

  constructor(
    private readonly engine: Engine,
    { search = 'auto', skin, renewEvery, onStale }: SearchOptions,
  ) {
    const kind = (this.kind = checkChoice('The search for neighbors', search, SEARCHES));
    const timed = kind === 'verlet-time';
    if (timed !== (renewEvery !== undefined) || (onStale !== undefined && !timed)) {
      throw new InputError(
        "The search 'verlet-time' needs the option renewEvery, and no other search takes that or onStale.",
      );
    }
    if (kind === 'all-pairs' || kind === 'cell-list') this.bare = Infinity;
    if (this.bare > 0 && skin !== undefined)
      throw new InputError(`The search '${kind}' has no skin. Leave that out, or use Verlet lists.`);
    if (onStale !== undefined) checkFunction('The option onStale', onStale);
    this.usesBins = kind === 'auto' || kind === 'cell-list' || kind === 'verlet-cells';
    this.givenSkin = skin === undefined ? skin : checkNumber('The skin', skin, { min: 0 });
    this.share = this.usesBins ? THINNEST : 1;
    this.interval = timed
      ? checkNumber('renewEvery', toModelTime('renewEvery', renewEvery!, engine.clock.unit), { above: 0 })
      : Infinity;
    this.onStale = onStale ?? ((time) => this.warn(time));
  }

  /** Whether to test the present lists, which are of the same agents, before building new ones. */
  get mayLast(): boolean {
    const age = this.engine.clock.time - this.builtAt;
    return this.skinned && age >= 0 && age < this.interval * (1 - 1e-9);
  }

  /** The share of the present skin that a list of pairs should keep by pruning, or 1. */
  get prunedShare(): number {
    const lasting = Math.max(this.lastUses, this.uses) >= PRUNE_FROM_USES;
    return lasting && this.kind !== 'verlet-time' ? PRUNED_SHARE : 1;
  }

  noteUse(): void {
    this.uses++;
  }

  /** The lists have been tested, and could miss a pair. */
  noteStale(): void {
    if (this.kind === 'verlet-time') this.onStale(this.engine.clock.time);
    if (this.kind !== 'auto' || this.givenSkin !== undefined) return;
    if (this.uses > 60) this.share = Math.max(THINNEST, this.share / 2);
    else if (this.uses < 6 && this.sparse && 2 * this.share <= THICKEST) this.share *= 2;
    else if (this.uses < 2) this.bare = PATIENCE;
  }

  /** Begins a build, and returns its skin. */
  skinFor(cutoff: number): number {
    this.builtAt = this.engine.clock.time;
    this.lastUses = this.uses;
    this.uses = 0;
    this.skinned = this.bare === 0;
    if (this.skinned) return this.givenSkin ?? this.share * cutoff;
    this.bare--;
    return 0;
  }

  /** @param occupancy the number of agents in an agent's bin, on average */
  noteCrowding(occupancy: number): void {
    this.sparse = occupancy < 2;
    if (occupancy > 6) this.share = Math.max(this.usesBins ? THINNEST : 1, this.share / 2);
  }

  private warn(time: number): void {
    if (this.warned) return;
    this.warned = true;
    // oxlint-disable-next-line no-console
    console.warn(
      `At time ${time} the neighbor lists could have missed a pair, so they were renewed early. Lower renewEvery, or raise the skin.`,
    );
  }
}
