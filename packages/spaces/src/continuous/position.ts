import { component, f64 } from '@morula/ecs-core';

/** Where an agent is in a continuous space. A coordinate for which the space has no axis stays 0. */
export const Position = component('Position', { x: f64, y: f64, z: f64 });

/** A place: an agent with a position will do. Missing coordinates are 0. */
export interface Point {
  readonly x: number;
  readonly y?: number;
  readonly z?: number;
}

export const AXIS_NAMES = ['x', 'y', 'z'] as const;
