// A turn has no stack for its lists of agents and sites. Each is a function from a place to an item, in the CPU's order.
import type {
  BoardDescription,
  NeighborsDescription,
  OccupancyDescription,
  PointsDescription,
} from '@morula/ecs-core/internal';
import { Bins, radiusOf } from '../kernels/bins.js';
import { positionOf } from '../shader/axes.js';
import { asInt, int, MAX_PLACE, type Scalar } from '../shader/scalars.js';
import type { DeviceArray, Shader } from '../shader/shader.js';
import { tableAt } from './data.js';
import { realOf, settled } from './primitives.js';
import type { Value } from './values.js';
import type { Writer } from './writer.js';

/** Neighbors are sorted by id this many at a time. */
const WINDOW = 32;
/** What `select(test)` can keep, and how many of them fit into a thread's own memory. */
const MAX_SELECTED = 256;
const MAX_SELECTIONS = 6;

/** Its name, followed by `_at`, is that function. */
interface List {
  readonly name: string;
  readonly count: string;
}

export const occupancyTable = (
  s: Shader,
  occupancy: OccupancyDescription,
  name: 'last' | 'counts' | 'before' | 'places',
): DeviceArray =>
  s.array(s.work.residence.table(occupancy[name], 'the agents of sites', () => occupancy[name].view));

export class Lists {
  private readonly all: List[] = [];
  private readonly sorted: {
    readonly space: object;
    readonly radius: Value | undefined;
    readonly bins: Bins;
  }[] = [];
  private selections = 0;
  private justMade = false;

  constructor(private readonly w: Writer) {}

  /** A program asks before and after it pushes a list. Each of ours starts at 0. */
  top(): Scalar {
    const { all, justMade } = this;
    this.justMade = false;
    return justMade
      ? { ...int(all.at(-1)!.count, 0, MAX_PLACE), list: all.length - 1 }
      : { ...int('i32(0)', 0, 0), list: all.length };
  }

  at(place: Scalar): Scalar {
    return int(`${this.all[place.list!].name}_at(${asInt(place)})`, 0, MAX_PLACE);
  }

  /** For a list that `selectable` has made. */
  put(place: Scalar, item: Scalar): void {
    const { name } = this.all[place.list!];
    this.w.require(
      `${asInt(place)} < ${MAX_SELECTED}`,
      `On a GPU select() with a function keeps at most ${MAX_SELECTED} agents. Test them in a loop.`,
    );
    this.w.line(`${name}_items[${asInt(place)}] = ${asInt(item)}; ${name}_kept = ${asInt(place)} + 1;`);
  }

  /** A copy whose start can be overwritten. */
  selectable(start: Scalar, end: Scalar): void {
    if (++this.selections > MAX_SELECTIONS)
      this.w.refuse(`select() more than ${MAX_SELECTIONS} times`, 'Test the agents in a loop.');
    const name = this.declare(
      (f) => /* wgsl */ `
      var<private> ${f}_items: array<i32, ${MAX_SELECTED}>;
      var<private> ${f}_kept: i32;
      fn ${f}_at(place: i32) -> i32 {
        if (place < ${f}_kept) { return ${f}_items[place]; }
        return ${this.all[start.list!].name}_at(place);
      }`,
    );
    this.w.line(`${name}_kept = 0;`);
    this.push(name, asInt(end));
  }

  /** Those of a list whose kinds have a 2 in a table. */
  passing(start: Scalar, end: Scalar, table: Value): void {
    const { w } = this;
    const source = this.all[start.list!].name;
    const name = this.grouped(
      '',
      `${tableAt(w, table as never, 'int', w.s.kind(`${source}_at(group)`))} >> 1u`,
      `return ${source}_at(group);`,
    );
    this.push(name, `${name}_start(${asInt(end)})`);
  }

  sitesAround(board: BoardDescription, site: string, radius: Value, center: Value): void {
    const { name, count } = this.stencil(board, site, radius, center);
    this.push(name, count);
  }

