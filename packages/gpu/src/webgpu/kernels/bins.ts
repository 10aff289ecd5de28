import type { NeighborsDescription, PointsDescription } from '@morula/ecs-core/internal';
import type { Region } from '../../state/region.js';
import { positionOf, shortestWay } from '../shader/axes.js';
import type { Shader } from '../shader/shader.js';
import type { Launch, Workspace } from '../workspace.js';
import { Grouping } from './grouping.js';
import { Reduction } from './reduction.js';

/** Up to this many agents share one bin, since sorting them would take longer than testing all pairs. */
const FEW = 192;
/** The words of an entry: x, y, z, the radius, and the rank in order of id. */
const ENTRY = 5;

/** An agent's radius. */
export function radiusOf(s: Shader, { sizes, isVolume, radius }: NeighborsDescription, slot: string): string {
  if (!sizes) return s.real(radius);
  const size = s.column(sizes).at(slot);
  return isVolume ? `real_cbrt(${s.real(3 / (4 * Math.PI))} * ${size})` : size;
}

/**
 * The agents of a space, sorted into bins, each in order of id. The grid of bins repeats along every axis, so that it
 * needs no bounds: far agents that share a bin cost only time.
 */
export class Bins {
  readonly points: PointsDescription;
  private readonly neighbors: NeighborsDescription | undefined;
  private readonly grouping: Grouping;
  private readonly entries: Region;
  /** For each axis: the number of bins, and bins per length. */
  private readonly grid: Region;
  private readonly largest: Reduction | undefined;
  private readonly sorting: Launch[];
  private readonly pack: Launch;

  /** @param radius that of the searches around points, if it is known; without it the bins follow the extent of the agents */
  constructor(work: Workspace, source: PointsDescription | NeighborsDescription, radius?: () => number) {
    const neighbors = (this.neighbors = source.kind === 'neighbors' ? source : undefined);
    const points = (this.points = neighbors?.points ?? (source as PointsDescription));
    const { members } = points;
    const axes = points.axes.filter(({ border }) => border !== 'none');
    const count = (): number => members.size;
    const perAxis = (): number => (count() <= FEW ? 1 : Math.ceil((2 * count()) ** (1 / axes.length)));
    const purpose = 'the search for neighbors';
    this.grouping = new Grouping(work, purpose, count, () => perAxis() ** axes.length);
    this.entries = work.region(purpose, () => ENTRY * count());
    this.grid = work.region(purpose, () => 6);
    this.largest =
      neighbors?.sizes &&
      new Reduction(work, 'max', count, (s, k) => radiusOf(s, neighbors, s.member(members, k)));
    const extent =
      neighbors || radius
        ? []
        : (['min', 'max'] as const).map(
            (operation) =>
              new Reduction(work, operation, count, (s, k) =>
                s.column(points.columns[0]).at(s.member(members, k)),
              ),
          );
    const widthIn = (s: Shader): string =>
      neighbors
        ? `${s.real(2.001 * neighbors.range)} * ${this.largestIn(s)}`
        : radius
          ? `1.001 * ${s.real(radius)}`
          : `(${extent[1].valueIn(s)} - ${extent[0].valueIn(s)}) / ${s.real(perAxis)}`;

    this.sorting = [
      ...[this.largest ?? [], extent].flat().map((reduction) => () => reduction.run()),
      work.kernel(
        () => 1,
        (s) => {
          const grid = s.array(this.grid, 'real');
          const lines = points.axes.map(({ border, min, max }, k) => {
            const bins =
              border === 'periodic'
                ? `clamp(floor(${s.real(max - min)} / width), 1.0, most)`
                : border === 'none'
                  ? '1.0'
                  : 'most';
            return (
              grid.set(`${k}`, bins) +
              grid.set(`${3 + k}`, border === 'periodic' ? `${bins} / ${s.real(max - min)}` : '1.0 / width')
            );
          });
          return `let wanted = ${widthIn(s)}; let width = select(1.0, wanted, is_finite(wanted) && wanted > 1e-30); let most = ${s.real(perAxis)}; ${lines.join('\n')}`;
        },
      ),
      work.kernel(
        count,
        (s) => /* wgsl */ `
        ${s.turnOf('agent', s.member(members, 'k'))}
        ${this.gridIn(s)}
        let cell = ((${this.cellOf(s, positionOf(s, points, 'me'))} % bins) + bins) % bins;
        ${s.array(this.grouping.keys).set('k', 'cell.x + bins.x * (cell.y + bins.y * cell.z)')}`,
      ),
      () => this.grouping.run(),
    ];
    this.pack = work.kernel(count, (s) => {
      const entries = s.array(this.entries, 'real');
      return /* wgsl */ `
        let rank = select(k, ${s.array(this.grouping.order).at('k')}, ${this.isSorted(s)});
        ${s.turnOf('agent', s.member(members, 'rank'))}
        let point = vec4f(${positionOf(s, points, 'me')}, ${neighbors ? radiusOf(s, neighbors, 'me') : '0.0'});
        ${s.require('is_finite(point.x + point.y + point.z)', 'Its position is not finite. Check the forces on it, or use a smaller time step.')}
        ${neighbors?.sizes ? s.require('is_finite(point.w) && point.w >= 0.0', `Its ${neighbors.sizes.name} must be a number of at least 0.`) : ''}
        ${[0, 1, 2, 3].map((part) => entries.set(`${ENTRY} * k + ${part}`, `point[${part}]`)).join('\n')}
        ${s.array(this.entries).set(`${ENTRY} * k + 4`, 'rank')}`;
    });
  }

