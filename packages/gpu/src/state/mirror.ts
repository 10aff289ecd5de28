import { LimitError } from '@morula/ecs-core';
import type { Column } from '@morula/ecs-core/internal';
import { Region } from './region.js';

/** How a word is read: as a real number in single precision, or as a whole one. */
export type Format = 'real' | 'int';

export const LARGEST_REAL = 3.4028234663852886e38;
/** Values that are all below this leave single precision too few powers of ten to compute with. */
export const SMALLEST_SCALE = 1e-30;

export function refuseScale(what: string, value: number): never {
  throw new LimitError(
    `A GPU computes in single precision, with sizes from ${SMALLEST_SCALE} to 3e38, but ${what} is ${value}. Choose other units, or use the CPU.`,
  );
}

/** A device's copy of an array of the host. */
export class Mirror extends Region {
  /** The words that the two last had in common. */
  image = new Uint32Array(0);
  /** The epoch in which it was last compared with its source. */
  checkedAt = -1;

  /** @param column is given for state, which a device can also change */
  constructor(
    purpose: string,
    readonly format: Format,
    private readonly source: () => ArrayLike<number>,
    readonly column?: Column,
  ) {
    super(purpose, () => (column ? source().length : this.image.length));
  }

  /** Makes the image that of the source. Returns the range of words that has changed. */
  refresh(): [from: number, to: number] {
    const values = this.source();
    const { image: old } = this;
    const image = new Uint32Array(values.length);
    (this.format === 'real' ? new Float32Array(image.buffer) : image).set(values);
    let [from, to] = [0, image.length];
    if (old.length === to) {
      while (from < to && image[from] === old[from]) from++;
      while (to > from && image[to - 1] === old[to - 1]) to--;
    }
    if (this.column && this.format === 'real' && from < to) this.checkScale(values);
    this.image = image;
    return [from, to];
  }

  /** Gives the column the values of the image. */
  deliver(): void {
    const { buffer, byteOffset, length } = this.image;
    this.column!.block!.array.set(
      new (this.format === 'real' ? Float32Array : Int32Array)(buffer, byteOffset, length),
    );
  }

  private checkScale(values: ArrayLike<number>): void {
    let largest = 0;
    for (let k = 0; k < values.length; k++) {
      const size = Math.abs(values[k]);
      if (size > largest && size < Infinity) largest = size;
    }
    if (largest > LARGEST_REAL || (largest > 0 && largest < SMALLEST_SCALE))
      refuseScale(`the largest value of '${this.purpose}'`, largest);
  }
}
