import { InputError, type Simulation } from '@morula/ecs-core';
import { engineOf } from '@morula/ecs-core/extend';
import type { DiscreteSpace } from '@morula/spaces';
import { defaultPortrayals } from './defaults.js';
import type { Layer, LayerSource } from './layer.js';
import { tiles } from './tiles.js';

function checkSource(portrayal: Partial<LayerSource>): LayerSource {
  if (portrayal?.layer) return portrayal as LayerSource;
  throw new InputError("sim.portray() takes portrayals from 'morula/view', such as spheres(space).");
}

/** What a simulation looks like now, from back to front. */
export function layersOf(sim: Simulation): Layer[] {
  return engineOf(sim).readOnly('in a portrayal, which must leave the run as it is', () => {
    const sources = (sim.portrayals.length > 0 ? sim.portrayals : defaultPortrayals(sim)).map(checkSource);
    const tiled = new Set(sources.filter(({ kind }) => kind === 'tiles').map(({ space }) => space));
    return sources.flatMap((source) => {
      const layer = source.layer();
      // Without plain tiles beneath, empty sites would not show.
      if (source.space === undefined || tiled.has(source.space) || layer.solid) return [layer];
      tiled.add(source.space);
      return [checkSource(tiles(source.space as DiscreteSpace)).layer(), layer];
    });
  });
}
