import {
  type Block,
  type Engine,
  shareable,
  type SlotStack,
  type OccupancyDescription,
} from '@morula/ecs-core/internal';
import type { Site } from './topology.js';

export interface SavedOccupancy {
  /** The agents site by site, each site's in order of arrival. */
  readonly ids: Float64Array;
  readonly sites: Int32Array;
  /** The list from which empty sites are drawn, if there is one yet. */
  readonly empties: Int32Array | null;
}

/**
 * Who is where, by slot. It checks nothing. The agents of a site are a chain in order of arrival. Slot 0 stands for
 * nobody, and takes the writes to a missing link, which spares the branches.
 */
export class Occupancy {
  emptyCount = 0;
  /** By site: the slot that came last, and the number of agents. */
  readonly last: Block<Int32Array>;
  readonly counts: Block<Int32Array>;
  /** By slot: 1 + its site. It is negated when the agent is removed, so that a late birth still finds the place. */
  readonly places: Block<Int32Array>;
  private readonly before: Block<Int32Array>;
  private readonly after: Block<Int32Array>;
  /** The empty sites, and each one's place among them. They are kept from the first draw of one on. */
  private readonly empties: Block<Int32Array>;
  private readonly ranks: Block<Int32Array>;
  private listsEmpties = false;
  /** Numbers from here on are no sites. */
  private end = 0;
  /** The sites that have been left, once someone has asked for them. The count goes on beyond the list. */
  private vacated: Int32Array | undefined = undefined;
  private vacatedCount = 0;

  constructor(engine: Engine, purpose: string) {
    const perSite = (): Block<Int32Array> => engine.memory.allocate(purpose, Int32Array);
    [this.last, this.counts, this.empties, this.ranks] = [perSite(), perSite(), perSite(), perSite()];
    this.places = engine.perSlot(purpose, Int32Array);
    this.before = engine.perSlot(purpose, Int32Array);
    this.after = engine.perSlot(purpose, Int32Array);
  }

  describe(): OccupancyDescription {
    const { last, counts, before, places } = this;
    return { kind: 'occupancy', last, counts, before, places };
  }

  /** An agent's site, or a negative number. */
  siteOf(slot: number): Site {
    return this.places.view[slot] - 1;
  }

  /** The agent must be on no site. */
  put(slot: number, site: Site): void {
    const last = this.last.view;
    const after = this.after.view;
    const previous = last[site];
    after[previous] = slot;
    after[slot] = 0;
    this.before.view[slot] = previous;
    last[site] = slot;
    this.counts.view[site]++;
    this.places.view[slot] = site + 1;
    if (!this.listsEmpties) this.emptyCount -= +(previous === 0);
    else if (previous === 0) this.noteFilled(site);
  }

  /** The agent must be on a site. */
  lift(slot: number): void {
    const site = this.places.view[slot] - 1;
    const before = this.before.view;
    const after = this.after.view;
    const previous = before[slot];
    const next = after[slot];
    after[previous] = next;
    before[next] = previous;
    this.last.view[site] += (previous - slot) & (0 - +(next === 0));
    const left = --this.counts.view[site];
    this.places.view[slot] = 0;
    if (this.vacated !== undefined) this.noteVacated(site);
    if (!this.listsEmpties) this.emptyCount += +(left === 0);
    else if (left === 0) this.noteEmptied(site);
  }

  /** `lift` and then `put`, with each array fetched once. */
  move(slot: number, to: Site): void {
    const places = this.places.view;
    const before = this.before.view;
    const after = this.after.view;
    const last = this.last.view;
    const counts = this.counts.view;
    const from = places[slot] - 1;
    const previous = before[slot];
    const next = after[slot];
    after[previous] = next;
    before[next] = previous;
    last[from] += (previous - slot) & (0 - +(next === 0));
    const left = --counts[from];
    const latest = last[to];
    after[latest] = slot;
    after[slot] = 0;
    before[slot] = latest;
    last[to] = slot;
    counts[to]++;
    places[slot] = to + 1;
    if (this.vacated !== undefined) this.noteVacated(from);
    if (!this.listsEmpties) this.emptyCount += +(left === 0) - +(latest === 0);
    else {
      if (left === 0) this.noteEmptied(from);
      if (latest === 0) this.noteFilled(to);
    }
  }

