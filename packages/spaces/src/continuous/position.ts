import { component, f64 } from '@morula/ecs-core';
import type { Engine, PointsDescription, Query } from '@morula/ecs-core/internal';
import { type Axis, describeAxis } from './axis.js';

/** Where an agent is in a continuous space. A coordinate for which the space has no axis stays 0. */
export const Position = component('Position', { x: f64, y: f64, z: f64 });

/** A place: an agent with a position will do. Missing coordinates are 0. */
export interface Point {
  readonly x: number;
  readonly y?: number;
  readonly z?: number;
}

export const AXIS_NAMES = ['x', 'y', 'z'] as const;

/** A continuous space, for a back end. */
export function describePoints(space: {
  engine: Engine;
  members: Query;
  axes: readonly Axis[];
}): PointsDescription {
  return {
    kind: 'points',
    members: space.members,
    axes: AXIS_NAMES.map((name, k) => describeAxis(name, space.axes[k])),
    columns: AXIS_NAMES.map((name) => space.engine.columnOf(Position[name])),
  };
}
