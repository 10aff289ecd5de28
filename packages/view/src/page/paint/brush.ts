import type { Layer } from '../../portrayal/layer.js';
import type { Anchor } from './anchor.js';
import type { Shader, Uniforms } from './gpu.js';
import type { Sheet } from './sheet.js';

/** A layer as the graphics card holds it. */
export interface Stored {
  readonly anchor: Anchor;
  /** The tables `marks` and `colors`, and the way from stored places to pixels. */
  readonly uniforms: Uniforms;
}

/** Paints one kind of mark. */
export interface Brush<L extends Layer> {
  /** The length of the table `colors`. */
  colorCount(layer: L): number;
  /** The length of the table `marks`. */
  entryCount(layer: L): number;
  /** Fills the table `marks`, with four numbers for each entry. */
  write?(out: Float32Array, layer: L, anchor: Anchor): void;
  draw(sheet: Sheet, layer: L, stored: Stored): void;
}

/** A shader that covers its marks by `coverAround`, in both of the forms that this allows. */
export interface Stamp {
  readonly asPoints: Shader;
  readonly asRectangles: Shader;
}

export function stamp(shader: Shader): Stamp {
  return { asPoints: { ...shader, points: true }, asRectangles: shader };
}

const largest = new WeakMap<Float64Array, number>();

export function largestOf(radii: Float64Array): number {
  let max = largest.get(radii);
  if (max !== undefined) return max;
  max = 0;
  for (let k = 0; k < radii.length; k++) if (radii[k] > max) max = radii[k];
  largest.set(radii, max);
  return max;
}
