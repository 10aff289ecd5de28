import { type Component, InputError, type Random, type Term } from '@morula/ecs-core';
import { checkOptions, declared, type Engine, type Part } from '@morula/ecs-core/internal';
import { type DiscreteOptions, DiscreteSpace, type Members, type Place } from '../discrete/discrete-space.js';
import { addSiteColumns } from '../discrete/site-column.js';
import type { Site } from '../discrete/topology.js';
import { type GraphSource, type NodeName, toGraph } from './graph.js';
import { Links, type SavedLinks } from './links.js';

/** For `network`. */
export interface NetworkOptions extends DiscreteOptions {
  /** The starting graph, or a function that draws one, such as `randomGraph(…)`. The default has no nodes. */
  readonly graph?: GraphSource | ((random: Random) => GraphSource);
}

/** A discrete space whose sites are the nodes of a graph, which can change during a run. */
export class Network<C extends Component = never> extends DiscreteSpace<C> {
  /** @internal */
  declare readonly topology: Links;

  constructor(
    engine: Engine,
    terms: readonly Term[],
    private readonly options: NetworkOptions,
  ) {
    super(engine, 'network', terms, new Links(), options);
    addSiteColumns(this, {
      names: ['node'],
      valueOf: (site) => this.topology.names[site],
      // A column of text also holds the names that are numbers.
      siteOf: ([name]) => this.site(String(+name) === name && !this.topology.isName(name) ? +name : name),
      isText: () => !this.sites().every((site) => Number.isSafeInteger(this.topology.names[site])),
    });
  }

  get directed(): boolean {
    return this.topology.directed;
  }

  get edgeCount(): number {
    return this.topology.edgeCount;
  }

  /** The site of the node with this name. Where nodes are named 0, 1, 2 and so on, the two are the same. */
  site(name: NodeName): Site {
    return this.topology.siteNamed(name);
  }

  nameOf(place: Place): NodeName {
    return this.topology.names[this.siteOf(place)]!;
  }

  /** The number of edges that lead from a node. */
  degree(place: Place): number {
    return this.topology.adjacent(this.siteOf(place)).size;
  }

  /** Each edge once, as two sites, in rising order. */
  edges(): [Site, Site][] {
    return this.topology.edges();
  }

  isConnected(from: Place, to: Place): boolean {
    return this.topology.adjacent(this.siteOf(from)).has(this.siteOf(to));
  }

  /** Adds an edge. Returns false if it was there. */
  connect(from: Place, to: Place): boolean {
    return this.edit(() => this.topology.link(this.siteOf(from), this.siteOf(to)));
  }

  /** Removes an edge. Returns false if there was none. */
  disconnect(from: Place, to: Place): boolean {
    return this.edit(() => this.topology.unlink(this.siteOf(from), this.siteOf(to)));
  }

  /** Adds a node, by default named by its site, or if that name is taken by the next number that is free. */
  addSite(name: NodeName = this.topology.unusedName()): Site {
    const { occupancy } = this.board;
    const site = this.edit(() => {
      this.topology.checkNewName(name);
      occupancy.cover(this.end + 1);
      return this.topology.addNode(name);
    });
    this.board.size++;
    occupancy.noteEmptied(site);
    for (const follow of this.onResize) follow();
    return site;
  }

  /** Removes an empty node and its edges. Its number is never used again. */
  removeSite(site: Site): void {
    const agent = this.agentsAt(this.board.checkSite(site)).at(0);
    if (agent)
      throw new InputError(
        `Site ${site} cannot be removed: agent ${agent.id} is on it. Move or remove that first.`,
      );
    this.edit(() => this.topology.removeNode(site));
    this.board.size--;
    this.board.occupancy.noteFilled(site);
  }

  protected override makeShape(): void {
    const { graph = [] } = this.options;
    this.topology.adopt(toGraph(typeof graph === 'function' ? graph(this.engine.random) : graph));
    this.restart();
  }

  protected override saveShape(): SavedLinks {
    return this.topology.save();
  }

  protected override loadShape(saved: unknown): void {
    this.topology.load(saved as SavedLinks);
  }

  private edit<T>(change: () => T): T {
    this.engine.checkUnlocked('change a network');
    const result = change();
    this.board.reshape();
    return result;
  }
}

/** A network for the agents that have these components. Its nodes exist from `populate` on. */
export function network<const T extends Term | readonly Term[]>(
  members: T,
  options: NetworkOptions = {},
): Part<Network<Members<T>>> {
  checkOptions('A network', options, ['graph', 'capacity']);
  return declared('a network', (engine) => new Network(engine, [members].flat() as Term[], options));
}
