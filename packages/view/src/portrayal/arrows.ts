import { type Agent, type Component, type Field, InputError, type Portrayal } from '@morula/ecs-core';
import { checkNumber, checkOptions, Field as FieldClass, show } from '@morula/ecs-core/internal';
import type { ContinuousSpace, Position } from '@morula/spaces';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import { type Crowd, holdsNumbers } from './crowd.js';
import type { ArrowsLayer, LayerSource } from './layer.js';
import { swarmOf } from './swarm.js';

/** For `arrows`. */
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

function refuseDirection(dimensions: number, given: string): never {
  throw new InputError(`A direction needs a number for each of ${dimensions} axes, but is ${given}.`);
}

/** A column for each axis of the space. */
function vectorsOf<C extends Component>(
  crowd: Crowd,
  direction: ArrowsOptions<C>['direction'],
  dimensions: number,
): Float64Array[] {
  if (direction instanceof FieldClass) {
    const { length } = direction.layout as { length: number };
    if (length !== dimensions) refuseDirection(dimensions, `a vector of ${length}`);
    return Array.from({ length }, (_, axis) => crowd.values(direction, axis));
  }
  if (typeof direction !== 'function') {
    if (direction.length !== dimensions || !direction.every(holdsNumbers))
      refuseDirection(dimensions, `[${direction.map(({ name }) => name).join(', ')}]`);
    return direction.map((field) => crowd.values(field));
  }
  const columns = Array.from({ length: dimensions }, () => new Float64Array(crowd.size));
  crowd.map(direction).forEach((vector, k) => {
    if (!Array.isArray(vector) || vector.length !== dimensions) refuseDirection(dimensions, show(vector));
    for (let axis = 0; axis < dimensions; axis++) {
      if (typeof vector[axis] !== 'number') refuseDirection(dimensions, show(vector));
      columns[axis][k] = vector[axis];
    }
  });
  return columns;
}

function normalize([x, y, z]: readonly Float64Array[]): void {
  for (let k = 0; k < x.length; k++) {
    let size = Math.sqrt(x[k] * x[k] + y[k] * y[k] + z[k] * z[k]);
    // The squares can overflow or vanish.
    if (!(size > 0 && size < Infinity)) size = Math.hypot(x[k], y[k], z[k]);
    const points = size > 0 && size < Infinity;
    x[k] = points ? x[k] / size : 0;
    y[k] = points ? y[k] / size : 0;
    z[k] = points ? z[k] / size : 0;
  }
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
    const swarm = swarmOf(space);
    const { crowd, positions } = swarm;
    const vectors = vectorsOf(crowd, direction, space.dimensions);
    const directions = positions.map((_, axis) => vectors[axis] ?? new Float64Array(crowd.size));
    normalize(directions);
    const length = options.length ?? 1.3 * swarm.fittingRadius;
    return {
      kind: 'arrows',
      ...swarm.scene(length, lengthUnit),
      ids: crowd.ids(),
      positions,
      directions,
      length,
      ...colorAgents(crowd, positions, color, options),
    };
  }
  const source: LayerSource = { kind: 'arrows', layer };
  return source;
}
