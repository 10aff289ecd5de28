import { InputError, type Random } from '@morula/ecs-core';
import {
  type Block,
  checkNumber,
  type Engine,
  type Query,
  shareable,
  show,
  type SlotStack,
  type BoardDescription,
} from '@morula/ecs-core/internal';
import { Occupancy } from './occupancy.js';
import { type Stencil, stencilFor } from './stencil.js';
import type { Site, Topology } from './topology.js';

/** The most agents on a site: one number for all, or a function of the site that never changes its answer. */
export type Capacity = number | ((site: Site) => number);

/** Each takes four bytes a site. */
const MAX_STENCILS = 8;

export function checkCapacity(capacity: unknown): number {
  return capacity === Infinity
    ? capacity
    : checkNumber('The capacity of a site', capacity, { min: 0, integer: true });
}

/** Returns the new top. It has no branch: which sites are empty is beyond a processor's guess. */
const pushIfAny = (items: Int32Array, top: number, slot: number): number => {
  items[top] = slot;
  return (top + ((0 - slot) >>> 31)) | 0;
};

/** A discrete space at the level of slots, with all its checks. A change that is refused changes nothing. */
export class Board {
  /** Rises whenever the topology may have changed. */
  revision = 0;
  readonly occupancy: Occupancy;
  /** Whether a site can be full. */
  readonly limited: boolean;
  /** Sites are numbered from 0 up to here. */
  end = 0;
  size = 0;
  /** In a simultaneous rule a move waits for the end, and until then only the agent itself sees it. */
  mover = 0;
  moverSite: Site = -1;
  private readonly ids: Block<Float64Array>;
  private readonly hasHoles: boolean;
  private readonly stencils = new Map<number, Stencil>();
  private recent: Stencil | undefined = undefined;
  /** 1 for each site, where there are holes. It is for other threads, which lack the topology. */
  private mask: Uint8Array | undefined = undefined;

  /** @param noun what errors call the space */
  constructor(
    private readonly engine: Engine,
    readonly noun: string,
    readonly members: Query,
    readonly topology: Topology,
    readonly capacity: Capacity,
  ) {
    this.occupancy = new Occupancy(engine, `the ${noun}`);
    this.limited = capacity !== Infinity;
    this.ids = engine.store.slots.ids;
    this.hasHoles = topology.has !== undefined;
  }

  /** Call it when the topology has changed. */
  reshape(): void {
    this.revision++;
    this.end = this.topology.end;
    this.mask = undefined;
    if (this.topology.fixedAs === undefined) for (const stencil of this.stencils.values()) stencil.clear();
  }

  isSite(site: Site): boolean {
    return (
      typeof site === 'number' &&
      site === site >>> 0 &&
      site < this.end &&
      (!this.hasHoles || this.topology.has!(site))
    );
  }

  checkSite(site: Site): Site {
    if (typeof site === 'number' && site === site >>> 0 && site < this.end && !this.hasHoles) return site;
    return this.checkOddSite(site);
  }

  private checkOddSite(site: Site): Site {
    if ((typeof site === 'number' && this.mask?.[site] === 1) || this.isSite(site)) return site;
    const hint = Array.isArray(site)
      ? 'Turn coordinates into a site with site(x, y).'
      : `Its sites are numbered from 0 to ${this.end - 1}.`;
    throw new InputError(`${show(site)} is no site of the ${this.noun}. ${hint}`);
  }

  siteOf(slot: number): Site {
    const site = this.findSite(slot);
    return site >= 0 ? site : this.refuseUnplaced(slot);
  }

  /** An agent's site, or a negative number. */
  findSite(slot: number): Site {
    return slot === this.mover && this.engine.store.isolation.actor?.$slot === slot
      ? this.moverSite
      : this.occupancy.siteOf(slot);
  }

  private refuseUnplaced(slot: number): never {
    throw new InputError(`Agent ${this.ids.view[slot]} is on no site of the ${this.noun}. Place it first.`);
  }

  capacityOf(site: Site): number {
    const { capacity } = this;
    return typeof capacity === 'number' ? capacity : checkCapacity(capacity(site));
  }

  hasRoom(site: Site): boolean {
    return !this.limited || this.occupancy.counts.view[site] < this.capacityOf(site);
  }

