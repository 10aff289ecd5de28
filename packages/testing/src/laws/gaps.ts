// How far apart two values are.
import type { Simulation } from '@morula/ecs-core';
import { ContinuousSpace, periodOf } from '@morula/spaces/internal';
import { spaceOf } from '../worlds/parts.js';

/** The length after which a coordinate comes round again; 0 for any other field. */
export function periodFor(sim: Simulation, name: string): number {
  return periodOf(spaceOf(sim, ContinuousSpace)?.axes[['x', 'y', 'z'].indexOf(name)]);
}

export function gapBetween(a: number, b: number, period: number): number {
  const gap = Object.is(a, b) ? 0 : Math.abs(a - b);
  return period > 0 ? Math.min(gap, Math.abs(period - gap)) : gap;
}
