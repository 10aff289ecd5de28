import { type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkOptions, show } from '@morula/ecs-core/internal';
import type { DiscreteSpace, Site } from '@morula/spaces';
import {
  checkColorOptions,
  COLOR_OPTIONS,
  type ColorOptions,
  colorResults,
  type ColorValue,
  isHex,
  plain,
} from '../color/coloring.js';
import { FAINT_INK } from '../color/palettes.js';
import { checkDiscrete, mapOf } from '../sites/site-map.js';
import type { LayerSource, LinesLayer } from './layer.js';

/** For `links`. */
export interface LinksOptions extends ColorOptions {
  /** One color such as `'#0072b2'`, or a function of an edge's two sites. */
  readonly color?: `#${string}` | ((from: Site, to: Site) => ColorValue);
}

/** Portrays the edges of a network, or the moves between the sites of any discrete space. */
export function links<C extends Component>(network: DiscreteSpace<C>, options: LinksOptions = {}): Portrayal {
  const space = checkDiscrete('links()', network);
  checkOptions('links()', options, COLOR_OPTIONS);
  checkColorOptions(options);
  const { color } = options;
  if (color !== undefined && typeof color !== 'function' && !isHex(color))
    throw new InputError(
      `The color of links is a text such as '#0072b2' or a function, and not ${show(color)}.`,
    );

  function layer(): LinesLayer {
    const map = mapOf(space);
    const sites = map.sites();
    const { ends, directed } = map.edges();
    const coloring =
      typeof color === 'function'
        ? colorResults(
            Array.from({ length: ends.length / 2 }, (_, k) =>
              color(sites[ends[2 * k]], sites[ends[2 * k + 1]]),
            ),
            options,
          )
        : plain(color, FAINT_INK);
    return { kind: 'lines', ...map.scene, ...map.nodes(), ends, directed, ...coloring };
  }
  const source: LayerSource = { kind: 'links', space, layer };
  return source;
}
