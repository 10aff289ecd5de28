import type { Simulation } from '@morula/ecs-core';
import { engineOf } from '@morula/ecs-core/internal';
import type { Cut } from '../picture/viewpoint.js';
import { defaultHistograms } from './default-histograms.js';
import type { Histogram, HistogramSource } from './histogram.js';
import type { Layer } from './layer.js';
import { layersOf } from './layers-of.js';

/** What a simulation looks like at one moment, as plain data. The arrays of a layer with `ids` are new, and the caller's. */
export interface Sight {
  /** From back to front. */
  readonly layers: readonly Layer[];
  readonly histograms: readonly Histogram[];
}

/** @param cut across z, it chooses the plane of heat maps and tiles */
export function sightOf(sim: Simulation, cut?: Cut): Sight {
  return engineOf(sim).readOnly('in a portrayal, which must leave the run as it is', () => {
    const layers = layersOf(sim, cut);
    const histograms = sim.portrayals
      .filter((portrayal): portrayal is HistogramSource => portrayal.kind === 'histogram')
      .map((source) => source.histogram());
    return {
      layers,
      histograms: layers.length + histograms.length > 0 ? histograms : defaultHistograms(sim),
    };
  });
}
