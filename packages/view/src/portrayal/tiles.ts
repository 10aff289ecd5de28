import { type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import type { DiscreteSpace, Site } from '@morula/spaces';
import { Grid, Layer as SiteLayer } from '@morula/spaces/internal';
import {
  checkColorOptions,
  checkLayout,
  COLOR_OPTIONS,
  type Coloring,
  type ColorOptions,
  colorResults,
  colorStored,
  type ColorValue,
  isHex,
  plain,
} from '../color/coloring.js';
import { GROUND, TINTS } from '../color/palettes.js';
import type { Cut } from '../picture/viewpoint.js';
import { checkDiscrete, mapOf } from '../sites/site-map.js';
import { labelOf } from './agent-colors.js';
import type { Layer, LayerSource } from './layer.js';
import { gather } from './crowd.js';
import { isOnSites } from './on-sites.js';
import { planeAt } from './plane.js';

/** For `tiles`. */
export interface TilesOptions extends ColorOptions {
  /** One color such as `'#0072b2'`, a layer or substrate of the space, or a function of the site. */
  readonly color?: `#${string}` | { at(site: Site): ColorValue } | ((site: Site) => ColorValue);
  /** On a grid in 3 dimensions, the z of the plane to show. The default is the middle one. */
  readonly plane?: number;
}

function checkSiteColor(space: DiscreteSpace, options: TilesOptions): void {
  const { color } = options;
  checkColorOptions(options);
  if (color === undefined || typeof color === 'function' || isHex(color)) return;
  if (!isOnSites(color)) {
    throw new InputError(
      `The color of tiles is a text such as '#0072b2', a layer, a substrate or a function of the site, and not ${show(color)}.`,
    );
  }
  if (color.space !== space)
    throw new InputError(
      `${color instanceof SiteLayer ? 'Layer' : 'Substrate'} '${color.name}' belongs to another space than its tiles.`,
    );
  checkLayout(color.name, color.column.layout, options);
}

/** @param sites a list, or the numbers from `first` up to `end` */
function colorSites(sites: Int32Array | { first: number; end: number }, options: TilesOptions): Coloring {
  const { color } = options;
  const listed = sites instanceof Int32Array;
  if (typeof color === 'function') {
    const results: unknown[] = [];
    results.length = listed ? sites.length : sites.end - sites.first;
    for (let k = 0; k < results.length; k++) results[k] = color(listed ? sites[k] : sites.first + k);
    return colorResults(results, options, TINTS);
  }
  if (!isOnSites(color)) return plain(color as string | undefined, GROUND);
  const cells = color.values as Float64Array;
  const values = listed ? gather(cells, sites) : new Float64Array(cells.subarray(sites.first, sites.end));
  const label = color instanceof SiteLayer ? color.name : labelOf(color);
  return colorStored(label, color.column.layout, values, options, TINTS);
}

/** Portrays the sites of a discrete space: as squares, hexagons, the regions of a mesh, or the nodes of a network. */
export function tiles<C extends Component>(of: DiscreteSpace<C>, options: TilesOptions = {}): Portrayal {
  const space = checkDiscrete('tiles()', of);
  checkOptions('tiles()', options, ['plane', ...COLOR_OPTIONS]);
  checkSiteColor(space, options);
  const squares = space instanceof Grid && space.tiling === 'square' ? space.shape : undefined;
  const [columns, rows = 1, planes = 1] = squares ?? [0];
  const { plane: chosen = planes >> 1 } = options;
  checkNumber('The plane of tiles', chosen, { min: 0, max: planes - 1, integer: true });

  function layer(cut?: Cut): Layer {
    const map = mapOf(space);
    const { scene } = map;
    if (squares) {
      const plane = planeAt(cut, planes) ?? chosen;
      const first = plane * columns * rows;
      return {
        kind: 'voxels',
        ...scene,
        solid: false,
        columns,
        rows,
        z: planes > 1 ? plane : undefined,
        ruled: true,
        ...colorSites({ first, end: first + columns * rows }, options),
      };
    }
    const common = { ...scene, ...colorSites(map.sites(), options) };
    if (map.outlines) return { kind: 'polygons', ...common, ...map.outlines() };
    const { positions, radii } = map.nodes();
    // A colored node is wider than its agents, and shows as a ring round them.
    const widths = options.color === undefined ? radii : new Float64Array(radii.length).fill(1.25 * radii[0]);
    return { kind: 'spheres', ...common, cutaway: false, positions, radii: widths };
  }
  const source: LayerSource = { kind: 'tiles', space, layer };
  return source;
}