  run(): void {
    this.neighbors?.check();
    if (this.points.members.size > FEW) for (const launch of this.sorting) launch();
    this.pack();
  }

  /** Its position and radius. */
  pointAt(s: Shader, entry: string): string {
    const entries = s.array(this.entries, 'real');
    return `vec4f(${[0, 1, 2, 3].map((part) => entries.at(`${ENTRY} * ${entry} + ${part}`)).join(', ')})`;
  }

  rankAt(s: Shader, entry: string): string {
    return s.array(this.entries).at(`${ENTRY} * ${entry} + 4`);
  }

  /** From an entry's point to `center`. */
  offsetOf(s: Shader, point: string): string {
    return shortestWay(s, this.points, `center.xyz - ${point}.xyz`);
  }

  /**
   * A loop over the bins that may hold neighbors of `center`, which has a point and a radius: its own, or for a search
   * around a point that of the search. The body has each bin's entries from `start` up to `end`.
   */
  eachBin(s: Shader, body: string): string {
    const starts = s.array(this.grouping.starts);
    const reach = this.neighbors
      ? `${s.real(this.neighbors.range)} * (center.w + ${this.largestIn(s)})`
      : 'center.w';
    return /* wgsl */ `{
      let sorted = ${this.isSorted(s)};
      ${this.gridIn(s)}
      var low = vec3i();
      var span = vec3i(1);
      if (sorted) {
        let reach = min(${reach}, 1e30) * 1.00001 + 1e-6 * abs(center.xyz);
        let lowest = ${this.cellOf(s, 'center.xyz - reach')};
        span = min(${this.cellOf(s, 'center.xyz + reach')} - lowest + 1, bins);
        low = ((lowest % bins) + bins) % bins;
      }
      var cell = vec3i();
      for (var left = span.x * span.y * span.z; left > 0; left--) {
        var start = 0;
        var end = ${s.int(() => this.points.members.size)};
        if (sorted) {
          let wrapped = select(low + cell, low + cell - bins, low + cell >= bins);
          let bin = wrapped.x + bins.x * (wrapped.y + bins.y * wrapped.z);
          start = ${starts.at('bin')};
          end = ${starts.at('bin + 1')};
        }
        ${body}
        cell.x++;
        if (cell.x == span.x) { cell.x = 0; cell.y++; }
        if (cell.y == span.y) { cell.y = 0; cell.z++; }
      } }`;
  }

  private isSorted(s: Shader): string {
    return s.flag(() => this.points.members.size > FEW);
  }

  largestIn(s: Shader): string {
    return this.largest?.valueIn(s) ?? s.real(this.neighbors!.radius);
  }

  private gridIn(s: Shader): string {
    const grid = s.array(this.grid, 'real');
    const three = (first: number): string =>
      `vec3f(${[0, 1, 2].map((k) => grid.at(`${first + k}`)).join(', ')})`;
    return `let bins = vec3i(${three(0)}); let scale = ${three(3)};`;
  }

  private cellOf(s: Shader, point: string): string {
    const origin = this.points.axes.map(({ border, min }) => s.real(border === 'periodic' ? min : 0));
    return `vec3i(clamp(floor((${point} - vec3f(${origin.join(', ')})) * scale), vec3f(-1e9), vec3f(1e9)))`;
  }
}
