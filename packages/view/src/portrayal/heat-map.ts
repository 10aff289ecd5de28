import { InputError, type Portrayal } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import type { ScalarField } from '@morula/spaces';
import { checkColorOptions, type RampOptions } from '../color/coloring.js';
import { rampOver } from '../color/scale.js';
import type { Cut } from '../picture/viewpoint.js';
import { labelOf } from './agent-colors.js';
import type { LayerSource, VoxelsLayer } from './layer.js';
import { planeAt } from './plane.js';

/** For `heatMap`. */
export interface HeatMapOptions extends RampOptions {
  /** In 3 dimensions, the index along z of the plane to show. The default is the middle one. */
  readonly plane?: number;
  /** For the scale bar. */
  readonly lengthUnit?: string;
}

/** Portrays a field, or one plane of it, by color. */
export function heatMap(field: ScalarField, options: HeatMapOptions = {}): Portrayal {
  if (!field?.shape) throw new InputError('heatMap() takes a field, made by sim.add().');
  checkOptions('heatMap()', options, ['plane', 'lengthUnit', 'label', 'range']);
  checkColorOptions(options);
  const { shape, offsets, voxelSize } = field;
  const [columns, rows = 1, planes = 1] = shape;
  const { plane: chosen = planes >> 1, label = labelOf(field), range, lengthUnit } = options;
  checkNumber('The plane of a heat map', chosen, { min: 0, max: planes - 1, integer: true });
  // A line is drawn as a strip.
  const strip = (columns * voxelSize) / 20;
  const bounds = [0, 1, 2].map((k): [number, number] =>
    k < shape.length ? [-offsets[k] * voxelSize, (shape[k] - offsets[k]) * voxelSize] : [-strip, strip],
  );

  function layer(cut?: Cut): VoxelsLayer {
    const plane = planeAt(cut, planes) ?? chosen;
    const values = field.values.slice(plane * columns * rows, (plane + 1) * columns * rows);
    return {
      kind: 'voxels',
      bounds,
      boxed: true,
      solid: false,
      ruled: false,
      columns,
      rows,
      z: shape.length === 3 ? (plane + 0.5 - offsets[2]) * voxelSize : undefined,
      values,
      scale: rampOver(label, values, range),
      lengthUnit,
    };
  }
  const source: LayerSource = { kind: 'heat map', layer };
  return source;
}
