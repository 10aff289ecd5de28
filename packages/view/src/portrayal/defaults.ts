import type { Portrayal, Simulation } from '@morula/ecs-core';
import { ContinuousSpace, DiscreteSpace, Grid, ScalarField, Voronoi } from '@morula/spaces/internal';
import { mapOf } from '../sites/site-map.js';
import { BY_TYPE } from './agent-colors.js';
import { Crowd, fieldsOf, holdsNumbers } from './crowd.js';
import { heatMap } from './heat-map.js';
import { links } from './links.js';
import { occupants, type OccupantsOptions } from './occupants.js';
import { firstOn } from './on-sites.js';
import { holdsRods, rods } from './rods.js';
import { spheres } from './spheres.js';
import { tiles } from './tiles.js';

/** By type if there are several; or else by the first field that holds a label or a flag, or failing that a number. */
function tellApart({ agents }: DiscreteSpace): OccupantsOptions<never> {
  const kinds = Crowd.of(agents).kinds();
  if (kinds.length > 1) return { color: BY_TYPE };
  const fields = kinds.flatMap(fieldsOf);
  return {
    color: fields.find(({ layout }) => ['enum', 'bool'].includes(layout.type)) ?? fields.find(holdsNumbers),
  };
}

function portrayDiscrete(space: DiscreteSpace, added: readonly unknown[]): Portrayal[] {
  const color = firstOn(space, added);
  const edges = space instanceof Grid || space instanceof Voronoi ? [] : [links(space)];
  if (space.emptyCount === space.size) return [...edges, tiles(space, { color })];
  const agents = occupants(space, { ...tellApart(space), cutaway: space.emptyCount < 0.75 * space.size });
  return mapOf(space).scene.solid ? [...edges, agents] : [...edges, tiles(space, { color }), agents];
}

/** For a model that declares none: its first space, with its first field or layer. */
export function defaultPortrayals({ added }: Simulation): Portrayal[] {
  // A field of one voxel, such as a well-mixed medium, has no layout to show.
  const field = added
    .filter((part) => part instanceof ScalarField)
    .find(({ shape }) => shape.some((n) => n > 1));
  const space = added.find((part) => part instanceof ContinuousSpace || part instanceof DiscreteSpace);
  if (space instanceof DiscreteSpace) return portrayDiscrete(space, added);
  if (space?.dimensions === 3) return [spheres(space, { color: field, cutaway: field !== undefined })];
  const options = field && ({ color: '#ffffff' } as const);
  return [
    ...(field ? [heatMap(field)] : []),
    ...(space ? [(holdsRods(space) ? rods : spheres)(space, options)] : []),
  ];
}
