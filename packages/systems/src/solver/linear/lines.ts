/**
 * How each variable of a medium depends on itself at the next sites along one axis: a tridiagonal matrix for each line,
 * which is cyclic if the axis wraps. Lines are solved side by side, so that memory is read in order.
 */
export class Lines {
  /** By variable and site: the entries for the site before, the site itself, and the site after. */
  readonly lower: Float64Array;
  readonly diagonal: Float64Array;
  readonly upper: Float64Array;
  private readonly scales: Float64Array;
  private readonly carries: Float64Array;
  /** For Sherman and Morrison's formula, which takes the corners of a cyclic matrix as a correction. */
  private readonly correction: Float64Array;
  private scale = 0.5;
  private empty = true;

  /** @param stride the difference of site between neighbors on a line */
  constructor(
    private readonly length: number,
    readonly size: number,
    readonly stride: number,
    readonly wraps: boolean,
  ) {
    [this.lower, this.diagonal, this.upper, this.scales, this.carries] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(length),
    );
    this.correction = new Float64Array(wraps ? length : 0);
  }

  /** The index before (-1) or after (1) one on its line, or -1 if there is none. */
  beside(index: number, side: -1 | 1): number {
    const { size, stride } = this;
    const along = (Math.floor(index / stride) % size) + side;
    if (along >= 0 && along < size) return index + side * stride;
    return this.wraps ? index - side * (size - 1) * stride : -1;
  }

  /** Sets the diagonal so that each column sums to 0: then a solve moves substance, and neither makes nor loses any. */
  balance(): void {
    const { lower, diagonal, upper, length, size, stride } = this;
    for (let first = 0; first < length; first += size * stride) {
      for (let k = 0, i = first; k < size; k++) {
        const before = k > 0 ? -stride : (size - 1) * stride;
        const after = k < size - 1 ? stride : (1 - size) * stride;
        for (const end = i + stride; i < end; i++) diagonal[i] = -(upper[i + before] + lower[i + after]);
      }
    }
  }

  /** Factors I - scale × the matrices. */
  factor(scale: number): void {
    const { lower, diagonal, upper, scales, carries, correction, length, size, stride, wraps } = this;
    const span = (size - 1) * stride;
    this.scale = scale;
    this.empty = diagonal.every((entry) => entry === 0) && lower.every((entry) => entry === 0);
    if (this.empty) return;
    for (let first = 0; first < length; first += size * stride) {
      for (let i = first; i < first + size * stride; i++) {
        let pivot = 1 - scale * diagonal[i];
        // The corners are moved onto the diagonal of their columns, which keeps those sums.
        if (i < first + stride) pivot -= wraps ? scale * upper[i + span] : 0;
        else pivot += scale * lower[i] * carries[i - stride];
        if (wraps && i >= first + span) pivot -= scale * lower[i - span];
        scales[i] = 1 / pivot;
        carries[i] = -scale * upper[i] * scales[i];
      }
      if (!wraps) continue;
      correction
        .fill(0, first, first + size * stride)
        .fill(1, first, first + stride)
        .fill(-1, first + span, first + span + stride);
    }
    if (wraps) this.sweep(correction, 0);
  }

  solve(x: Float64Array, offset: number): void {
    if (this.empty) return;
    this.sweep(x, offset);
    if (!this.wraps) return;
    const { lower, upper, correction, length, size, stride, scale } = this;
    const span = (size - 1) * stride;
    for (let first = 0; first < length; first += size * stride) {
      for (let i = first; i < first + stride; i++) {
        const head = scale * upper[i + span];
        const tail = -scale * lower[i];
        const share =
          (head * x[offset + i] + tail * x[offset + i + span]) /
          (1 + head * correction[i] + tail * correction[i + span]);
        for (let j = i; j <= i + span; j += stride) x[offset + j] -= share * correction[j];
      }
    }
  }

  private sweep(x: Float64Array, offset: number): void {
    const { lower, scales, carries, length, size, stride, scale } = this;
    for (let first = 0; first < length; first += size * stride) {
      const end = first + size * stride;
      for (let i = first; i < first + stride; i++) x[offset + i] *= scales[i];
      for (let i = first + stride; i < end; i++)
        x[offset + i] = (x[offset + i] + scale * lower[i] * x[offset + i - stride]) * scales[i];
      for (let i = end - stride - 1; i >= first; i--) x[offset + i] -= carries[i] * x[offset + i + stride];
    }
  }
}
