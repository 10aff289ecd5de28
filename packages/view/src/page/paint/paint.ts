import type { Camera } from '../../picture/camera.js';
import type { Layer } from '../../portrayal/layer.js';
import { rasterize } from './fallback.js';
import { Gpu } from './gpu.js';
import { forDarkPaper, inksFor } from './inks.js';
import { render } from './render.js';
import { Sheet, type Subject } from './sheet.js';
import { Shelf } from './shelf.js';

export interface Paper {
  /** The size that the canvas gets. */
  readonly width: number;
  readonly height: number;
  /** Pixels of the canvas for each of the camera's. */
  readonly ratio: number;
  /** Whether what lies behind the canvas is dark, so that outlines and plain lines must be light. */
  readonly dark: boolean;
}

/** Milliseconds after which a browser that refused a context is asked again. */
const PATIENCE = 3000;

/** Browsers allow a page only some 16 contexts, so all views take turns on one. */
let shared: Gpu | undefined;
let lastPainted: Promise<void> = Promise.resolve();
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

/** Undefined if the graphics card cannot draw it. */
async function drawByGpu(
  canvas: HTMLCanvasElement,
  subject: Subject,
  { width, height, ratio }: Paper,
): Promise<ImageBitmap | undefined> {
  const gpu = sharedGpu();
  if (!gpu?.resize(width, height)) return undefined;
  const area = { target: null, targetHeight: height, width, height, ratio };
  try {
    render(new Sheet(gpu, area, subject), shelfOf(canvas, gpu));
    await gpu.finished();
  } catch (error) {
    if (!gpu.gl.isContextLost()) throw error;
  }
  return gpu.gl.isContextLost() ? undefined : gpu.canvas.transferToImageBitmap();
}

/**
 * Draws layers on a canvas of the page, through its `bitmaprenderer` context, and leaves it transparent where there is nothing.
 * A layer must not change once it has been painted.
 */
export function paint(
  canvas: HTMLCanvasElement,
  layers: readonly Layer[],
  camera: Camera,
  paper: Paper,
): Promise<void> {
  const { width, height, dark } = paper;
  const subject = { layers: dark ? layers.map(forDarkPaper) : layers, camera, inks: inksFor(dark) };
  const painted = lastPainted.then(async () => {
    const drawn = await drawByGpu(canvas, subject, paper);
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(drawn ?? rasterize(subject, paper));
  });
  lastPainted = painted.catch(() => {});
  return painted;
}
