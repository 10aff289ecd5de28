import type { Portrayal } from '@morula/ecs-core';
import type { Coloring } from '../color/coloring.js';
import type { Cut } from '../picture/viewpoint.js';

/** The lowest and highest coordinate along x, y and z. */
export type Bounds = readonly (readonly [min: number, max: number])[];

/** The room that a layer takes. */
export interface Scene {
  readonly bounds: Bounds;
  /** Whether to outline the bounds, which are then the space's own. */
  readonly boxed: boolean;
  /** Whether it is seen in 3 dimensions. */
  readonly solid: boolean;
  /** For the scale bar. Null where lengths mean nothing, or are plain to see, so that there is none. */
  readonly lengthUnit: string | undefined | null;
  /** For the caption, such as `'40 × 40 sites'`. */
  readonly note?: string;
}

interface Common extends Scene, Coloring {
  /** In a layer of agents, the id of each. */
  readonly ids?: Float64Array;
}

export interface SpheresLayer extends Common {
  readonly kind: 'spheres';
  readonly cutaway: boolean;
  /** Of flat ones: each one's place in `SHAPES`. Without it all are circles. */
  readonly shapes?: Uint8Array;
  readonly positions: readonly Float64Array[];
  readonly radii: Float64Array;
}

export interface VoxelsLayer extends Common {
  readonly kind: 'voxels';
  readonly columns: number;
  readonly rows: number;
  /** Where the plane lies, if it is one of several. */
  readonly z: number | undefined;
  /** Whether to part the voxels by lines, where they are large enough. */
  readonly ruled: boolean;
}

export interface PolygonsLayer extends Common {
  readonly kind: 'polygons';
  /** The x and the y of all corners. */
  readonly corners: readonly Float64Array[];
  /** Polygon k has the corners from `starts[k]` up to `starts[k + 1]`. */
  readonly starts: Int32Array;
}

export interface LinesLayer extends Common {
  readonly kind: 'lines';
  readonly positions: readonly Float64Array[];
  /** A line stops this far short of a position, at the rim of what is drawn there. */
  readonly radii: Float64Array;
  /** Two indices of positions for each line. */
  readonly ends: Int32Array;
  readonly directed: boolean;
}

export interface ArrowsLayer extends Common {
  readonly kind: 'arrows';
  /** The middle of each arrow. */
  readonly positions: readonly Float64Array[];
  /** Of length 1, or 0 for an agent that points nowhere. */
  readonly directions: readonly Float64Array[];
  readonly length: number;
}

export interface RodsLayer extends Common {
  readonly kind: 'rods';
  /** The middle of each rod. */
  readonly positions: readonly Float64Array[];
  /** The x and the y of the way from there to one end of its axis. */
  readonly halves: readonly Float64Array[];
  readonly radii: Float64Array;
}

/** What there is to draw at one moment, as plain data. */
export type Layer = SpheresLayer | VoxelsLayer | PolygonsLayer | LinesLayer | ArrowsLayer | RodsLayer;

/** A portrayal as this package makes it. */
export interface LayerSource extends Portrayal {
  /** The discrete space that it shows, if any. */
  readonly space?: unknown;
  layer(cut?: Cut): Layer;
}
