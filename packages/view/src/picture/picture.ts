import type { Simulation } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/extend';
import { encode } from 'fast-png';
import type { Layer } from '../portrayal/layer.js';
import { sightOf } from '../portrayal/sight.js';
import { Canvas } from '../raster/canvas.js';
import { BLACK, GRAY } from '../raster/ink.js';
import { drawText } from '../raster/text.js';
import { Camera } from './camera.js';
import { checkViewpoint } from './check-viewpoint.js';
import { drawLayers } from './draw-layers.js';
import { drawLegends, drawScaleBar, formatNumber } from './legends.js';
import type { Viewpoint } from './viewpoint.js';

export interface PictureOptions {
  /** In pixels, from 400 to 4000. The default is 960. */
  readonly width?: number;
  /** In pixels, from 300 to 4000. The default is 800. */
  readonly height?: number;
  readonly viewpoint?: Partial<Viewpoint>;
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Red, green and blue of each pixel, row by row from the top. */
  readonly pixels: Uint8Array;
}

const MARGIN = 28;
const HEADER = 92;
const LEGEND_WIDTH = 150;

function drawFigure(canvas: Canvas, layers: readonly Layer[], viewpoint: Viewpoint): void {
  const { width, height } = canvas;
  const scales = layers.map(({ scale }) => scale).filter((scale) => scale.kind !== 'plain');
  const right = width - MARGIN - (scales.length > 0 ? LEGEND_WIDTH + MARGIN : 0);
  const frame = { left: MARGIN, top: HEADER, right, bottom: height - 2 * MARGIN };
  const camera = new Camera(layers, frame, viewpoint);
  canvas.clip(frame, MARGIN / 2);
  drawLayers(canvas, camera, layers);
  canvas.clip();
  drawLegends(canvas, scales, { ...frame, left: right + MARGIN, right: width - MARGIN / 2 });
  if (layers.every(({ lengthUnit }) => lengthUnit === null)) return;
  const unit = layers.find((layer) => layer.lengthUnit)?.lengthUnit ?? undefined;
  drawScaleBar(canvas, MARGIN, height - MARGIN + 4, camera.zoom, unit);
}

function drawMetrics(canvas: Canvas, metrics: Record<string, number>): void {
  const entries = Object.entries(metrics);
  const pitch = Math.min(36, (canvas.height - HEADER - 2 * MARGIN) / entries.length);
  const style = { size: 0.42 * pitch, color: BLACK, maxWidth: canvas.width / 2 - 2 * MARGIN };
  entries.forEach(([name, value], k) => {
    const y = HEADER + MARGIN + (k + 0.5) * pitch;
    drawText(canvas, name, MARGIN, y, { ...style, color: GRAY });
    drawText(canvas, formatNumber(value), canvas.width / 2, y, style);
  });
}

/** Draws a simulation as its model portrays it, with legends and a scale bar. One without space shows its metrics. */
export function drawPicture(sim: Simulation, options: PictureOptions = {}): Picture {
  checkOptions('A picture', options, ['width', 'height', 'viewpoint']);
  const viewpoint = checkViewpoint(options.viewpoint);
  const width = checkNumber('The width of a picture', options.width ?? 960, {
    min: 400,
    max: 4000,
    integer: true,
  });
  const height = checkNumber('The height of a picture', options.height ?? 800, {
    min: 300,
    max: 4000,
    integer: true,
  });
  const canvas = new Canvas(width, height);
  const { layers } = sightOf(sim, viewpoint.cut);
  if (layers.length > 0) drawFigure(canvas, layers, viewpoint);
  else drawMetrics(canvas, sim.metrics());

  const { name = '', timeUnit } = sim.model;
  const agents = sim.agents().size;
  const facts = [`time ${formatNumber(sim.time)}${timeUnit ? ` ${timeUnit}` : ''}`, `seed ${sim.seed}`];
  if (agents > 0) facts.splice(1, 0, `${agents.toLocaleString('en-US')} agent${agents === 1 ? '' : 's'}`);
  facts.splice(-1, 0, ...new Set(layers.flatMap(({ note }) => note ?? [])));
  for (const layer of layers) {
    if (layer.kind === 'voxels' && layer.z !== undefined)
      facts.push(`plane z = ${formatNumber(layer.z)} ${layer.lengthUnit ?? ''}`.trimEnd());
  }
  const maxWidth = width - 2 * MARGIN;
  drawText(canvas, name, MARGIN, MARGIN + 14, { size: 17, color: BLACK, maxWidth });
  drawText(canvas, facts.join(',  '), MARGIN, MARGIN + 40, { size: 11, color: GRAY, maxWidth });
  return { width, height, pixels: canvas.pixels() };
}

export function toPng({ width, height, pixels }: Picture): Uint8Array {
  return encode({ width, height, data: pixels, channels: 3, depth: 8 });
}
