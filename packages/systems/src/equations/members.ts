import type { Block, Column, Engine, Guard, Post, Query } from '@morula/ecs-core/internal';
import type { Medium, ScalarField } from '@morula/spaces';
import type { Layout } from '../solver/problem.js';

/** The slot that no agent has. */
const NOBODY = 0;

const inAny = (queries: readonly Query[], slot: number): boolean =>
  queries.some((query) => query.contains(slot));

/** Those who share some variables: all the agents of a system of equations, the sites of a medium, or the model itself. */
export class Members implements Layout {
  offset = 0;
  count = 0;
  /** The slots in order of id; for sites and the model, the numbers from 0. */
  places = new Int32Array(0);
  readonly columns: Column[] = [];
  /** For each of those: its name in errors, and whether it has noise. */
  readonly names: string[] = [];
  readonly noisy: boolean[] = [];
  readonly queries: Query[] = [];
  readonly lattice: { readonly shape: readonly number[]; readonly wraps: boolean[] } | undefined;
  /** Whether any of its variables has limits. */
  confined = false;
  private listedAt = -1;
  /** For each variable: the agents that have equations for it. */
  readonly owners: Query[][] = [];
  /** For each variable: the places, with `NOBODY` for other agents, whose values the solver neither sees nor sets. */
  private cells: Int32Array[] = [];
  /** For each variable, by kind. */
  private guards: (Guard | undefined)[][] = [];

  constructor(
    private readonly engine: Engine,
    readonly kind: 'agents' | 'sites' | 'model',
    medium?: Medium,
  ) {
    this.lattice = medium && { shape: medium.shape, wraps: medium.shape.map(() => false) };
    if (kind === 'agents') return;
    this.count = medium?.end ?? 1;
    this.places = new Int32Array(this.count).map((_, site) => site);
  }

  get width(): number {
    return this.columns.length;
  }

  /**
   * Returns the variable's number.
   * @param query for agents, some whose variable it is
   */
  include(column: Column, query: Query | undefined): number {
    if (!this.columns.includes(column)) {
      this.columns.push(column);
      this.names.push(column.name);
      this.noisy.push(false);
      this.owners.push([]);
      this.cells.push(this.places);
    }
    const variable = this.columns.indexOf(column);
    if (query) this.owners[variable].push(query);
    return variable;
  }

  /** Takes note of the periodic axes of a variable. */
  wrapLike({ borders }: ScalarField): void {
    borders.forEach((border, face) => (this.lattice!.wraps[face >> 1] ||= border === 'periodic'));
  }

  /** Follows births and deaths. */
  refresh(): void {
    const { queries } = this;
    let version = 0;
    for (const query of queries) version += query.version;
    if (this.kind !== 'agents' || version === this.listedAt) return;
    this.listedAt = version;
    const largest = queries.reduce((a, b) => (b.size > a.size ? b : a));
    const covers = queries.every((query) =>
      query.currentKinds().every((kind) => kind.count === 0 || largest.currentKinds().includes(kind)),
    );
    const source = covers ? largest : this.engine.query([]);
    const slots = source.slots().view.slice(0, source.size);
    const places = covers ? slots : slots.filter((slot) => inAny(queries, slot));
    this.places = places;
    this.count = places.length;
    this.cells = this.owners.map((owners) =>
      owners.some(({ size }) => size === places.length)
        ? places
        : places.map((slot) => (inAny(owners, slot) ? slot : NOBODY)),
    );
    this.guards = this.columns.map(({ name }, v) => {
      const guards: (Guard | undefined)[] = [];
      for (const kind of this.owners[v].flatMap((query) => query.currentKinds())) {
        const guard = kind.byName.get(name)?.guard;
        if (guard?.limited) guards[kind.index] = guard;
      }
      return guards;
    });
    this.confined = this.guards.some((guards) => guards.length > 0);
  }

  read(state: Float64Array): void {
    const { count } = this;
    for (let v = 0, at = this.offset; v < this.columns.length; v++, at += count) {
      const values = this.blockOf(v).view;
      const cells = this.cells[v];
      for (let k = 0; k < count; k++) state[at + k] = values[cells[k]];
    }
  }

  /**
   * A position stops at a wall, and wraps round a periodic axis.
   * @param trial whether the solver only tries this state, and may have nudged a coordinate that must stay 0
   */
  write(state: Float64Array, trial: boolean): void {
    const { count } = this;
    for (let v = 0, at = this.offset; v < this.columns.length; v++, at += count) {
      const block = this.blockOf(v);
      const values = block.view;
      const cells = this.cells[v];
      for (let k = 0; k < count; k++) values[cells[k]] = state[at + k];
      if (cells !== this.places) values[NOBODY] = 0;
      block.edits++;
      if (this.confined && this.guards[v].length > 0) this.confine(v, trial);
    }
  }

  /** What its noise depends on. */
  keyOf(k: number): number {
    return this.kind === 'agents' ? this.engine.store.slots.ids.view[this.places[k]] : k;
  }

  /** Returns the variable's name. */
  blame(post: Post, index: number): string {
    const k = (index - this.offset) % this.count;
    post.agent = this.kind === 'agents' ? this.keyOf(k) : 0;
    post.site = this.kind === 'sites' ? k : -1;
    return this.names[Math.floor((index - this.offset) / this.count)];
  }

  private blockOf(variable: number): Block<Float64Array> {
    return this.columns[variable].block as Block<Float64Array>;
  }

  private confine(variable: number, trial: boolean): void {
    const values = this.blockOf(variable).view;
    const cells = this.cells[variable];
    const guards = this.guards[variable];
    const kinds = this.engine.store.slots.kinds.view;
    for (let k = 0; k < cells.length; k++) {
      const slot = cells[k];
      const guard = guards[kinds[slot]];
      if (guard !== undefined) values[slot] = trial && guard.pinned ? 0 : guard.confine(values[slot]);
    }
  }
}
