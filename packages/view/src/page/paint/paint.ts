import type { Camera } from '../../picture/camera.js';
import type { Layer } from '../../portrayal/layer.js';

export interface Paper {
  /** Pixels of the canvas for each of the camera's. */
  readonly ratio: number;
  /** Whether what lies behind the canvas is dark, so that outlines and plain lines must be light. */
  readonly dark: boolean;
}

/** Draws layers on a canvas of the page, and leaves it transparent where there is nothing. */
export function paint(
  _canvas: HTMLCanvasElement,
  _layers: readonly Layer[],
  _camera: Camera,
  _paper: Paper,
): void {}
