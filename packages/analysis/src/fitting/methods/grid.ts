import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { checkSize } from '../../designs/designs.js';
import type { Axis } from '../../designs/range.js';
import type { Method } from './method.js';

/** The grid goes in parts of this many, each of which counts as a generation. */
const PART = 256;

/** Tries every combination of the listed values, with so many even `points` (by default 10) over each range, both ends included. */
export function gridSearch(options: { readonly points?: number } = {}): Method {
  checkOptions('gridSearch()', options, ['points']);
  const points = checkNumber('The number of points', options.points ?? 10, {
    min: 2,
    max: 1e6,
    integer: true,
  });
  function sharesOf(axis: Axis): number[] {
    const { list } = axis;
    const all = list
      ? list.map((_, k) => (k + 0.5) / list.length)
      : Array.from({ length: points }, (_, k) => k / (points - 1));
    // A range of whole numbers may have fewer.
    return all.filter((share, k) => k === 0 || axis.valueAt(share) !== axis.valueAt(all[k - 1]));
  }
  const sizeOf = (axes: readonly Axis[]): number =>
    checkSize(
      'points',
      axes.reduce((size, axis) => size * sharesOf(axis).length, 1),
    );
  return {
    name: 'grid',
    takesLists: true,
    generationsFor: (axes) => Math.ceil(sizeOf(axes) / PART),
    *search({ axes, start }) {
      const [lists, size] = [axes.map(sharesOf), sizeOf(axes)];
      for (let from = 0; from < size; from += PART) {
        const part = Array.from({ length: Math.min(PART, size - from) }, (_, k) => {
          let stride = size;
          return lists.map((list) => list[Math.floor((from + k) / (stride /= list.length)) % list.length]);
        });
        yield from === 0 ? [...start, ...part] : part;
      }
    },
  };
}
