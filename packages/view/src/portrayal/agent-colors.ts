import { type Agent, type Component, type Field, InputError } from '@morula/ecs-core';
import { Field as FieldClass, show } from '@morula/ecs-core/internal';
import type { ScalarField } from '@morula/spaces';
import { ScalarField as ScalarFieldClass } from '@morula/spaces/internal';
import {
  categories,
  checkColorOptions,
  checkLayout,
  type Coloring,
  type ColorOptions,
  colorResults,
  colorStored,
  type ColorValue,
  isHex,
  plain,
} from '../color/coloring.js';
import { CATEGORIES } from '../color/palettes.js';
import { rampOver } from '../color/scale.js';
import type { Crowd } from './crowd.js';
import { isOnSites } from './on-sites.js';

/** One color such as `'#0072b2'`, a field of the agents, a scalar field read where each is, or a function. */
export type Color<C extends Component> =
  `#${string}` | Field | ScalarField | ((agent: Agent<C>) => ColorValue);

/** In place of a color, for the default portrayals: one for each type of agent. */
export const BY_TYPE = Symbol('by type') as never;

export function checkColor(color: unknown, options: ColorOptions): void {
  checkColorOptions(options);
  if (color === BY_TYPE) return;
  if (color instanceof FieldClass) return checkLayout(color.name, color.layout, options);
  if (color === undefined || typeof color === 'function' || color instanceof ScalarFieldClass || isHex(color))
    return;
  throw new InputError(`A color is a text such as '#0072b2', a field or a function, and not ${show(color)}.`);
}

export function labelOf({ name, unit }: ScalarField): string {
  return unit ? `${name} (${unit})` : name;
}

/** A type is named by the components that not all have. */
function colorTypes(crowd: Crowd): Coloring {
  const kinds = crowd.kinds().toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const labels = kinds.map(({ components, name }) => {
    const own = components.filter((component) => kinds.some((kind) => !kind.has(component)));
    return own.map(({ definition }) => definition.name).join(' ') || name;
  });
  const sorted = labels.toSorted();
  const places: number[] = [];
  kinds.forEach(({ index }, k) => (places[index] = sorted.indexOf(labels[k])));
  const values = crowd.kindIndices();
  for (let k = 0; k < values.length; k++) values[k] = places[values[k]];
  return { values, scale: categories('', sorted) };
}

function readField(field: ScalarField, [x, y, z]: readonly Float64Array[]): Float64Array {
  const cells = field.values;
  const values = new Float64Array(x.length);
  const point = { x: 0.5, y: 0.5, z: 0.5 };
  for (let k = 0; k < values.length; k++) {
    point.x = x[k];
    point.y = y[k];
    point.z = z[k];
    const site = field.indexOf(point);
    values[k] = site < 0 ? NaN : cells[site];
  }
  return values;
}

/** A value for each agent, and the scale that colors it. */
export function colorAgents<C extends Component>(
  crowd: Crowd,
  positions: readonly Float64Array[],
  color: Color<C> | undefined,
  options: ColorOptions,
): Coloring {
  if (color === BY_TYPE) return colorTypes(crowd);
  if (color === undefined || typeof color === 'string') return plain(color, CATEGORIES[4]);
  if (color instanceof ScalarFieldClass) {
    const values = isOnSites(color)
      ? Float64Array.from(crowd.map((agent) => color.at(agent as never)) as number[])
      : readField(color, positions);
    return { values, scale: rampOver(options.label ?? labelOf(color), values, options.range) };
  }
  if (typeof color === 'function') return colorResults(crowd.map(color), options);
  return colorStored(color.name, color.layout, crowd.values(color), options);
}
