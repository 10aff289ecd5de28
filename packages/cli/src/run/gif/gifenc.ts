import { createRequire } from 'node:module';

export interface Encoder {
  writeHeader(): void;
  writeFrame(
    indices: Uint8Array,
    width: number,
    height: number,
    options: {
      first: boolean;
      palette: number[][];
      /** In milliseconds. */
      delay: number;
      transparent: boolean;
      transparentIndex: number;
      dispose: number;
    },
  ): void;
  finish(): void;
  bytesView(): Uint8Array;
  reset(): void;
}

/** What we use of it. It has no types, and names its exports in a way that `import` cannot see. */
interface Gifenc {
  GIFEncoder(options: { auto: false }): Encoder;
  quantize(rgba: Uint8Array, maxColors: number): number[][];
}

export function gifenc(): Gifenc {
  return createRequire(import.meta.url)('gifenc') as Gifenc;
}
