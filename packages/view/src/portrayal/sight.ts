import type { Simulation } from '@morula/ecs-core';
import type { Cut } from '../picture/viewpoint.js';
import type { Histogram } from './histogram.js';
import type { Layer } from './layer.js';
import { layersOf } from './layers-of.js';

/** What a simulation looks like at one moment, as plain data. The arrays of a layer with `ids` are new, and the caller's. */
export interface Sight {
  /** From back to front. */
  readonly layers: readonly Layer[];
  readonly histograms: readonly Histogram[];
}

export function sightOf(sim: Simulation, _cut?: Cut): Sight {
  return { layers: layersOf(sim), histograms: [] };
}
