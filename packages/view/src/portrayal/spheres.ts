import { type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/extend';
import { type ContinuousSpace, Position, type Radius, sphereRadius } from '@morula/spaces';
import { AXIS_NAMES, toSize } from '@morula/spaces/extend';
import { extentOf } from '../color/scale.js';
import { checkColor, type Color, colorAgents, type ColorOptions } from './coloring.js';
import type { Bounds, LayerSource, SpheresLayer } from './layer.js';

export interface SpheresOptions<C extends Component> extends ColorOptions {
  /** The default suits the number of agents and the room that they have. */
  readonly radius?: Radius;
  readonly color?: Color<C | typeof Position>;
  /** In 3 dimensions, cuts away the eighth that faces the viewer, through the middle. */
  readonly cutaway?: boolean;
  /** For the scale bar. */
  readonly lengthUnit?: string;
}

function fittingRadius(bounds: Bounds, dimensions: number, count: number): number {
  const side = Math.max(...bounds.map(([min, max]) => max - min)) || 1;
  return Math.min(side / 40, (0.3 * side) / Math.max(count, 1) ** (1 / dimensions));
}

/** Portrays the agents of a continuous space as spheres, or in 1 and 2 dimensions as discs. */
export function spheres<C extends Component>(
  space: ContinuousSpace<C>,
  options: SpheresOptions<C> = {},
): Portrayal {
  if (!space?.axes) throw new InputError('spheres() takes a continuous space, made by sim.add().');
  checkOptions('spheres()', options, ['radius', 'color', 'cutaway', 'lengthUnit', 'label', 'range']);
  const { radius, color, cutaway = false, lengthUnit } = options;
  const size = radius === undefined ? undefined : toSize(radius);
  checkColor(color, options);

  function layer(): SpheresLayer {
    const { agents, axes, dimensions } = space;
    const positions = AXIS_NAMES.map((name) => agents.values(Position[name]));
    const isBounded = (k: number): boolean => k < dimensions && axes[k].border !== 'open';
    const tight: Bounds = positions.map((values, k) =>
      isBounded(k) ? [axes[k].min, axes[k].max] : extentOf(values),
    );
    const radii = size?.field
      ? agents.values(size.field).map((value) => (size.isVolume ? sphereRadius(value) : value))
      : new Float64Array(agents.size).fill(size?.radius ?? fittingRadius(tight, dimensions, agents.size));
    const [, largest] = extentOf(radii);
    return {
      kind: 'spheres',
      bounds: tight.map(([min, max], k) => (isBounded(k) ? [min, max] : [min - largest, max + largest])),
      boxed: axes.every((_, k) => isBounded(k)),
      solid: dimensions === 3,
      cutaway,
      positions,
      radii,
      lengthUnit,
      ...colorAgents(agents, positions, color, options),
    };
  }
  const source: LayerSource = { kind: 'spheres', layer };
  return source;
}