  agentsAround(board: BoardDescription, site: string, radius: Value, center: Value, self: string): void {
    const { name, count } = this.stencil(board, site, radius, center);
    this.occupants(board.occupancy, `${name}_at(group)`, count, self);
  }

  agentsAt(occupancy: OccupancyDescription, site: string): void {
    const name = this.declare((f) => `var<private> ${f}: i32;`);
    this.w.line(`${name} = ${site};`);
    this.occupants(occupancy, name, '1', '0');
  }

  within(key: object, points: PointsDescription, point: string, radius: Value, self: string): void {
    const { w } = this;
    const given = radius.kind === 'uniform' ? (): number => Number(radius.value) : undefined;
    const bins = this.binsFor(key, given && radius, () => new Bins(w.s.work, points, given));
    this.nearest(bins, `vec4f(${point}, ${realOf(w, radius)})`, self, 'square <= center.w * center.w');
  }

  neighborsOf(key: object, neighbors: NeighborsDescription, slot: string): void {
    const { w } = this;
    const { s } = w;
    const { points, sizes, range } = neighbors;
    for (const column of [...points.columns, ...(sizes ? [sizes] : [])])
      w.lessons.add(w.lessons.readAsFound, column);
    const bins = this.binsFor(key, undefined, () => new Bins(s.work, neighbors));
    const center = `vec4f(${positionOf(s, points, slot)}, ${radiusOf(s, neighbors, slot)})`;
    this.nearest(bins, center, slot, `square < real_pow(${s.real(range)} * (center.w + other.w), 2.0)`);
  }

  private binsFor(space: object, radius: Value | undefined, make: () => Bins): Bins {
    const known = this.sorted.find((each) => each.space === space && each.radius === radius);
    if (known) return known.bins;
    const bins = make();
    this.sorted.push({ space, radius, bins });
    this.w.before.push(() => bins.run());
    return bins;
  }

  /** The agents that pass a test of `center`, `other` and the `square` of their distance, in order of id. */
  private nearest(bins: Bins, center: string, self: string, test: string): void {
    const { s } = this.w;
    const { members } = bins.points;
    const name = this.declare(
      (f) => /* wgsl */ `
      var<private> ${f}_center: vec4f;
      var<private> ${f}_self: i32;
      var<private> ${f}_first: i32;
      var<private> ${f}_ranks: array<i32, ${WINDOW}>;
      fn ${f}_fill(after: i32) -> i32 {
        let center = ${f}_center;
        var found = 0;
        ${bins.eachBin(
          s,
          /* wgsl */ `
          for (var entry = start; entry < end; entry++) {
            let rank = ${bins.rankAt(s, 'entry')};
            if (rank <= after) { continue; }
            let other = ${bins.pointAt(s, 'entry')};
            let offset = ${bins.offsetOf(s, 'other')};
            let square = dot(offset, offset);
            if (!(${test}) || ${s.member(members, 'rank')} == ${f}_self) { continue; }
            var hole = min(found, ${WINDOW - 1});
            found++;
            if (found > ${WINDOW} && rank > ${f}_ranks[hole]) { continue; }
            for (; hole > 0 && ${f}_ranks[hole - 1] > rank; hole--) { ${f}_ranks[hole] = ${f}_ranks[hole - 1]; }
            ${f}_ranks[hole] = rank;
          }`,
        )}
        return found;
      }
      fn ${f}_at(place: i32) -> i32 {
        while (place < ${f}_first || place >= ${f}_first + ${WINDOW}) {
          let restart = place < ${f}_first;
          ${f}_first = select(${f}_first + ${WINDOW}, 0, restart);
          if (${f}_fill(select(${f}_ranks[${WINDOW - 1}], -1, restart)) == 0) { break; }
        }
        return ${s.member(members, `${f}_ranks[place - ${f}_first]`)};
      }`,
    );
    this.w.line(`${name}_center = ${center}; ${name}_self = ${self}; ${name}_first = 0;`);
    this.push(name, `${name}_fill(-1)`);
  }