  /** @param slot who wants to come, or 0 for a newborn */
  checkRoom(slot: number, site: Site): void {
    if (this.hasRoom(this.checkSite(site))) return;
    const holder = this.occupancy.last.view[site];
    const who = slot > 0 ? `Agent ${this.ids.view[slot]}` : 'A new agent';
    const why =
      this.capacityOf(site) === 1
        ? `agent ${this.ids.view[holder]} is there`
        : `its capacity is ${this.capacityOf(site)}`;
    throw new InputError(
      `${who} cannot go to site ${site} of the ${this.noun}: ${why}. Ask hasRoom() first.`,
    );
  }

  checkMember(slot: number): void {
    if (this.members.contains(slot)) return;
    throw new InputError(
      `The ${this.noun} is for agents with ${this.members.filter.name}, and agent ${this.ids.view[slot]} is none.`,
    );
  }

  /** Moves or places a member, on a site that has room. */
  relocate(slot: number, site: Site): void {
    const { occupancy } = this;
    const from = occupancy.siteOf(slot);
    if (from === site) return;
    if (from >= 0) occupancy.move(slot, site);
    else occupancy.put(slot, site);
  }

  // The next three move at once, so a simultaneous rule cannot use them.

  moveTo(slot: number, site: Site): void {
    if (this.startOf(slot) !== site) this.checkRoom(slot, site);
    this.relocate(slot, site);
  }

  moveToEmpty(random: Random, stack: SlotStack, slot: number): boolean {
    if (this.occupancy.siteOf(slot) < 0) this.checkMember(slot);
    const site = this.drawVacant(random, stack);
    if (site >= 0) this.relocate(slot, site);
    return site >= 0;
  }

  walk(random: Random, stack: SlotStack, slot: number, radius = 1): boolean {
    const site = this.drawNear(random, stack, this.startOf(slot), radius);
    if (site >= 0) this.occupancy.move(slot, site);
    return site >= 0;
  }

  private startOf(slot: number): Site {
    const site = this.occupancy.siteOf(slot);
    if (site >= 0) return site;
    this.checkMember(slot);
    return this.refuseUnplaced(slot);
  }

  /** Makes the neighborhoods of a radius ready for other threads, if it is one. */
  foresee(radius: unknown = 1): void {
    if (Number.isSafeInteger(radius) && (radius as number) >= 0) this.stencilOf(radius as number);
  }

  describe(): BoardDescription {
    const { end, size, capacity } = this;
    return {
      kind: 'board',
      end,
      whole: size === end,
      capacity: typeof capacity === 'number' ? capacity : undefined,
      occupancy: this.occupancy.describe(),
      stencil: (radius) => {
        const stencil = this.stencilOf(radius);
        return stencil.complete() ? stencil : undefined;
      },
    };
  }

  /** What another thread needs, to read. */
  share(): object {
    const { occupancy, limited, end, size, ids, capacity, noun } = this;
    const stencils = new Map([...this.stencils].filter(([, stencil]) => stencil.complete()));
    if (size < end && !this.mask) {
      this.mask = new Uint8Array(new SharedArrayBuffer(end));
      for (let site = 0; site < end; site++) this.mask[site] = +this.isSite(site);
    }
    return {
      mask: this.mask,
      occupancy,
      limited,
      end,
      size,
      ids,
      capacity: typeof capacity === 'number' ? capacity : undefined,
      noun,
      stencils,
      recent: undefined,
      hasHoles: size < end,
      mover: 0,
    };
  }

  /** An empty site, each as likely, or -1. */
  drawEmpty(random: Random): Site {
    const { occupancy } = this;
    return occupancy.emptyCount === 0 ? -1 : occupancy.emptyAt(random.int(occupancy.emptyCount), this);
  }

  /** An empty site that admits an agent, or -1. */
  drawVacant(random: Random, stack: SlotStack): Site {
    if (this.capacity === 0) return -1;
    const site = this.drawEmpty(random);
    if (site < 0 || this.hasRoom(site)) return site;
    // Some sites admit nobody.
    for (let tries = 0; tries < 20; tries++) {
      const other = this.drawEmpty(random);
      if (this.hasRoom(other)) return other;
    }
    const start = stack.top;
    const items = stack.room(this.occupancy.emptyCount);
    for (let k = 0; k < this.occupancy.emptyCount; k++) items[stack.top++] = this.occupancy.emptyAt(k, this);
    return this.drawFrom(random, stack, start, -1);
  }

