import { InputError, type Invariant, type InvariantOptions } from '@morula/ecs-core';
import type { SiteSpace } from './layers/layer.js';
import { checkNumber, checkOptions, invariantOf } from '@morula/ecs-core/internal';
import { ContinuousSpace, type Space } from './continuous/continuous.js';
import { DiscreteSpace } from './discrete/discrete-space.js';
import { type Radius, sphereRadius, toSize } from './neighbors/radius.js';

/** For `noOverlap`. */
export interface OverlapOptions extends InvariantOptions {
  /** Of the spheres of a continuous space. */
  readonly radius?: Radius;
  /** The share of the sum of two radii by which they may overlap. The default is 1e-9. */
  readonly within?: number;
}

/** An invariant: no two agents share a site, or in continuous space no two spheres overlap. */
export function noOverlap(space: Space | SiteSpace, options: OverlapOptions = {}): Invariant {
  checkOptions('noOverlap()', options, ['radius', 'within', 'name', 'after']);
  const { name = 'no two agents overlap', radius } = options;
  if (space instanceof DiscreteSpace) {
    return invariantOf(name, options, () => () => {
      const crowded = [...space.agents].find((agent) => space.has(agent) && space.countAt(agent) > 1);
      return (
        crowded && {
          problem: `site ${space.siteOf(crowded)} holds ${space.countAt(crowded)}.`,
          agents: space.agentsAt(crowded).map(({ id }) => id),
        }
      );
    });
  }
  if (!(space instanceof ContinuousSpace) || radius === undefined)
    throw new InputError('noOverlap() takes a discrete space, or a continuous one and the option radius.');
  const { field, isVolume, radius: common } = toSize(radius);
  const share = 1 - checkNumber('The option within', options.within ?? 1e-9, { min: 0, max: 1 });
  const plane: ContinuousSpace = space;
  function radiusOf(agent: object): number {
    const size = field ? (Reflect.get(agent, field.name) as number) : common;
    return isVolume ? sphereRadius(size) : size;
  }
  return invariantOf(name, options, () => () => {
    // Of any two that overlap, the larger finds the other.
    for (const agent of plane.agents) {
      for (const other of plane.neighbors(agent, 2 * radiusOf(agent))) {
        const [distance, contact] = [plane.distance(agent, other), radiusOf(agent) + radiusOf(other)];
        if (distance < share * contact)
          return {
            problem: `agents ${agent.id} and ${other.id} are ${distance} apart, and touch at ${contact}.`,
            agents: [agent.id, other.id],
          };
      }
    }
    return undefined;
  });
}