  private stencil(board: BoardDescription, site: string, radius: Value, center: Value): List {
    const { w } = this;
    const size = settled(w, radius, 'a radius') ?? 1;
    const stencil = w.uniforms.add(w.statement, [], () => board.stencil(size as number));
    if (w.uniforms.assume(stencil, (found) => found === undefined))
      w.refuse('neighborhoods that are too large for a table', 'Use a smaller radius.');
    const part = (key: 'entries' | 'table') =>
      w.derive([stencil], (found: Record<string, Int32Array>) => found[key]);
    const withCenter = Boolean(settled(w, center, 'a center'));
    const name = this.declare(
      (f) => /* wgsl */ `
      var<private> ${f}_site: i32;
      var<private> ${f}_entry: i32;
      fn ${f}_table(place: i32) -> i32 { return ${tableAt(w, part('table'), 'int', `${f}_entry + place`)}; }
      fn ${f}_at(place: i32) -> i32 {
        if (${!withCenter} || (place < ${f}_table(0) && ${f}_table(place + 1) < 0)) { return ${f}_site + ${f}_table(place + 1); }
        return ${f}_site + select(max(${f}_table(place), 0), 0, place == 0);
      }`,
    );
    w.line(`${name}_site = ${site}; ${name}_entry = ${tableAt(w, part('entries'), 'int', site)};`);
    return { name, count: `(${name}_table(0) + ${Number(withCenter)})` };
  }

  /** The agents of some sites, each site's in order of arrival, and without one of them. */
  private occupants(occupancy: OccupancyDescription, site: string, sites: string, self: string): void {
    const { s } = this.w;
    const [last, counts, before, places] = (['last', 'counts', 'before', 'places'] as const).map((table) =>
      occupancyTable(s, occupancy, table),
    );
    const absent = this.declare((f) => `var<private> ${f}: i32;`);
    const name = this.grouped(
      `let site = ${site};`,
      `${counts.at('site')} - i32(${absent} > 0 && ${places.at(absent)} == site + 1)`,
      /* wgsl */ `
        var slot = ${last.at('site')};
        for (var later = size - 1 - rank; later > 0 || (slot == ${absent} && slot > 0); slot = ${before.at('slot')}) { later -= i32(slot != ${absent} || slot == 0); }
        return slot;`,
    );
    this.w.line(`${absent} = ${self};`);
    this.push(name, `${name}_start(${sites})`);
  }

  /**
   * A list that is made of groups. Its `_start` takes their number, and gives that of the items.
   * @param item returns the one with a `rank` in a `group` of some `size`
   */
  private grouped(prelude: string, size: string, item: string): string {
    return this.declare(
      (f) => /* wgsl */ `
      var<private> ${f}_groups: i32;
      var<private> ${f}_group: i32;
      var<private> ${f}_first: i32;
      fn ${f}_size(group: i32) -> i32 { ${prelude} return ${size}; }
      fn ${f}_start(groups: i32) -> i32 {
        ${f}_groups = groups; ${f}_group = 0; ${f}_first = 0;
        var count = 0;
        for (var group = 0; group < groups; group++) { count += ${f}_size(group); }
        return count;
      }
      fn ${f}_at(place: i32) -> i32 {
        if (place < ${f}_first) { ${f}_group = 0; ${f}_first = 0; }
        for (; ${f}_group < ${f}_groups; ${f}_group++) {
          let group = ${f}_group;
          let size = ${f}_size(group);
          let rank = place - ${f}_first;
          if (rank < size) { ${prelude} ${item} }
          ${f}_first += size;
        }
        return 0;
      }`,
    );
  }

  private declare(text: (name: string) => string): string {
    return this.w.s.declare({}, text);
  }

  private push(name: string, count: string): void {
    this.all.push({ name, count: this.w.keep(count) });
    this.justMade = true;
  }
}