  /** Takes a list of sites off the stack, and draws one of those that have room, or are `own`; -1 if none is. */
  drawFrom(random: Random, stack: SlotStack, start: number, own: Site): Site {
    const { items, top } = stack;
    let end = start;
    for (let k = start; k < top; k++) if (items[k] === own || this.hasRoom(items[k])) items[end++] = items[k];
    stack.top = start;
    return end === start ? -1 : items[start + random.int(end - start)];
  }

  /** A site of the neighborhood that has room, each as likely, or -1. */
  drawNear(random: Random, stack: SlotStack, site: Site, radius: number): Site {
    if (this.limited) {
      const start = stack.top;
      this.pushSites(stack, site, radius, false);
      return this.drawFrom(random, stack, start, -1);
    }
    const stencil = this.stencilOf(radius);
    const entry = stencil.entryOf(site);
    const { table } = stencil;
    return table[entry] === 0 ? -1 : site + table[entry + 1 + random.int(table[entry])];
  }

  /** Pushes a neighborhood, in rising order. */
  pushSites(stack: SlotStack, site: Site, radius = 1, center = false): void {
    const stencil = this.stencilOf(radius);
    const entry = stencil.entryOf(site);
    const { table } = stencil;
    const count = table[entry];
    const items = stack.room(count + 1);
    const start = stack.top;
    for (let k = 0; k < count; k++) items[start + k] = site + table[entry + 1 + k];
    stack.top = start + count;
    if (!center) return;
    let hole = stack.top++;
    for (; hole > start && items[hole - 1] > site; hole--) items[hole] = items[hole - 1];
    items[hole] = site;
  }

  /** Pushes the agents of a neighborhood, site by site. With the center, that leaves out the agent in `slot`. */
  pushNeighbors(stack: SlotStack, site: Site, radius = 1, center = false, slot = 0): void {
    if (center || this.capacity !== 1) return this.pushCrowd(stack, site, radius, center, slot);
    const stencil = this.stencilOf(radius);
    const entry = stencil.entryOf(site);
    const { table } = stencil;
    const last = this.occupancy.last.view;
    const end = entry + 1 + table[entry];
    const items = stack.room(table[entry]);
    let { top } = stack;
    let k = entry + 1;
    // Four at a time, since the engine checks each array anew in every round.
    for (; k + 3 < end; k += 4) {
      top = pushIfAny(items, top, last[site + table[k]]);
      top = pushIfAny(items, top, last[site + table[k + 1]]);
      top = pushIfAny(items, top, last[site + table[k + 2]]);
      top = pushIfAny(items, top, last[site + table[k + 3]]);
    }
    for (; k < end; k++) top = pushIfAny(items, top, last[site + table[k]]);
    stack.top = top;
  }

  private pushCrowd(stack: SlotStack, site: Site, radius: number, center: boolean, slot: number): void {
    const start = stack.top;
    this.pushSites(stack, site, radius, center);
    const sitesEnd = stack.top;
    for (let k = start; k < sitesEnd; k++) this.occupancy.pushAgents(stack, stack.items[k]);
    const { items, top } = stack;
    let end = start;
    for (let k = sitesEnd; k < top; k++) if (items[k] !== slot) items[end++] = items[k];
    stack.top = end;
  }

  private stencilOf(radius: number): Stencil {
    const { recent } = this;
    return recent !== undefined && recent.radius === radius ? recent : this.switchStencil(radius);
  }

  private switchStencil(radius: number): Stencil {
    const { stencils } = this;
    let stencil = stencils.get(radius);
    if (!stencil) {
      if (radius !== Infinity) checkNumber('The radius of a neighborhood', radius, { min: 0, integer: true });
      if (stencils.size >= MAX_STENCILS) stencils.delete([...stencils.keys()][MAX_STENCILS - 1]);
      stencils.set(radius, (stencil = stencilFor(this.topology, radius)));
    }
    return (this.recent = stencil);
  }
}

shareable(Board, import.meta.url, (board) => board.share());
