import { type Agent, type Agents, type Component, type Field, InputError } from '@morula/ecs-core';
import { checkNumber, Field as FieldClass, show } from '@morula/ecs-core/extend';
import type { ScalarField } from '@morula/spaces';
import { ScalarField as ScalarFieldClass } from '@morula/spaces/extend';
import { CATEGORIES, fromHex } from '../color/palettes.js';
import { type ColorScale, rampOver } from '../color/scale.js';

/** One color such as `'#0072b2'`, a field of the agents, a scalar field read where each is, or a function. */
export type Color<C extends Component> =
  `#${string}` | Field | ScalarField | ((agent: Agent<C>) => number | boolean);

export interface ColorOptions {
  /** The title of the legend. */
  readonly label?: string;
  /** The values at the two ends of the color bar. The default is the least and the greatest. */
  readonly range?: readonly [min: number, max: number];
}

export function checkColor(color: unknown, { range }: ColorOptions): void {
  if (range !== undefined) {
    checkNumber('The top of a color range', range[1], {
      above: checkNumber('The bottom of a color range', range[0]),
    });
  }
  if (color === undefined || typeof color === 'function' || color instanceof FieldClass) return;
  if (color instanceof ScalarFieldClass || (typeof color === 'string' && /^#[\da-f]{6}$/i.test(color)))
    return;
  throw new InputError(`A color is a text such as '#0072b2', a field or a function, and not ${show(color)}.`);
}

export function labelOf({ name, unit }: ScalarField): string {
  return unit ? `${name} (${unit})` : name;
}

/** A value for each agent, and the scale that colors it. */
export function colorAgents<C extends Component>(
  agents: Agents<C>,
  [x, y, z]: readonly Float64Array[],
  color: Color<C> | undefined,
  { label, range }: ColorOptions,
): { values: ArrayLike<number>; scale: ColorScale } {
  if (color === undefined || typeof color === 'string') {
    return { values: [], scale: { kind: 'plain', color: color ? fromHex(color) : CATEGORIES[4] } };
  }
  if (color instanceof ScalarFieldClass) {
    const values = x.map((_, k) => color.values[color.indexOf({ x: x[k], y: y[k], z: z[k] })] ?? NaN);
    return { values, scale: rampOver(label ?? labelOf(color), values, range) };
  }
  if (typeof color === 'function') {
    const values = agents.values(color);
    return { values, scale: rampOver(label ?? '', values, range) };
  }
  const { layout, name } = color;
  if (layout.type === 'enum') {
    const values = agents.values((agent) => layout.labels.indexOf(Reflect.get(agent, name) as string));
    return { values, scale: { kind: 'categories', label: label ?? name, labels: layout.labels } };
  }
  const values = agents.values(color as Field<number>);
  if (layout.type === 'bool')
    return { values, scale: { kind: 'categories', label: label ?? name, labels: ['false', 'true'] } };
  return { values, scale: rampOver(label ?? name, values, range) };
}
