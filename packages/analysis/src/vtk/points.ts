import { BATCH_ROWS } from '../tables/batch.js';
import { centerOf, type DiscreteSpace } from './geometry.js';
import type { DataArray, Element } from './xml.js';

export function inPieces(count: number, take: (from: number, to: number) => void): void {
  for (let from = 0; from < count; from += BATCH_ROWS) take(from, Math.min(count, from + BATCH_ROWS));
}

/** @param fill gets zeroed room for some of the items */
export function realArray(
  name: string,
  items: Int32Array,
  components: number,
  fill: (some: Int32Array, values: Float64Array) => void,
): DataArray {
  return {
    name,
    type: 'Float64',
    tuples: items.length,
    components,
    bytes: 8 * components * items.length,
    write: (put) =>
      inPieces(items.length, (from, to) => {
        const values = new Float64Array(components * (to - from));
        fill(items.subarray(from, to), values);
        put(values);
      }),
  };
}

export function centerArray(space: DiscreteSpace, sites: Int32Array): DataArray {
  return realArray('Points', sites, 3, (some, values) =>
    some.forEach((site, row) => values.set(centerOf(space, site), 3 * row)),
  );
}

function countingArray(name: string, first: number, count: number): DataArray {
  return {
    name,
    type: 'Int32',
    tuples: count,
    bytes: 4 * count,
    write: (put) =>
      inPieces(count, (from, to) => put(new Int32Array(to - from).map((_, k) => first + from + k))),
  };
}

/** Each point is also a cell, without which ParaView would neither draw it nor threshold it. */
export function polyData(
  points: DataArray,
  values: readonly DataArray[],
  about: readonly DataArray[],
): Element {
  const count = points.tuples;
  return {
    tag: 'PolyData',
    children: [
      { tag: 'FieldData', children: about },
      {
        tag: 'Piece',
        attributes: { NumberOfPoints: count, NumberOfVerts: count },
        children: [
          { tag: 'PointData', children: values },
          { tag: 'Points', children: [points] },
          {
            tag: 'Verts',
            children: [countingArray('connectivity', 0, count), countingArray('offsets', 1, count)],
          },
        ],
      },
    ],
  };
}
