import { type Agent, type Component, InputError } from '@morula/ecs-core';
import { checkChoice } from '@morula/ecs-core/internal';
import type { Coloring } from '../color/coloring.js';
import type { Crowd } from './crowd.js';
import { type Shape, SHAPES } from './shapes.js';

/** One shape for all, or a function. */
export type ShapeOption<C extends Component> = Shape | ((agent: Agent<C>) => Shape);

export function checkShape(shape: unknown, solid: boolean): void {
  if (shape === undefined) return;
  if (solid)
    throw new InputError('In 3 dimensions all agents are balls. Leave out the shape, and use color or size.');
  if (typeof shape !== 'function') checkChoice('A shape', shape, SHAPES);
}

/** The shape of each category, if none has two. */
function shapesByCategory(values: ArrayLike<number>, shapes: Uint8Array, count: number): Shape[] | undefined {
  const found = new Int8Array(count).fill(-1);
  for (let k = 0; k < shapes.length; k++) {
    if (found[values[k]] < 0) found[values[k]] = shapes[k];
    else if (found[values[k]] !== shapes[k]) return undefined;
  }
  return Array.from(found, (index) => SHAPES[Math.max(index, 0)]);
}

/** Adds the agents' shapes to their colors, and to the legend where they go together. */
export function shapeAgents<C extends Component>(
  crowd: Crowd,
  shape: ShapeOption<C> | undefined,
  coloring: Coloring,
): Coloring & { readonly shapes?: Uint8Array } {
  if (shape === undefined) return coloring;
  const shapes = new Uint8Array(crowd.size);
  if (typeof shape === 'string') shapes.fill(SHAPES.indexOf(shape));
  else {
    crowd.map(shape).forEach((name, k) => {
      const index = SHAPES.indexOf(name);
      if (index < 0) checkChoice('What a function for a shape gives', name, SHAPES);
      shapes[k] = index;
    });
  }
  const { values, scale } = coloring;
  if (scale.kind !== 'categories') return { values, scale, shapes };
  const { labels } = scale;
  const listed =
    typeof shape === 'string' ? labels.map(() => shape) : shapesByCategory(values, shapes, labels.length);
  return { values, scale: { ...scale, shapes: listed }, shapes };
}
