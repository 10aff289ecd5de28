import { type Agent, type Component, InputError, type Portrayal } from '@morula/ecs-core';
import { checkOptions, definitionOf } from '@morula/ecs-core/internal';
import { type ContinuousSpace, type Position, type Radius, sphereRadius } from '@morula/spaces';
import { toSize } from '@morula/spaces/internal';
import { COLOR_OPTIONS, type ColorOptions } from '../color/coloring.js';
import { extentOf } from '../color/scale.js';
import { checkColor, type Color, colorAgents } from './agent-colors.js';
import { checkShape, shapeAgents, type ShapeOption } from './agent-shapes.js';
import { type Crowd, fieldsOf } from './crowd.js';
import type { LayerSource, SpheresLayer } from './layer.js';
import { type Swarm, swarmOf } from './swarm.js';

/** For `spheres`. */
export interface SpheresOptions<C extends Component> extends ColorOptions {
  /** The default is that of a `Sphere` or a `Cell`, if all are one. Otherwise it suits the number of agents and the room that they have. */
  readonly radius?: Radius | ((agent: Agent<C | typeof Position>) => number);
  /** In 1 and 2 dimensions. The default is a circle. */
  readonly shape?: ShapeOption<C | typeof Position>;
  readonly color?: Color<C | typeof Position>;
  /** In 3 dimensions, cuts away the eighth that faces the viewer, through the middle. */
  readonly cutaway?: boolean;
  /** For the scale bar. */
  readonly lengthUnit?: string;
}

/** The sizes that `sphereMotion` and `push` go by. This package cannot import their components. */
const OWN_SIZES = [
  { owner: 'Sphere', name: 'radius', isVolume: false },
  { owner: 'Cell', name: 'volume', isVolume: true },
];

function ownSize(crowd: Crowd): ReturnType<typeof toSize> | undefined {
  const kinds = crowd.kinds().map(fieldsOf);
  for (const { owner, name, isVolume } of OWN_SIZES) {
    const field = kinds[0]?.find((each) => each.name === name && definitionOf(each.owner).name === owner);
    if (field?.layout.type === 'f64' && kinds.every((fields) => fields.includes(field)))
      return { field: field as never, isVolume, radius: 0 };
  }
  return undefined;
}

/** Portrays the agents of a continuous space as spheres, or in 1 and 2 dimensions as discs. */
export function spheres<C extends Component>(
  space: ContinuousSpace<C>,
  options: SpheresOptions<C> = {},
): Portrayal {
  if (!space?.axes) throw new InputError('spheres() takes a continuous space, made by sim.add().');
  checkOptions('spheres()', options, ['radius', 'shape', 'cutaway', 'lengthUnit', ...COLOR_OPTIONS]);
  const { radius, shape, color, cutaway = false, lengthUnit } = options;
  const given = radius === undefined || typeof radius === 'function' ? undefined : toSize(radius);
  checkColor(color, options);
  checkShape(shape, space.dimensions === 3);

  function radiiOf({ crowd, fittingRadius }: Swarm): Float64Array {
    if (typeof radius === 'function') return crowd.sizes('radius', radius);
    const size = given ?? ownSize(crowd);
    if (!size?.field) return new Float64Array(crowd.size).fill(size?.radius ?? fittingRadius);
    const radii = crowd.values(size.field);
    if (size.isVolume) for (let k = 0; k < radii.length; k++) radii[k] = sphereRadius(radii[k]);
    return radii;
  }

  function layer(): SpheresLayer {
    const swarm = swarmOf(space);
    const { crowd, positions } = swarm;
    const radii = radiiOf(swarm);
    const [, largest] = extentOf(radii);
    return {
      kind: 'spheres',
      ...swarm.scene(largest, lengthUnit),
      ids: crowd.ids(),
      cutaway,
      positions,
      radii,
      ...shapeAgents(crowd, shape, colorAgents(crowd, positions, color, options)),
    };
  }
  const source: LayerSource = { kind: 'spheres', layer };
  return source;
}
