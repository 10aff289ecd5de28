import { InputError } from '@morula/ecs-core';
import { show, sumOf } from '@morula/ecs-core/internal';
import type { Space } from './continuous.js';
import { AXIS_NAMES, Position } from './position.js';

/** The root mean square distance of a space's agents from their unweighted centroid. NaN without agents. */
export function radiusOfGyration(space: Space): number {
  if (!space?.axes)
    throw new InputError(`radiusOfGyration() takes a continuous space, and not ${show(space)}.`);
  if (space.axes.some(({ border }) => border === 'periodic')) {
    throw new InputError('A periodic space has no centroid, and so no radius of gyration.');
  }
  const agents = space.engine.sim.agents(...space.terms);
  let squares = 0;
  for (const name of AXIS_NAMES) {
    const values = agents.values(Position[name]);
    const center = sumOf(values) / values.length;
    for (let k = 0; k < values.length; k++) values[k] = (values[k] - center) * (values[k] - center);
    squares += sumOf(values);
  }
  return Math.sqrt(squares / agents.size);
}
