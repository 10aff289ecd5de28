import { type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/extend';
import type { DiscreteSpace, Site } from '@morula/spaces';
import { Grid, Layer as SiteLayer } from '@morula/spaces/extend';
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
import { checkDiscrete, mapOf, toColumns } from '../sites/site-map.js';
import type { Layer, LayerSource } from './layer.js';

export interface TilesOptions extends ColorOptions {
  /** One color such as `'#0072b2'`, a layer of the space, or a function of the site. */
  readonly color?: `#${string}` | { at(site: Site): ColorValue } | ((site: Site) => ColorValue);
  /** On a grid in 3 dimensions, the z of the plane to show. The default is the middle one. */
  readonly plane?: number;
}

function checkSiteColor(space: DiscreteSpace, options: TilesOptions): void {
  const { color } = options;
  checkColorOptions(options);
  if (color === undefined || typeof color === 'function' || isHex(color)) return;
  if (!(color instanceof SiteLayer)) {
    throw new InputError(
      `The color of tiles is a text such as '#0072b2', a layer or a function of the site, and not ${show(color)}.`,
    );
  }
  if (color.space !== space)
    throw new InputError(`Layer '${color.name}' belongs to another space than its tiles.`);
  checkLayout(color.name, color.type.layout, options);
}

function colorSites(sites: readonly Site[], options: TilesOptions): Coloring {
  const { color } = options;
  if (typeof color === 'function')
    return colorResults(
      sites.map((site) => color(site)),
      options,
      TINTS,
    );
  if (!(color instanceof SiteLayer)) return plain(color as string | undefined, GROUND);
  const { name, type, values } = color;
  const picked = new Float64Array(sites.length).map((_, k) => values[sites[k]]);
  return colorStored(name, type.layout, picked, options, TINTS);
}

/** Portrays the sites of a discrete space: as squares, hexagons, the regions of a mesh, or the nodes of a network. */
export function tiles<C extends Component>(of: DiscreteSpace<C>, options: TilesOptions = {}): Portrayal {
  const space = checkDiscrete('tiles()', of);
  checkOptions('tiles()', options, ['plane', ...COLOR_OPTIONS]);
  checkSiteColor(space, options);
  const squares = space instanceof Grid && space.tiling === 'square' ? space.shape : undefined;
  const [columns, rows = 1, planes = 1] = squares ?? [0];
  const { plane = planes >> 1 } = options;
  checkNumber('The plane of tiles', plane, { min: 0, max: planes - 1, integer: true });

  function layer(): Layer {
    const { scene, center, room, outline } = mapOf(space);
    if (squares) {
      const sites = Array.from({ length: columns * rows }, (_, k) => plane * columns * rows + k);
      const z = planes > 1 ? plane : undefined;
      return {
        kind: 'voxels',
        ...scene,
        solid: false,
        columns,
        rows,
        z,
        ruled: true,
        ...colorSites(sites, options),
      };
    }
    const sites = space.sites();
    const common = { ...scene, ...colorSites(sites, options) };
    if (!outline) {
      // A colored node is wider than its agents, and shows as a ring round them.
      const width = options.color === undefined ? 1 : 1.25;
      const positions = toColumns(sites.map(center));
      const radii = Float64Array.from(sites, (site) => width * room(site));
      return { kind: 'spheres', ...common, cutaway: false, positions, radii };
    }
    const outlines = sites.map(outline);
    const starts = new Int32Array(sites.length + 1);
    outlines.forEach(({ length }, k) => (starts[k + 1] = starts[k] + length));
    return { kind: 'polygons', ...common, corners: toColumns(outlines.flat()).slice(0, 2), starts };
  }
  const source: LayerSource = { kind: 'tiles', space, layer };
  return source;
}
