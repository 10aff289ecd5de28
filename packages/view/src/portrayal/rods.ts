import { type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkOptions, type Kind } from '@morula/ecs-core/internal';
import type { ContinuousSpace, Position } from '@morula/spaces';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import { Crowd, holdsNumbers } from './crowd.js';
import type { LayerSource, RodsLayer } from './layer.js';
import { swarmOf } from './swarm.js';

/** For `rods`. */
export interface RodsOptions<C extends Component> extends ColorOptions {
  readonly color?: Color<C | typeof Position>;
  /** For the scale bar. */
  readonly lengthUnit?: string;
}

/** The fields of the component `Rod`, which this package cannot import. */
const SHAPE = ['length', 'diameter', 'angle'] as const;

function isRod({ byName }: Kind): boolean {
  return SHAPE.every((name) => byName.has(name) && holdsNumbers(byName.get(name)!.column));
}

export function holdsRods({ agents, dimensions }: ContinuousSpace): boolean {
  return dimensions === 2 && agents.size > 0 && Crowd.of(agents).kinds().every(isRod);
}

/** Portrays the agents of a plane as capsules, by their fields `length`, `diameter` and `angle`. */
export function rods<C extends Component>(
  space: ContinuousSpace<C>,
  options: RodsOptions<C> = {},
): Portrayal {
  if (space?.axes?.length !== 2)
    throw new InputError('rods() takes a continuous space with two axes, made by sim.add().');
  checkOptions('rods()', options, ['lengthUnit', ...COLOR_OPTIONS]);
  const { color, lengthUnit } = options;
  checkColor(color, options);

  function layer(): RodsLayer {
    const swarm = swarmOf(space);
    const { crowd, positions } = swarm;
    const odd = crowd.kinds().find((kind) => !isRod(kind));
    if (odd)
      throw new InputError(
        `rods() needs a length, a diameter and an angle, so give agent ${crowd.firstOf(odd)} a Rod.`,
      );
    const [lengths, radii, angles] = SHAPE.map((name) => crowd.valuesNamed(name));
    const [dx, dy] = [new Float64Array(crowd.size), new Float64Array(crowd.size)];
    let reach = 0;
    for (let k = 0; k < crowd.size; k++) {
      const half = lengths[k] / 2;
      radii[k] /= 2;
      dx[k] = half * Math.cos(angles[k]);
      dy[k] = half * Math.sin(angles[k]);
      if (half + radii[k] > reach && half + radii[k] < Infinity) reach = half + radii[k];
    }
    return {
      kind: 'rods',
      ...swarm.scene(reach, lengthUnit),
      ids: crowd.ids(),
      positions,
      halves: [dx, dy],
      radii,
      ...colorAgents(crowd, positions, color, options),
    };
  }
  const source: LayerSource = { kind: 'rods', layer };
  return source;
}
