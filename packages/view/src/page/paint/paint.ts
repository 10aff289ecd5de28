import type { Camera } from '../../picture/camera.js';
import type { Layer } from '../../portrayal/layer.js';
import { rasterize } from './fallback.js';
import { Gpu } from './gpu.js';
import { forDarkPaper, inksFor } from './inks.js';
import { render } from './render.js';
import { Sheet, type Subject } from './sheet.js';
import { Shelf } from './shelf.js';

export interface Paper {
  /** Pixels of the canvas for each of the camera's. */
  readonly ratio: number;
  /** Whether what lies behind the canvas is dark, so that outlines and plain lines must be light. */
  readonly dark: boolean;
}

/** Milliseconds after which a browser that refused a context is asked again. */
const PATIENCE = 3000;

/** Browsers allow a page only some 16 contexts, so all views share one. */
let shared: Gpu | undefined;
let refusedAt = -Infinity;
const shelves = new WeakMap<HTMLCanvasElement, Shelf>();

/** A lost context is replaced by a new one. */
function sharedGpu(): Gpu | undefined {
  if (shared && !shared.gl.isContextLost()) return shared;
  if (performance.now() - refusedAt < PATIENCE) return undefined;
  shared = Gpu.open();
  if (!shared) refusedAt = performance.now();
  return shared;
}

function shelfOf(canvas: HTMLCanvasElement, gpu: Gpu): Shelf {
  if (shelves.get(canvas)?.gpu !== gpu) shelves.set(canvas, new Shelf(gpu));
  return shelves.get(canvas)!;
}

/** Whether it succeeded. */
function paintByGpu(context: CanvasRenderingContext2D, subject: Subject, ratio: number): boolean {
  const { canvas } = context;
  const { width, height } = canvas;
  const gpu = sharedGpu();
  if (!gpu?.makeRoom(width, height)) return false;
  const area = { target: null, targetHeight: gpu.canvas.height, width, height, ratio };
  try {
    render(new Sheet(gpu, area, subject), shelfOf(canvas, gpu));
  } catch (error) {
    if (!gpu.gl.isContextLost()) throw error;
  }
  if (gpu.gl.isContextLost()) return false;
  context.drawImage(gpu.canvas, 0, 0, width, height, 0, 0, width, height);
  return true;
}

/**
 * Draws layers on a canvas of the page, through its 2D context, and leaves it transparent where there is nothing.
 * A layer must not change once it has been painted.
 */
export function paint(
  canvas: HTMLCanvasElement,
  layers: readonly Layer[],
  camera: Camera,
  { ratio, dark }: Paper,
): void {
  if (canvas.width === 0 || canvas.height === 0) return;
  const subject = { layers: dark ? layers.map(forDarkPaper) : layers, camera, inks: inksFor(dark) };
  const context = canvas.getContext('2d')!;
  context.clearRect(0, 0, canvas.width, canvas.height);
  if (!paintByGpu(context, subject, ratio)) rasterize(context, subject, ratio);
}
