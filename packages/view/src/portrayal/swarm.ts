import type { Component } from '@morula/ecs-core';
import { type ContinuousSpace, Position } from '@morula/spaces';
import { AXIS_NAMES } from '@morula/spaces/internal';
import { extentOf } from '../color/scale.js';
import { Crowd } from './crowd.js';
import type { Scene } from './layer.js';

/** Where the agents of a continuous space are. */
export interface Swarm {
  readonly crowd: Crowd;
  readonly positions: readonly Float64Array[];
  /** A radius that suits the number of agents and the room that they have. */
  readonly fittingRadius: number;
  /** @param margin how far an open axis reaches beyond the outermost agent */
  scene(margin: number, lengthUnit: string | undefined): Scene;
}

export function swarmOf<C extends Component>({ agents, axes, dimensions }: ContinuousSpace<C>): Swarm {
  const crowd = Crowd.of(agents);
  const positions = AXIS_NAMES.map((name, k) =>
    k < dimensions ? crowd.values(Position[name]) : new Float64Array(crowd.size),
  );
  const isBounded = (k: number): boolean => k < dimensions && axes[k].border !== 'open';
  const tight = positions.map((values, k) =>
    isBounded(k) ? [axes[k].min, axes[k].max] : k < dimensions ? extentOf(values) : [0, 0],
  );
  const side = Math.max(...tight.map(([min, max]) => max - min)) || 1;
  return {
    crowd,
    positions,
    fittingRadius: Math.min(side / 40, (0.3 * side) / Math.max(agents.size, 1) ** (1 / dimensions)),
    scene: (margin, lengthUnit) => ({
      bounds: tight.map(([min, max], k) => (isBounded(k) ? [min, max] : [min - margin, max + margin])),
      boxed: axes.every((_, k) => isBounded(k)),
      solid: dimensions === 3,
      lengthUnit,
    }),
  };
}
