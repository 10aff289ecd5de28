import type { Layer } from '../portrayal/layer.js';
import type { Camera } from './camera.js';

/** The id of the agent that is seen at a pixel, or failing that of one within a few pixels. */
export function pick(_layers: readonly Layer[], _camera: Camera, _x: number, _y: number): number | undefined {
  return undefined;
}
