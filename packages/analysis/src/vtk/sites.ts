import type { SiteValues } from '../collector/sources.js';
import type { Box, DiscreteSpace } from './geometry.js';
import { centerArray, polyData, realArray } from './points.js';
import { type DataArray, type Element, labelArray, numberArray } from './xml.js';

function legendOf({ name, column: { layout } }: SiteValues): DataArray[] {
  return layout.type === 'enum' ? [labelArray(name, layout.labels)] : [];
}

/** Each voxel is a cell, so the image fills the box exactly. It is flat along an axis that the box lacks. */
export function voxelImage(
  field: SiteValues,
  { shape, origin, spacing }: Box,
  about: readonly DataArray[],
): Element {
  const triple = (along: (axis: number) => string | number): string => [0, 1, 2].map(along).join(' ');
  const extent = triple((axis) => `0 ${shape[axis] ?? 0}`);
  return {
    tag: 'ImageData',
    attributes: {
      WholeExtent: extent,
      Origin: triple((axis) => origin[axis] ?? 0),
      Spacing: triple(() => spacing),
    },
    children: [
      { tag: 'FieldData', children: [...about, ...legendOf(field)] },
      {
        tag: 'Piece',
        attributes: { Extent: extent },
        children: [
          {
            tag: 'CellData',
            attributes: { Scalars: field.name },
            children: [numberArray(field.name, field.values)],
          },
        ],
      },
    ],
  };
}

/** For a layer whose sites are no voxels: a point at the center of each. */
export function sitePoints(layer: SiteValues, space: DiscreteSpace, about: readonly DataArray[]): Element {
  const { values } = layer;
  const sites = Int32Array.from(values, (_, site) => site).filter((site) => layer.space!.isSite(site));
  const array = realArray(layer.name, sites, 1, (some, numbers) =>
    some.forEach((site, row) => (numbers[row] = values[site])),
  );
  return polyData(centerArray(space, sites), [array], [...about, ...legendOf(layer)]);
}
