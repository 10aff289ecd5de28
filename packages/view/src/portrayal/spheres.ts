import { type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/extend';
import { type ContinuousSpace, type Position, type Radius, sphereRadius } from '@morula/spaces';
import { toSize } from '@morula/spaces/extend';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { extentOf } from '../color/scale.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import type { LayerSource, SpheresLayer } from './layer.js';
import { swarmOf } from './swarm.js';

export interface SpheresOptions<C extends Component> extends ColorOptions {
  /** The default suits the number of agents and the room that they have. */
  readonly radius?: Radius;
  readonly color?: Color<C | typeof Position>;
  /** In 3 dimensions, cuts away the eighth that faces the viewer, through the middle. */
  readonly cutaway?: boolean;
  /** For the scale bar. */
  readonly lengthUnit?: string;
}

/** Portrays the agents of a continuous space as spheres, or in 1 and 2 dimensions as discs. */
export function spheres<C extends Component>(
  space: ContinuousSpace<C>,
  options: SpheresOptions<C> = {},
): Portrayal {
  if (!space?.axes) throw new InputError('spheres() takes a continuous space, made by sim.add().');
  checkOptions('spheres()', options, ['radius', 'cutaway', 'lengthUnit', ...COLOR_OPTIONS]);
  const { radius, color, cutaway = false, lengthUnit } = options;
  const size = radius === undefined ? undefined : toSize(radius);
  checkColor(color, options);

  function layer(): SpheresLayer {
    const { agents } = space;
    const swarm = swarmOf(space);
    const { positions } = swarm;
    const radii = size?.field
      ? agents.values(size.field).map((value) => (size.isVolume ? sphereRadius(value) : value))
      : new Float64Array(agents.size).fill(size?.radius ?? swarm.fittingRadius);
    const [, largest] = extentOf(radii);
    return {
      kind: 'spheres',
      ...swarm.scene(largest, lengthUnit),
      cutaway,
      positions,
      radii,
      ...colorAgents(agents, positions, color, options),
    };
  }
  const source: LayerSource = { kind: 'spheres', layer };
  return source;
}
