import { type Agent, type Component, type Field, InputError, type Portrayal } from '@morula/ecs-core';
import { checkNumber, checkOptions, Field as FieldClass, show } from '@morula/ecs-core/internal';
import type { DiscreteSpace } from '@morula/spaces';
import { Grid } from '@morula/spaces/internal';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { checkDiscrete, mapOf } from '../sites/site-map.js';
import { spread } from '../sites/spread.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import { checkShape, shapeAgents, type ShapeOption } from './agent-shapes.js';
import { Crowd, holdsNumbers } from './crowd.js';
import type { LayerSource, SpheresLayer } from './layer.js';

/** For `occupants`. */
export interface OccupantsOptions<C extends Component> extends ColorOptions {
  readonly color?: Color<C>;
  /** In 1 and 2 dimensions. The default is a circle. */
  readonly shape?: ShapeOption<C>;
  /** The share of its room on the site that an agent's width takes. The default is 1. */
  readonly size?: number | Field<number> | ((agent: Agent<C>) => number);
  /** In 3 dimensions, cuts away the eighth that faces the viewer, through the middle. */
  readonly cutaway?: boolean;
}

function checkSize(size: unknown): void {
  if (typeof size === 'number') checkNumber('The size of occupants', size, { above: 0 });
  else if (typeof size !== 'function' && !(size instanceof FieldClass && holdsNumbers(size)))
    throw new InputError(
      `The size of occupants is a number, a field of numbers or a function, and not ${show(size)}.`,
    );
}

/** The members that are on a site, and their sites. */
function placedOn({ agents, board, engine }: DiscreteSpace): { crowd: Crowd; sites: Int32Array } {
  const slots = agents.slots();
  const places = board.occupancy.places.view;
  const sites = new Int32Array(slots.length);
  let count = 0;
  for (let k = 0; k < slots.length; k++) {
    const place = places[slots[k]];
    if (place <= 0) continue;
    slots[count] = slots[k];
    sites[count++] = place - 1;
  }
  return { crowd: new Crowd(engine, slots.subarray(0, count)), sites: sites.subarray(0, count) };
}

/** Portrays the agents that are on the sites of a discrete space: as discs, or in 3 dimensions as balls. */
export function occupants<C extends Component>(
  space: DiscreteSpace<C>,
  options: OccupantsOptions<C> = {},
): Portrayal {
  const discrete = checkDiscrete('occupants()', space);
  checkOptions('occupants()', options, ['shape', 'size', 'cutaway', ...COLOR_OPTIONS]);
  const { color, shape, size = 1, cutaway = false } = options;
  checkColor(color, options);
  checkShape(shape, discrete instanceof Grid && discrete.shape[2] > 1);
  checkSize(size);

  function layer(): SpheresLayer {
    const map = mapOf(discrete);
    const { scene, fill } = map;
    checkShape(shape, scene.solid);
    const { crowd, sites } = placedOn(discrete);
    const positions = map.centers(sites);
    const radii = map.rooms(sites);
    for (let k = 0; k < radii.length; k++) radii[k] *= fill;
    if (crowd.size > discrete.size - discrete.emptyCount)
      spread(sites, discrete.board.occupancy.counts.view, positions, radii, scene.solid);
    if (typeof size !== 'number') {
      const sizes = typeof size === 'function' ? crowd.sizes('size', size) : crowd.values(size);
      for (let k = 0; k < radii.length; k++) radii[k] *= Math.max(sizes[k], 0);
    } else if (size !== 1) for (let k = 0; k < radii.length; k++) radii[k] *= size;
    return {
      kind: 'spheres',
      ...scene,
      ids: crowd.ids(),
      cutaway,
      positions,
      radii,
      ...shapeAgents(crowd, shape, colorAgents(crowd, positions, color, options)),
    };
  }
  const source: LayerSource = { kind: 'occupants', space, layer };
  return source;
}
