import {
  type Agent,
  type Agents,
  type AgentSet,
  type Component,
  InputError,
  math,
  type Term,
  type Values,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, type Engine, type Required, show } from '@morula/ecs-core/internal';
import { Board, type Capacity, checkCapacity } from './board.js';
import { giveDiscreteForms } from './forms.js';
import { Follower } from './follower.js';
import type { SavedOccupancy } from './occupancy.js';
import { selectSites, type SiteSelection } from './select-sites.js';
import { movesFrom, type Site, type Topology } from './topology.js';

/** For every discrete space. */
export interface DiscreteOptions {
  /** The default is any number of agents on a site. */
  readonly capacity?: Capacity;
}

/** For `neighborhood` and `neighbors` of a discrete space. */
export interface NeighborhoodOptions {
  /** Whether the site in the middle counts too. The default is false. */
  readonly center?: boolean;
}

/** A site, or an agent that stands for its own. */
export type Place = Site | Agent;

/** The components that one term, or a list of them, requires. */
export type Members<T> = T extends readonly Term[] ? Required<T> : Extract<T, Component>;

export const MAX_SITES = 1_000_000_000;

/** Asks for a handle's own property, since a missing one is slow to look up on a handle. */
const isAgent = (value: unknown): value is Agent => (value as { $slot?: number } | null)?.$slot !== undefined;
const isPlace = (value: Place | Iterable<Place>): value is Place =>
  typeof value !== 'object' || value === null || isAgent(value) || !(Symbol.iterator in value);

function hasCenter(options: NeighborhoodOptions | undefined): boolean {
  if (options === undefined) return false;
  checkOptions('A neighborhood', options, ['center']);
  return Boolean(options.center);
}

/**
 * Sites with agents on them: all that grids, networks and meshes share. A member is on one site or on none. A clone
 * or daughter starts on her mother's site, but on none if the space has a capacity. Random choices draw from the
 * running system's stream.
 */
export class DiscreteSpace<C extends Component = never> {
  /** Its members, on a site or not. */
  readonly agents: Agents<C>;
  /** @internal */
  readonly board: Board;
  /** @internal Told when `end` has changed, so that layers can follow. */
  readonly onResize: (() => void)[] = [];

  constructor(
    /** @internal */
    readonly engine: Engine,
    noun: string,
    /** @internal */
    readonly terms: readonly Term[],
    /** @internal */
    readonly topology: Topology,
    { capacity = Infinity }: DiscreteOptions,
  ) {
    if (typeof capacity !== 'function') checkCapacity(capacity);
    checkNumber(`The number of sites of the ${noun}`, topology.end, {
      min: 0,
      max: MAX_SITES,
      integer: true,
    });
    this.agents = engine.sim.agents(...terms) as never;
    const board = (this.board = new Board(engine, noun, engine.query(terms), topology, capacity));
    const { occupancy } = board;
    this.restart();
    engine.track(terms, new Follower(occupancy, !board.limited));
    engine.keep<{ shape: unknown; occupancy: SavedOccupancy }>(engine.unusedName(noun), {
      save: () => ({ shape: this.saveShape(), occupancy: occupancy.save(engine) }),
      load: (saved) => {
        this.loadShape(saved.shape);
        this.restart();
        occupancy.load(engine, saved.occupancy);
      },
      start: () => this.makeShape(),
    });
  }

  // Sites

  /** Sites are numbered from 0 up to here. It is more than `size` if some numbers are no sites. */
  get end(): number {
    return this.board.end;
  }

  /** The number of sites. */
  get size(): number {
    return this.board.size;
  }

  get emptyCount(): number {
    return this.board.occupancy.emptyCount;
  }

  isSite(site: number): boolean {
    return this.board.isSite(site);
  }

  /** All sites, in rising order. */
  sites(): Site[] {
    const sites = [];
    for (let site = 0; site < this.board.end; site++)
      if (this.size === this.board.end || this.isSite(site)) sites.push(site);
    return sites;
  }

  /** The sites that meet all these conditions, in rising order. */
  selectSites(selection: SiteSelection): Site[] {
    return selectSites(this, selection);
  }

  /** Each site is as likely, whether or not it has room. */
  randomSite(): Site {
    const { random } = this.engine;
    if (this.size === 0) throw new InputError(`The ${this.board.noun} has no sites. Add some first.`);
    for (;;) {
      const site = random.int(this.board.end);
      if (this.isSite(site)) return site;
    }
  }

  /** Null if there is none. It takes constant time, however full the space is. */
  randomEmptySite(): Site | null {
    const site = this.board.drawEmpty(this.engine.random);
    return site < 0 ? null : site;
  }

