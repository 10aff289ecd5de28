import { type FileSink, fileSink } from '@morula/analysis/node';
import type { FilmPicture } from '@morula/view';
import { gifenc } from './gifenc.js';
import { Palette, UNCHANGED } from './palette.js';

/** How long a frame shows, and the last one before the loop starts again. */
const FRAME_MS = 80;
const LAST_MS = 1500;
/** GIF's way of saying that the next frame is drawn over this one. */
const KEEP = 1;

interface Frame {
  readonly width: number;
  readonly height: number;
  readonly indices: Uint8Array;
  readonly palette: Palette;
}

/** An animation that is written as it grows. It holds one frame back, until it knows whether that is the last. */
export class GifFile {
  frames = 0;
  private readonly sink: FileSink;
  private readonly encoder = gifenc().GIFEncoder({ auto: false });
  private held: Frame | undefined;
  /** The color that each pixel has after the frames so far. */
  private shown: Int32Array | undefined;
  private fit: { palette: Palette; keys: string; error: number } | undefined;

  constructor(path: string) {
    this.sink = fileSink(path);
  }

  add(picture: FilmPicture): void {
    const { indices, palette } = this.reduce(picture);
    const { colors } = palette;
    const shown = (this.shown ??= new Int32Array(indices.length).fill(-1));
    for (let k = 0; k < indices.length; k++) {
      const color = colors[indices[k]];
      if (color === shown[k]) indices[k] = UNCHANGED;
      shown[k] = color;
    }
    this.release(FRAME_MS);
    this.held = { width: picture.width, height: picture.height, indices, palette };
    this.frames++;
  }

  close(): void {
    try {
      this.release(LAST_MS, true);
    } finally {
      this.sink.close();
    }
  }

  /** A palette is kept while it suits, since each new one makes the shading flicker. */
  private reduce(picture: FilmPicture): Pick<Frame, 'indices' | 'palette'> {
    const keys = picture.keyColors.join();
    if (this.fit?.keys === keys) {
      const { indices, error } = this.fit.palette.match(picture.pixels);
      if (error < 1.5 * this.fit.error + 0.5) return { indices, palette: this.fit.palette };
    }
    const palette = new Palette(picture);
    const { indices, error } = palette.match(picture.pixels);
    this.fit = { palette, keys, error };
    return { indices, palette };
  }

  private release(delay: number, isLast = false): void {
    const { held, encoder, sink } = this;
    if (!held) return;
    this.held = undefined;
    const first = sink.bytes === 0;
    const palette = Array.from({ length: 256 }, (_, k) => held.palette.entries[k] ?? [255, 255, 255]);
    encoder.reset();
    if (first) encoder.writeHeader();
    encoder.writeFrame(held.indices, held.width, held.height, {
      first,
      palette,
      delay,
      transparent: !first,
      transparentIndex: UNCHANGED,
      dispose: KEEP,
    });
    if (isLast) encoder.finish();
    sink.write(encoder.bytesView());
  }
}
