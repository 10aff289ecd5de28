import { InputError } from '@morula/ecs-core';
import { checkNumber, show } from '@morula/ecs-core/internal';
import type { Site, Topology } from '../discrete/topology.js';
import { checkNodeName, type Graph, MAX_NODES, type NodeName } from './graph.js';

export interface SavedLinks {
  readonly directed: boolean;
  /** By site; null for a node that was removed. */
  readonly names: readonly (NodeName | null)[];
  /** Pairs of sites, in rising order. */
  readonly edges: Int32Array;
}

/** The nodes and edges of a network. A removed node's number is never used again. */
export class Links implements Topology {
  directed = false;
  edgeCount = 0;
  names: (NodeName | null)[] = [];
  private readonly sitesByName = new Map<NodeName, Site>();
  private targets: Set<Site>[] = [];

  get end(): number {
    return this.names.length;
  }

  has(site: Site): boolean {
    return this.names[site] !== null;
  }

  adjacent(site: Site): Set<Site> {
    return this.targets[site];
  }

  isName(name: NodeName): boolean {
    return this.sitesByName.has(name);
  }

  siteNamed(name: NodeName): Site {
    const site = this.sitesByName.get(name);
    if (site !== undefined) return site;
    const other = typeof name === 'number' ? String(name) : Number(name);
    throw new InputError(
      `The network has no node ${show(name)}.${this.sitesByName.has(other) ? ` Did you mean ${show(other)}?` : ' Add it first.'}`,
    );
  }

  unusedName(): number {
    let name = this.end;
    while (this.sitesByName.has(name)) name++;
    return name;
  }

  checkNewName(name: NodeName): void {
    if (this.sitesByName.has(checkNodeName(name)))
      throw new InputError(`The network already has a node ${show(name)}. Use another name.`);
    checkNumber('The number of nodes that a network has ever had', this.end + 1, { max: MAX_NODES });
  }

  addNode(name: NodeName | null): Site {
    if (name !== null) this.sitesByName.set(name, this.end);
    this.targets.push(new Set());
    return this.names.push(name) - 1;
  }

  removeNode(site: Site): void {
    for (const other of this.directed ? this.names.keys() : [...this.targets[site]]) {
      this.unlink(site, other);
      this.unlink(other, site);
    }
    this.sitesByName.delete(this.names[site]!);
    this.names[site] = null;
  }

  /** Returns whether the edge is new. */
  link(from: Site, to: Site): boolean {
    if (from === to)
      throw new InputError(`An edge cannot join node ${show(this.names[from])} to itself. Leave it out.`);
    if (this.targets[from].has(to)) return false;
    this.targets[from].add(to);
    if (!this.directed) this.targets[to].add(from);
    this.edgeCount++;
    return true;
  }

  unlink(from: Site, to: Site): boolean {
    if (!this.targets[from].delete(to)) return false;
    if (!this.directed) this.targets[to].delete(from);
    this.edgeCount--;
    return true;
  }

  /** Each edge once, in rising order. */
  edges(): [Site, Site][] {
    return this.targets.flatMap((targets, from) =>
      [...targets]
        .filter((to) => this.directed || to > from)
        .toSorted((a, b) => a - b)
        .map((to): [Site, Site] => [from, to]),
    );
  }

  adopt({ nodes, edges, directed = false }: Graph): void {
    this.load({ directed, names: [], edges: new Int32Array(0) });
    for (const name of typeof nodes === 'number' ? Array.from({ length: nodes }, (_, k) => k) : nodes) {
      this.checkNewName(name);
      this.addNode(name);
    }
    for (const [from, to] of edges) this.link(this.siteNamed(from), this.siteNamed(to));
  }

  save(): SavedLinks {
    return { directed: this.directed, names: this.names, edges: Int32Array.from(this.edges().flat()) };
  }

  load({ directed, names, edges }: SavedLinks): void {
    this.directed = directed;
    this.edgeCount = 0;
    this.names = [];
    this.targets = [];
    this.sitesByName.clear();
    for (const name of names) this.addNode(name);
    for (let k = 0; k < edges.length; k += 2) this.link(edges[k], edges[k + 1]);
  }
}