  isEmpty(place: Place): boolean {
    return this.countAt(place) === 0;
  }

  hasRoom(place: Place): boolean {
    return this.board.hasRoom(this.siteOf(place));
  }

  /** The sites at most `radius` moves away, in rising order and without repeats. */
  neighborhood(place: Place, radius = 1, options?: NeighborhoodOptions): Site[] {
    const { stack } = this.engine;
    const start = stack.top;
    this.board.pushSites(stack, this.siteOf(place), radius, hasCenter(options));
    return stack.take(start);
  }

  /** The straight line between two sites' centers, the shortest way round; on a network, the number of edges. */
  distance(from: Place, to: Place): number {
    const { topology } = this;
    const [a, b] = [this.siteOf(from), this.siteOf(to)];
    if (topology.distance) return topology.distance(a, b);
    if (!topology.center) return movesFrom(topology, a, Infinity, b).get(b) ?? Infinity;
    const [p, q] = [topology.center(a), topology.center(b)];
    return math.hypot(p.x - q.x, (p.y ?? 0) - (q.y ?? 0), (p.z ?? 0) - (q.z ?? 0));
  }

  // Who is where

  /** Whether the agent is on a site. */
  has(agent: Agent): boolean {
    return this.agents.has(agent) && this.board.findSite(agent.slot) >= 0;
  }

  /** An agent's site. It throws if the agent is on none. A site is checked, and returned. */
  siteOf(place: Place): Site {
    if (typeof place === 'number' || !isAgent(place)) return this.board.checkSite(place);
    return this.board.siteOf(this.engine.store.slotOf(place));
  }

  countAt(place: Place): number {
    return this.board.occupancy.counts.view[this.siteOf(place)];
  }

  /** The agents on one site in order of arrival, or on several, site by site. */
  agentsAt(places: Place | Iterable<Place>): AgentSet<C> {
    const { stack } = this.engine;
    const { occupancy } = this.board;
    const start = stack.top;
    if (isPlace(places)) occupancy.pushAgents(stack, this.siteOf(places));
    else
      for (const site of new Set(Array.from(places, (place) => this.siteOf(place))))
        occupancy.pushAgents(stack, site);
    return this.engine.takeAgents(start);
  }

  /** The agents of a neighborhood, site by site. An agent is never its own neighbor. */
  neighbors(place: Place, radius = 1, options?: NeighborhoodOptions): AgentSet<C> {
    const { engine } = this;
    const start = engine.stack.top;
    const site = this.siteOf(place);
    const center = hasCenter(options);
    const self = typeof place === 'number' ? 0 : engine.store.slotOf(place);
    this.board.pushNeighbors(engine.stack, site, radius, center, self);
    return engine.takeAgents(start);
  }

  // Moves. A refused one changes nothing.

  /** A new agent with the space's components, on a site. */
  spawn(site: Site, values?: Partial<Values<C>>): Agent<C> {
    const { board, engine } = this;
    this.checkMayMove();
    board.checkRoom(0, site);
    const kind = board.members.newbornKind();
    return engine.store.births.spawn(kind, values as never, (slot) => board.relocate(slot, site)) as never;
  }

  /** Puts an agent that is on no site on one. */
  place(agent: Agent<C>, site: Site): void {
    const slot = this.checkMover(agent);
    if (this.has(agent))
      throw new InputError(`Agent ${agent.id} is already on the ${this.board.noun}. Use moveTo().`);
    this.board.checkRoom(slot, site);
    this.arrive(agent, slot, site);
  }

  moveTo(agent: Agent<C>, site: Site): void {
    const slot = this.checkMover(agent);
    if (!this.engine.store.isolation.active) return this.board.moveTo(slot, site);
    this.board.siteOf(slot);
    this.arriveLater(agent, slot, this.board.checkSite(site));
  }

  /** Takes an agent off its site. It lives on, and can be placed again. */
  takeOff(agent: Agent<C>): void {
    const slot = this.checkMover(agent);
    this.siteOf(agent);
    this.arrive(agent, slot, -1);
  }

  swap(first: Agent<C>, second: Agent<C>): void {
    const { occupancy } = this.board;
    const [a, b] = [this.checkMover(first), this.checkMover(second)];
    const [siteA, siteB] = [this.siteOf(first), this.siteOf(second)];
    if (siteA === siteB) return;
    occupancy.lift(a);
    this.board.relocate(b, siteA);
    occupancy.put(a, siteB);
  }

