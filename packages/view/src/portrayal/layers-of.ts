import { InputError, type Portrayal, type Simulation } from '@morula/ecs-core';
import type { DiscreteSpace } from '@morula/spaces';
import type { Cut } from '../picture/viewpoint.js';
import { defaultPortrayals } from './defaults.js';
import type { Layer, LayerSource } from './layer.js';
import { tiles } from './tiles.js';

function checkSource(portrayal: Partial<LayerSource>): LayerSource {
  if (portrayal?.layer) return portrayal as LayerSource;
  throw new InputError("sim.portray() takes portrayals from 'morula/view', such as spheres(space).");
}

function sourcesOf(sim: Simulation): Portrayal[] {
  const declared = sim.portrayals.filter((portrayal) => !['panel', 'histogram'].includes(portrayal?.kind));
  return declared.length > 0 ? declared : defaultPortrayals(sim);
}

/** Whether it has no space to show, so that its picture is of charts. It calls none of the model's functions. */
export function showsCharts(sim: Simulation): boolean {
  return sourcesOf(sim).length === 0;
}

/** What a simulation looks like now, from back to front. */
export function layersOf(sim: Simulation, cut: Cut | undefined): Layer[] {
  const sources = sourcesOf(sim).map(checkSource);
  const tiled = new Set(sources.filter(({ kind }) => kind === 'tiles').map(({ space }) => space));
  return sources.flatMap((source) => {
    const layer = source.layer(cut);
    // Without plain tiles beneath, empty sites would not show.
    if (source.space === undefined || tiled.has(source.space) || layer.solid) return [layer];
    tiled.add(source.space);
    return [checkSource(tiles(source.space as DiscreteSpace)).layer(), layer];
  });
}
