import type { Portrayal } from '@morula/ecs-core';
import type { ColorScale } from '../color/scale.js';

/** The lowest and highest coordinate along x, y and z. */
export type Bounds = readonly (readonly [min: number, max: number])[];

interface Common {
  readonly bounds: Bounds;
  /** One for each sphere or voxel, which the scale turns into a color. */
  readonly values: ArrayLike<number>;
  readonly scale: ColorScale;
  readonly lengthUnit: string | undefined;
}

export interface SpheresLayer extends Common {
  readonly kind: 'spheres';
  readonly solid: boolean;
  readonly cutaway: boolean;
  /** Whether to outline the bounds, which are then the space's own. */
  readonly boxed: boolean;
  readonly positions: readonly Float64Array[];
  readonly radii: Float64Array;
}

export interface VoxelsLayer extends Common {
  readonly kind: 'voxels';
  readonly columns: number;
  readonly rows: number;
  /** Where the plane lies, if it is one of several. */
  readonly z: number | undefined;
}

/** What there is to draw at one moment, as plain data. */
export type Layer = SpheresLayer | VoxelsLayer;

/** A portrayal as this package makes it. */
export interface LayerSource extends Portrayal {
  layer(): Layer;
}
