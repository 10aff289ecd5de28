import { type Agent, type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/extend';
import type { ContinuousSpace, Position } from '@morula/spaces';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { extentOf } from '../color/scale.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import type { LayerSource, RodsLayer } from './layer.js';
import { swarmOf } from './swarm.js';

export interface RodsOptions<C extends Component> extends ColorOptions {
  readonly color?: Color<C | typeof Position>;
  /** For the scale bar. */
  readonly lengthUnit?: string;
}

/** The fields of the component `Rod`, which this package cannot import. */
const SHAPE = ['length', 'diameter', 'angle'] as const;

/** An agent that is no rod, if there is one. The first of each type stands for the rest. */
function oddOneIn({ agents }: ContinuousSpace): Agent | undefined {
  const firsts = Array.from(agents.byType(), ([, members]) => members.at(0)!);
  return firsts.find((agent) => {
    const values = (agent as unknown as { toJSON(): Record<string, unknown> }).toJSON();
    return SHAPE.some((name) => typeof values[name] !== 'number');
  });
}

export function holdsRods(space: ContinuousSpace): boolean {
  return space.dimensions === 2 && space.agents.size > 0 && oddOneIn(space) === undefined;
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
    const { agents } = space;
    const odd = oddOneIn(space);
    if (odd)
      throw new InputError(`rods() needs a length, a diameter and an angle, so give agent ${odd.id} a Rod.`);
    const [lengths, diameters, angles] = SHAPE.map((name) =>
      agents.values((agent) => Reflect.get(agent, name) as number),
    );
    const swarm = swarmOf(space);
    const [, reach] = extentOf(lengths.map((length, k) => (length + diameters[k]) / 2));
    return {
      kind: 'rods',
      ...swarm.scene(reach, lengthUnit),
      positions: swarm.positions,
      halves: [Math.cos, Math.sin].map((part) => lengths.map((length, k) => (length / 2) * part(angles[k]))),
      radii: diameters.map((diameter) => diameter / 2),
      ...colorAgents(agents, swarm.positions, color, options),
    };
  }
  const source: LayerSource = { kind: 'rods', layer };
  return source;
}
