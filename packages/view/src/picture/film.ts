import type { Simulation } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/internal';
import { CATEGORIES, rampAt, type Rgb } from '../color/palettes.js';
import type { ColorScale } from '../color/scale.js';
import type { Bounds, Layer } from '../portrayal/layer.js';
import { sightOf } from '../portrayal/sight.js';
import type { Canvas } from '../raster/canvas.js';
import { BLACK, toInk, WHITE } from '../raster/ink.js';
import { type Camera, roomFor } from './camera.js';
import { checkViewpoint } from './check-viewpoint.js';
import { checkHistory, type MetricHistory } from './history.js';
import { pick } from './pick.js';
import { canvasFor, compose, type Picture, type PictureOptions } from './picture.js';
import type { Viewpoint } from './viewpoint.js';

/** A frame of a `Film`. */
export interface FilmPicture extends Picture {
  /** Those of its paper, text and legends, as 0xrrggbb, for a format with a palette to keep exact. */
  readonly keyColors: readonly number[];
}

const RAMP_STEPS = 64;
/** A legend lists no more. */
const MOST_CATEGORIES = 21;

function colorsOf(scale: ColorScale): readonly Rgb[] {
  if (scale.kind === 'plain') return [scale.color];
  if (scale.kind === 'categories') return scale.colors.slice(0, MOST_CATEGORIES);
  return Array.from({ length: RAMP_STEPS + 1 }, (_, k) => rampAt(k / RAMP_STEPS));
}

/** Draws one simulation again and again, with a camera that moves only when the agents leave its view or fill little of it. */
export class Film {
  private readonly canvas: Canvas;
  private readonly viewpoint: Viewpoint;
  private room: Bounds | undefined;
  private last: { layers: readonly Layer[]; camera: Camera } | undefined;

  constructor(
    private readonly sim: Simulation,
    options: Omit<PictureOptions, 'history'> = {},
  ) {
    checkOptions('A film', options, ['width', 'height', 'viewpoint']);
    this.viewpoint = checkViewpoint(options.viewpoint);
    this.canvas = canvasFor(options);
  }

  draw(history?: MetricHistory): FilmPicture {
    const { sim, canvas, viewpoint } = this;
    checkHistory(history);
    const sight = sightOf(sim, viewpoint.cut);
    const { layers } = sight;
    if (layers.length > 0) this.room = roomFor(layers, this.room);
    canvas.clear();
    const colors = layers.length > 0 ? layers.flatMap(({ scale }) => colorsOf(scale)) : CATEGORIES;
    const { picture, camera } = compose(canvas, sim, sight, { viewpoint, history, room: this.room });
    this.last = camera && { layers, camera };
    return { ...picture, keyColors: [...new Set([WHITE, BLACK, ...colors.map(toInk)])] };
  }

  /** The id of the agent at a pixel of the last picture, or failing that of one within a few pixels. */
  idAt(x: number, y: number): number | undefined {
    return this.last && pick(this.last.layers, this.last.camera, x, y);
  }
}
