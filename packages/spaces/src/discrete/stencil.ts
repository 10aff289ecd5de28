import { shareable } from '@morula/ecs-core/internal';
import { leadsToSite, movesFrom, type Site, type Topology } from './topology.js';

/** Beyond this many entries the table starts again, so that wide neighborhoods do not fill the memory. */
const MAX_ENTRIES = 1 << 24;

/**
 * The neighborhoods of one radius, each worked out when it is first needed. An entry of `table` is a count, and then
 * that many differences of site number, rising. The center is not among them.
 */
export class Stencil {
  table: Int32Array = new Int32Array(64);
  /** Each site's entry; 0 if it has none yet. */
  entries: Int32Array;
  private used = 1;
  /** Whether every site has its entry; undefined until someone has tried. */
  private whole: boolean | undefined = undefined;
  private readonly byPattern = new Map<number, number>();
  /** The sites that have an entry to themselves. */
  private own: Site[] = [];

  constructor(
    private readonly topology: Topology,
    readonly radius: number,
  ) {
    this.entries = new Int32Array(topology.end);
  }

  /** Where a site's neighborhood is in `table`, which this call may replace. */
  entryOf(site: Site): number {
    return this.entries[site] || this.build(site);
  }

  /** Forgets all neighborhoods, in a time that follows how many were worked out. */
  clear(): void {
    const { end } = this.topology;
    if (end > this.entries.length) this.entries = new Int32Array(Math.ceil(1.5 * end));
    else if (this.byPattern.size > 0) this.entries.fill(0);
    else for (const site of this.own) this.entries[site] = 0;
    this.whole = undefined;
    this.byPattern.clear();
    this.own = [];
    this.used = 1;
  }

  /** Works out all neighborhoods, in memory that threads share, so that none has to write. Returns false if they do not fit. */
  complete(): boolean {
    if (this.whole !== undefined) return this.whole;
    const { topology } = this;
    this.whole = false;
    try {
      // Starting again resets it.
      for (let site = 0; site < topology.end && this.whole === false; site++)
        if (topology.has?.(site) ?? true) this.entryOf(site);
    } catch {
      // A fault of the topology is for the turn that meets it to report.
      return false;
    }
    if (this.whole === undefined) return (this.whole = false);
    [this.entries, this.table] = [this.entries, this.table].map((numbers) => {
      if (typeof SharedArrayBuffer === 'undefined' || numbers.buffer instanceof SharedArrayBuffer)
        return numbers;
      const shared = new Int32Array(new SharedArrayBuffer(numbers.byteLength));
      shared.set(numbers);
      return shared;
    });
    return (this.whole = true);
  }

  private build(site: Site): number {
    const { topology, radius } = this;
    const pattern = topology.pattern?.(site, radius);
    const known = pattern === undefined ? undefined : this.byPattern.get(pattern);
    if (known !== undefined) return (this.entries[site] = known);
    const found = new Set(topology.within?.(site, radius) ?? movesFrom(topology, site, radius).keys());
    found.delete(site);
    for (const other of found) if (!leadsToSite(topology, site, other)) found.delete(other);
    if (this.used + found.size > MAX_ENTRIES) this.clear();
    const entry = this.used;
    this.used += 1 + found.size;
    if (this.used > this.table.length) {
      const table = new Int32Array(2 * this.used);
      table.set(this.table);
      this.table = table;
    }
    this.table[entry] = found.size;
    this.table.set(Int32Array.from(found, (other) => other - site).toSorted(), entry + 1);
    if (pattern === undefined) this.own.push(site);
    else this.byPattern.set(pattern, entry);
    return (this.entries[site] = entry);
  }
}

const MAX_KEPT = 8;
const MAX_KEPT_SITES = 1 << 16;
const kept = new Map<string, Stencil>();

/** In a sweep of small simulations, working the neighborhoods out anew would take as long as many steps. */
export function stencilFor(topology: Topology, radius: number): Stencil {
  if (topology.fixedAs === undefined || topology.end > MAX_KEPT_SITES || radius > 8)
    return new Stencil(topology, radius);
  const key = `${radius} ${topology.fixedAs}`;
  if (!kept.has(key)) {
    if (kept.size >= MAX_KEPT) kept.clear();
    kept.set(key, new Stencil(topology, radius));
  }
  return kept.get(key)!;
}

shareable(Stencil, import.meta.url, (stencil) => ({
  radius: stencil.radius,
  table: stencil.table,
  entries: stencil.entries,
}));
