import type { Camera } from '../../picture/camera.js';
import type { Layer } from '../../portrayal/layer.js';
import { arrows } from './arrows.js';
import { balls } from './balls.js';
import { drawBox } from './box.js';
import type { Brush } from './brush.js';
import { discs } from './discs.js';
import { Gpu } from './gpu.js';
import { inksFor } from './inks.js';
import { lines } from './lines.js';
import { polygons } from './polygons.js';
import { rods } from './rods.js';
import { Sheet, type Subject } from './sheet.js';
import { Shelf } from './shelf.js';
import { voxels } from './voxels.js';

export interface Paper {
  /** Pixels of the canvas for each of the camera's. */
  readonly ratio: number;
  /** Whether what lies behind the canvas is dark, so that outlines and plain lines must be light. */
  readonly dark: boolean;
}

/** Browsers allow a page only some 16 contexts, so all views share one. */
let shared: Gpu | undefined;
const shelves = new WeakMap<HTMLCanvasElement, Shelf>();

function brushFor(layer: Layer): Brush<Layer> {
  if (layer.kind === 'spheres') return layer.solid ? balls : discs;
  return { voxels, polygons, lines, arrows, rods }[layer.kind];
}

function shelfOf(canvas: HTMLCanvasElement, gpu: Gpu): Shelf {
  if (shelves.get(canvas)?.gpu !== gpu) shelves.set(canvas, new Shelf(gpu));
  return shelves.get(canvas)!;
}

function render(gpu: Gpu, canvas: HTMLCanvasElement, subject: Subject, ratio: number): void {
  const { width, height } = canvas;
  const { layers, camera } = subject;
  if (gpu.canvas.width < width) gpu.canvas.width = width;
  if (gpu.canvas.height < height) gpu.canvas.height = height;
  const sheet = new Sheet(
    gpu,
    { target: null, targetHeight: gpu.canvas.height, width, height, ratio },
    subject,
  );
  sheet.bind();
  gpu.gl.clear(gpu.gl.COLOR_BUFFER_BIT);
  const slots = shelfOf(canvas, gpu).slotsFor(layers);
  layers.forEach((layer, k) => {
    const brush = brushFor(layer);
    // Voxels outline their own plane.
    const boxed = layer.boxed && layer.kind !== 'voxels';
    if (boxed) drawBox(sheet, layer.bounds, false);
    brush.draw(sheet, layer, slots[k].store(layer, brush, camera));
    if (boxed) drawBox(sheet, layer.bounds, true);
  });
}

/** Draws layers on a canvas of the page, and leaves it transparent where there is nothing. */
export function paint(
  canvas: HTMLCanvasElement,
  layers: readonly Layer[],
  camera: Camera,
  paper: Paper,
): void {
  const { width, height } = canvas;
  if (width === 0 || height === 0) return;
  if (!shared || shared.gl.isContextLost()) shared = Gpu.open();
  if (!shared) return;
  render(shared, canvas, { layers, camera, inks: inksFor(paper.dark) }, paper.ratio);
  const context = canvas.getContext('2d')!;
  context.clearRect(0, 0, width, height);
  context.drawImage(shared.canvas, 0, 0, width, height, 0, 0, width, height);
}
