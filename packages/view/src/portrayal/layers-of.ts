import { InputError, type Portrayal, type Simulation } from '@morula/ecs-core';
import { engineOf } from '@morula/ecs-core/extend';
import { ContinuousSpace, ScalarField } from '@morula/spaces/extend';
import { heatMap } from './heat-map.js';
import type { Layer, LayerSource } from './layer.js';
import { spheres } from './spheres.js';

/** For a model that declares none: its first field, and its first space. */
function defaultPortrayals({ added }: Simulation): Portrayal[] {
  const field = added.find((part) => part instanceof ScalarField);
  const space = added.find((part) => part instanceof ContinuousSpace);
  if (space?.dimensions === 3) return [spheres(space, { color: field, cutaway: field !== undefined })];
  return [
    ...(field ? [heatMap(field)] : []),
    ...(space ? [spheres(space, field && { color: '#ffffff' })] : []),
  ];
}

/** What a simulation looks like now, from back to front. */
export function layersOf(sim: Simulation): Layer[] {
  const portrayals = sim.portrayals.length > 0 ? sim.portrayals : defaultPortrayals(sim);
  return engineOf(sim).readOnly('in a portrayal, which must leave the run as it is', () =>
    portrayals.map((portrayal: Partial<LayerSource>) => {
      if (portrayal?.layer) return portrayal.layer();
      throw new InputError("sim.portray() takes portrayals from 'morula/view', such as spheres(space).");
    }),
  );
}
