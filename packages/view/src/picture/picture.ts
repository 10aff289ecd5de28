import type { Simulation } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { encode } from 'fast-png';
import type { Bounds, Layer } from '../portrayal/layer.js';
import { type Sight, sightOf } from '../portrayal/sight.js';
import { Canvas } from '../raster/canvas.js';
import { BLACK, GRAY } from '../raster/ink.js';
import { drawText } from '../raster/text.js';
import type { Camera } from './camera.js';
import { barsOf, curveOf, drawFigures, type Figure, tableOf } from './charts.js';
import { checkViewpoint } from './check-viewpoint.js';
import { drawScene, rightOf } from './draw-scene.js';
import { checkHistory, type MetricHistory } from './history.js';
import { formatNumber } from './ticks.js';
import type { Viewpoint } from './viewpoint.js';

/** For `drawPicture` and `Film`. */
export interface PictureOptions {
  /** In pixels, from 400 to 4000. The default is 960. */
  readonly width?: number;
  /** In pixels, from 300 to 4000. The default is 800. */
  readonly height?: number;
  readonly viewpoint?: Partial<Viewpoint>;
  /** For a model without space, whose picture then has a chart of each metric. */
  readonly history?: MetricHistory;
}

/** An image in memory. Its width and height are in pixels. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Red, green and blue of each pixel, row by row from the top. */
  readonly pixels: Uint8Array;
}

const MARGIN = 28;
const HEADER = 92;
/** More would be too small to read. */
const MOST_CURVES = 12;

export function canvasFor({ width = 960, height = 800 }: PictureOptions): Canvas {
  return new Canvas(
    checkNumber('The width of a picture', width, { min: 400, max: 4000, integer: true }),
    checkNumber('The height of a picture', height, { min: 300, max: 4000, integer: true }),
  );
}

function figuresOfMetrics(sim: Simulation, history: MetricHistory | undefined): Figure[] {
  if (!history?.time.length) {
    const metrics = sim.metrics();
    return Object.keys(metrics).length > 0 ? [tableOf(metrics)] : [];
  }
  return Object.entries(history.metrics)
    .slice(0, MOST_CURVES)
    .map(([name, values]) => curveOf(name, history.time, values, sim.model.timeUnit));
}

function drawHeader(canvas: Canvas, sim: Simulation, layers: readonly Layer[], { cut }: Viewpoint): void {
  const { name = '', timeUnit } = sim.model;
  const agents = sim.agents().size;
  const facts = [`time ${formatNumber(sim.time)}${timeUnit ? ` ${timeUnit}` : ''}`, `seed ${sim.seed}`];
  if (agents > 0) facts.splice(1, 0, `${agents.toLocaleString('en-US')} agent${agents === 1 ? '' : 's'}`);
  facts.splice(-1, 0, ...new Set(layers.flatMap(({ note }) => note ?? [])));
  for (const layer of layers) {
    if (layer.kind === 'voxels' && layer.z !== undefined)
      facts.push(`plane z = ${formatNumber(layer.z)} ${layer.lengthUnit ?? ''}`.trimEnd());
  }
  if (cut && layers.some(({ solid }) => solid)) facts.push(`cut across ${cut.axis}`);
  const maxWidth = canvas.width - 2 * MARGIN;
  drawText(canvas, name, MARGIN, MARGIN + 14, { size: 17, color: BLACK, maxWidth });
  drawText(canvas, facts.join(',  '), MARGIN, MARGIN + 40, { size: 11, color: GRAY, maxWidth });
}

/** Lays a picture out on a blank canvas. */
export function compose(
  canvas: Canvas,
  sim: Simulation,
  { layers, histograms }: Sight,
  { viewpoint, history, room }: { viewpoint: Viewpoint; history: MetricHistory | undefined; room?: Bounds },
): { picture: Picture; camera: Camera | undefined } {
  const { width, height } = canvas;
  const area = { left: MARGIN, top: HEADER, right: width - MARGIN, bottom: height - MARGIN };
  const bars = histograms.map(barsOf);
  let camera: Camera | undefined;
  if (layers.length === 0) drawFigures(canvas, [...figuresOfMetrics(sim, history), ...bars], area);
  else {
    const top = area.bottom - 0.25 * (area.bottom - area.top);
    camera = drawScene(
      canvas,
      layers,
      bars.length > 0 ? { ...area, bottom: top - MARGIN } : area,
      viewpoint,
      room,
    );
    drawFigures(canvas, bars, { ...area, top, right: bars.length > 1 ? area.right : rightOf(layers, area) });
  }
  drawHeader(canvas, sim, layers, viewpoint);
  return { picture: { width, height, pixels: canvas.pixels() }, camera };
}

/** Draws a simulation as its model portrays it, with legends and a scale bar. One without space shows its metrics and histograms. */
export function drawPicture(sim: Simulation, options: PictureOptions = {}): Picture {
  checkOptions('A picture', options, ['width', 'height', 'viewpoint', 'history']);
  const { history } = options;
  const viewpoint = checkViewpoint(options.viewpoint);
  checkHistory(history);
  return compose(canvasFor(options), sim, sightOf(sim, viewpoint.cut), { viewpoint, history }).picture;
}

/** The bytes of a PNG file of the picture. */
export function toPng({ width, height, pixels }: Picture): Uint8Array {
  return encode({ width, height, data: pixels, channels: 3, depth: 8 });
}