  /** Moves or places an agent on an empty site, each as likely. Returns false at once if there is none. */
  moveToEmpty(agent: Agent<C>): boolean {
    const slot = this.checkMover(agent);
    const { random, stack, store } = this.engine;
    if (!store.isolation.active) return this.board.moveToEmpty(random, stack, slot);
    return this.arriveIfAny(agent, slot, this.board.drawVacant(random, stack));
  }

  /** Moves an agent to a site of its neighborhood that has room, each as likely. Returns false if there is none. */
  walk(agent: Agent<C>, radius = 1): boolean {
    const slot = this.checkMover(agent);
    const { random, stack, store } = this.engine;
    if (!store.isolation.active) return this.board.walk(random, stack, slot, radius);
    return this.arriveIfAny(agent, slot, this.board.drawNear(random, stack, this.siteOf(agent), radius));
  }

  /** Moves or places an agent on one of these sites that has room, each as likely. Returns false if none has. */
  moveToRandom(agent: Agent<C>, sites: Iterable<Site>): boolean {
    const slot = this.checkMover(agent);
    const { random, stack } = this.engine;
    const list = this.checkSites(sites);
    const start = stack.top;
    stack.room(list.length).set(list, start);
    stack.top += list.length;
    const own = this.has(agent) ? this.siteOf(agent) : -1;
    return this.arriveIfAny(agent, slot, this.board.drawFrom(random, stack, start, own));
  }

  /** The same for the nearest of the sites that have room. Ties are drawn. */
  moveToNearest(agent: Agent<C>, sites: Iterable<Site>): boolean {
    const own = this.siteOf(agent);
    const open = this.checkSites(sites).filter((site) => site === own || this.board.hasRoom(site));
    const { topology } = this;
    const moves = topology.distance || topology.center ? undefined : movesFrom(topology, own, Infinity);
    const distances = open.map((site) => (moves ? (moves.get(site) ?? Infinity) : this.distance(own, site)));
    const least = distances.reduce((a, b) => Math.min(a, b), Number.MAX_VALUE);
    return this.moveToRandom(
      agent,
      open.filter((_, k) => distances[k] <= least * (1 + 1e-12) && distances[k] < Infinity),
    );
  }

  // For spaces whose shape is part of the state

  protected makeShape(): void {}

  protected saveShape(): unknown {
    return this.topology.end;
  }

  protected loadShape(saved: unknown): void {
    if (saved === this.saveShape()) return;
    throw new InputError(
      `The snapshot is of another model: its ${this.board.noun} has ${String(saved)} sites.`,
    );
  }

  /** Takes the topology as it is now, with nobody on it. */
  protected restart(): void {
    const { board, topology } = this;
    board.reshape();
    board.size = topology.end;
    for (let site = 0; topology.has && site < topology.end; site++) if (!topology.has(site)) board.size--;
    board.occupancy.reset(topology.end, this.size);
    board.mover = 0;
    for (const follow of this.onResize) follow();
  }

  private checkSites(sites: Iterable<Site>): Site[] {
    if (!sites?.[Symbol.iterator]) throw new InputError(`Expected a list of sites, but got ${show(sites)}.`);
    return Array.from(sites, (site) => this.board.checkSite(site));
  }

  private checkMayMove(): void {
    const { store } = this.engine;
    store.checkOpen('place an agent');
    if (!store.isolation.active || !this.board.limited) return;
    throw new InputError(
      `In a simultaneous rule nobody can move on a ${this.board.noun} with a capacity: two might take one place. Use the order 'random'.`,
    );
  }

  private checkMover(agent: Agent): number {
    const { store } = this.engine;
    const slot = store.slotOf(agent);
    if (this.board.occupancy.siteOf(slot) < 0) this.board.checkMember(slot);
    if (store.lockedBy !== undefined) {
      store.checkActor(agent as never, 'move');
      this.checkMayMove();
    }
    return slot;
  }

  private arriveIfAny(agent: Agent, slot: number, site: Site): boolean {
    if (site >= 0) this.arrive(agent, slot, site);
    return site >= 0;
  }

  /** @param site -1 for none */
  private arrive(agent: Agent, slot: number, site: Site): void {
    if (this.engine.store.isolation.active) this.arriveLater(agent, slot, site);
    else if (site >= 0) this.board.relocate(slot, site);
    else if (this.board.occupancy.siteOf(slot) >= 0) this.board.occupancy.lift(slot);
  }

  private arriveLater(agent: Agent, slot: number, site: Site): void {
    this.board.mover = slot;
    this.board.moverSite = site;
    this.engine.store.isolation.nowOrLater(undefined, () => {
      this.board.mover = 0;
      if (this.agents.has(agent)) this.arrive(agent, slot, site);
    });
  }
}

giveDiscreteForms(DiscreteSpace);
