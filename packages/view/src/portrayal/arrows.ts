import { type Agent, type Component, type Field, InputError, type Portrayal } from '@morula/ecs-core';
import { checkNumber, checkOptions, Field as FieldClass, show } from '@morula/ecs-core/extend';
import type { ContinuousSpace, Position } from '@morula/spaces';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import type { ArrowsLayer, LayerSource } from './layer.js';
import { swarmOf } from './swarm.js';

export interface ArrowsOptions<C extends Component> extends ColorOptions {
  /** A field for each axis, one field that is a vector, or a function that gives one. Its length does not matter. */
  readonly direction:
    | readonly Field<number>[]
    | Field<readonly number[]>
    | ((agent: Agent<C | typeof Position>) => readonly number[]);
  readonly color?: Color<C | typeof Position>;
  /** Of an arrow. The default suits the number of agents and the room that they have. */
  readonly length?: number;
  /** For the scale bar. */
  readonly lengthUnit?: string;
}

function checkDirection(direction: unknown): void {
  if (typeof direction === 'function') return;
  if (direction instanceof FieldClass && direction.layout.type === 'vec') return;
  if (Array.isArray(direction) && direction.every((field) => field instanceof FieldClass)) return;
  throw new InputError(
    `A direction is a list of fields such as [Bird.vx, Bird.vy], a vector field or a function, and not ${show(direction)}.`,
  );
}

/** Portrays the agents of a continuous space as arrowheads of one length. */
export function arrows<C extends Component>(space: ContinuousSpace<C>, options: ArrowsOptions<C>): Portrayal {
  if (!space?.axes) throw new InputError('arrows() takes a continuous space, made by sim.add().');
  checkOptions('arrows()', options, ['direction', 'length', 'lengthUnit', ...COLOR_OPTIONS]);
  const { direction, color, lengthUnit } = options;
  checkDirection(direction);
  checkColor(color, options);
  if (options.length !== undefined) checkNumber('The length of an arrow', options.length, { above: 0 });

  function layer(): ArrowsLayer {
    const { agents, dimensions } = space;
    const swarm = swarmOf(space);
    const { positions } = swarm;
    const vectors: unknown[] =
      typeof direction === 'function' ? agents.map(direction) : agents.get(direction as Field);
    const directions = positions.map(() => new Float64Array(vectors.length));
    vectors.forEach((vector, k) => {
      if (
        !Array.isArray(vector) ||
        vector.length !== dimensions ||
        vector.some((part) => typeof part !== 'number')
      )
        throw new InputError(
          `A direction needs a number for each of ${dimensions} axes, but is ${show(vector)}.`,
        );
      const size = Math.hypot(...vector);
      if (size > 0 && size < Infinity) vector.forEach((part, axis) => (directions[axis][k] = part / size));
    });
    const length = options.length ?? 1.3 * swarm.fittingRadius;
    return {
      kind: 'arrows',
      ...swarm.scene(length, lengthUnit),
      positions,
      directions,
      length,
      ...colorAgents(agents, positions, color, options),
    };
  }
  const source: LayerSource = { kind: 'arrows', layer };
  return source;
}
