import { type Agent, type AgentCollection, type Component, type Field, InputError } from '@morula/ecs-core';
import { Field as FieldClass, show } from '@morula/ecs-core/extend';
import type { ScalarField } from '@morula/spaces';
import { ScalarField as ScalarFieldClass } from '@morula/spaces/extend';
import {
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

/** One color such as `'#0072b2'`, a field of the agents, a scalar field read where each is, or a function. */
export type Color<C extends Component> =
  `#${string}` | Field | ScalarField | ((agent: Agent<C>) => ColorValue);

export function checkColor(color: unknown, options: ColorOptions): void {
  checkColorOptions(options);
  if (color instanceof FieldClass) return checkLayout(color.name, color.layout, options);
  if (color === undefined || typeof color === 'function' || color instanceof ScalarFieldClass || isHex(color))
    return;
  throw new InputError(`A color is a text such as '#0072b2', a field or a function, and not ${show(color)}.`);
}

export function labelOf({ name, unit }: ScalarField): string {
  return unit ? `${name} (${unit})` : name;
}

/** A value for each agent, and the scale that colors it. */
export function colorAgents<C extends Component>(
  agents: AgentCollection<C>,
  [x, y, z]: readonly Float64Array[],
  color: Color<C> | undefined,
  options: ColorOptions,
): Coloring {
  if (color === undefined || typeof color === 'string') return plain(color, CATEGORIES[4]);
  if (color instanceof ScalarFieldClass) {
    const values = x.map((_, k) => color.values[color.indexOf({ x: x[k], y: y[k], z: z[k] })] ?? NaN);
    return { values, scale: rampOver(options.label ?? labelOf(color), values, options.range) };
  }
  if (typeof color === 'function') return colorResults(agents.map(color), options);
  const { layout, name } = color;
  const values =
    layout.type === 'enum'
      ? Float64Array.from(agents.get(color as Field<string>), (label) => layout.labels.indexOf(label))
      : agents.values(color as Field<number>);
  return colorStored(name, layout, values, options);
}