  private noteVacated(site: Site): void {
    if (this.vacatedCount++ < this.vacated!.length) this.vacated![this.vacatedCount - 1] = site;
  }

  /** The sites that agents have left since the last call, or undefined if those are too many or not known. */
  takeVacated(): Int32Array | undefined {
    const { vacated, vacatedCount } = this;
    this.vacated ??= new Int32Array(64 + (this.end >> 5));
    this.vacatedCount = 0;
    return vacated && vacatedCount <= vacated.length ? vacated.subarray(0, vacatedCount) : undefined;
  }

  /** Pushes a site's agents, in order of arrival. */
  pushAgents(stack: SlotStack, site: Site): void {
    const count = this.counts.view[site];
    const items = stack.room(count);
    const before = this.before.view;
    const start = stack.top;
    for (let k = start + count - 1, slot = this.last.view[site]; k >= start; k--, slot = before[slot])
      items[k] = slot;
    stack.top = start + count;
  }

  /** The empty site with this number, from 0 up to `emptyCount`, in an order that depends on all that has happened. */
  emptyAt(rank: number, sites: { isSite(site: Site): boolean }): Site {
    if (!this.listsEmpties) {
      this.reserveEmpties();
      this.emptyCount = 0;
      for (let site = 0; site < this.end; site++)
        if (this.counts.view[site] === 0 && sites.isSite(site)) this.noteEmptied(site);
    }
    return this.empties.view[rank];
  }

  /** Makes room for sites up to `end`, which count for nothing until `noteEmptied`. */
  cover(end: number): void {
    const { length } = this.last.view;
    if (end > length) {
      const blocks = [this.last, this.counts, ...(this.listsEmpties ? [this.empties, this.ranks] : [])];
      for (const block of blocks) block.resize(Math.max(end, Math.ceil(1.5 * length)), length);
    }
    this.end = end;
  }

  /** Starts again with nobody on any site. */
  reset(end: number, sites: number): void {
    this.listsEmpties = false;
    this.vacated = undefined;
    this.cover(end);
    for (const block of [this.last, this.counts, this.places]) block.view.fill(0);
    this.emptyCount = sites;
  }

  /** A site has become empty, or has been added. */
  noteEmptied(site: Site): void {
    const rank = this.emptyCount++;
    if (!this.listsEmpties) return;
    this.empties.view[rank] = site;
    this.ranks.view[site] = rank;
  }

  /** An empty site has got an agent, or has been removed. */
  noteFilled(site: Site): void {
    const count = --this.emptyCount;
    if (!this.listsEmpties) return;
    const empties = this.empties.view;
    const ranks = this.ranks.view;
    const moved = empties[count];
    ranks[moved] = ranks[site];
    empties[ranks[site]] = moved;
  }

  /** @internal */
  save({ stack, store }: Engine): SavedOccupancy {
    const start = stack.top;
    for (let site = 0; site < this.end; site++) this.pushAgents(stack, site);
    const slots = stack.items.subarray(start, stack.top);
    stack.top = start;
    return {
      ids: new Float64Array(slots).map((slot) => store.slots.ids.view[slot]),
      sites: slots.map((slot) => this.siteOf(slot)),
      empties: this.listsEmpties ? this.empties.view.subarray(0, this.emptyCount) : null,
    };
  }

  /** @internal Call `reset` first. */
  load({ store }: Engine, { ids, sites, empties }: SavedOccupancy): void {
    ids.forEach((id, k) => this.put(store.slots.find(id), sites[k]));
    if (!empties) return;
    this.reserveEmpties();
    this.emptyCount = 0;
    for (const site of empties) this.noteEmptied(site);
  }

  private reserveEmpties(): void {
    for (const block of [this.empties, this.ranks]) block.resize(this.last.view.length);
    this.listsEmpties = true;
  }
}

shareable(Occupancy, import.meta.url);
