import { drawLayers } from '../../picture/draw-layers.js';
import { Canvas, SAMPLES } from '../../raster/canvas.js';
import { type Ink, toInk } from '../../raster/ink.js';
import type { Subject } from './sheet.js';

/** The rasterizer has no transparency, so these stand for it. They are near the paper, since edges blend into them. */
const [LIGHT_BLANK, DARK_BLANK] = [0xfefffd, 0x17191f];

function toImage({ samples, columns }: Canvas, blank: Ink): HTMLCanvasElement {
  const image = new ImageData(columns, samples.length / columns);
  const pixels = new DataView(image.data.buffer);
  for (let k = 0; k < samples.length; k++)
    if (samples[k] !== blank) pixels.setInt32(4 * k, (samples[k] << 8) | 255);
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [image.width, image.height];
  canvas.getContext('2d')!.putImageData(image, 0, 0);
  return canvas;
}

/** Paints without a graphics card. */
export function rasterize(
  { layers, camera, inks }: Subject,
  { width, height, ratio }: { width: number; height: number; ratio: number },
): ImageBitmap {
  const raster = new Canvas(Math.ceil(width / ratio), Math.ceil(height / ratio));
  const blank = inks.dark ? DARK_BLANK : LIGHT_BLANK;
  raster.samples.fill(blank);
  raster.strongInk = toInk(inks.strong);
  raster.faintInk = toInk(inks.faint);
  drawLayers(raster, camera, layers);
  const image = toImage(raster, blank);
  const context = new OffscreenCanvas(width, height).getContext('2d')!;
  context.drawImage(image, 0, 0, (image.width * ratio) / SAMPLES, (image.height * ratio) / SAMPLES);
  return context.canvas.transferToImageBitmap();
}
