import type { Block, Column, Engine, Guard, Post, Query } from '@morula/ecs-core/extend';
import type { Medium, ScalarField } from '@morula/spaces';
import type { Layout } from '../solver/problem.js';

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
  /** Whether `write` has found any of its variables to have limits. */
  confined = false;
  private listedAt = -1;
  /** By kind. */
  private readonly guards: (Guard | undefined)[] = [];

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

  /** Returns the variable's number. */
  include(column: Column, name: string, field?: ScalarField): number {
    field?.borders.forEach((border, face) => (this.lattice!.wraps[face >> 1] ||= border === 'periodic'));
    if (this.columns.includes(column)) return this.columns.indexOf(column);
    this.names.push(name);
    this.noisy.push(false);
    return this.columns.push(column) - 1;
  }

  /** Follows births and deaths. */
  refresh(): void {
    const { queries } = this;
    const version = queries.reduce((sum, query) => sum + query.version, 0);
    if (this.kind !== 'agents' || version === this.listedAt) return;
    this.listedAt = version;
    const largest = queries.reduce((a, b) => (b.size > a.size ? b : a));
    const covers = queries.every((query) =>
      query.currentKinds().every((kind) => kind.count === 0 || largest.currentKinds().includes(kind)),
    );
    const source = covers ? largest : this.engine.query([]);
    this.places = source.slots().view.slice(0, source.size);
    if (!covers) this.places = this.places.filter((slot) => queries.some((query) => query.contains(slot)));
    this.count = this.places.length;
  }

  read(state: Float64Array): void {
    const { places, count } = this;
    for (let v = 0, at = this.offset; v < this.columns.length; v++, at += count) {
      const values = this.blockOf(v).view;
      for (let k = 0; k < count; k++) state[at + k] = values[places[k]];
    }
  }

  /** A position stops at a wall, and wraps round a periodic axis. */
  write(state: Float64Array): void {
    const { places, count } = this;
    for (let v = 0, at = this.offset; v < this.columns.length; v++, at += count) {
      const block = this.blockOf(v);
      const values = block.view;
      for (let k = 0; k < count; k++) values[places[k]] = state[at + k];
      block.edits++;
      if (this.kind === 'agents') this.confine(this.columns[v], values);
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

  private confine({ name }: Column, values: Float64Array): void {
    const { places, count, guards } = this;
    let guarded = false;
    for (const query of this.queries) {
      for (const kind of query.currentKinds())
        guarded = (guards[kind.index] = kind.byName.get(name)?.guard)?.limited === true || guarded;
    }
    this.confined ||= guarded;
    const kinds = this.engine.store.slots.kinds.view;
    for (let k = 0; guarded && k < count; k++) {
      const slot = places[k];
      const guard = guards[kinds[slot]];
      if (guard !== undefined) values[slot] = guard.confine(values[slot]);
    }
  }
}
