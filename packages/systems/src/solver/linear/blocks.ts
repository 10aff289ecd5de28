/** A small dense matrix for each agent or site, over its own variables. */
export class Blocks {
  /** Entry (r, c) of member k is at (k × width + r) × width + c. */
  readonly entries: Float64Array;
  private readonly factors: Float64Array;
  private readonly pivots: Int32Array;

  constructor(
    private readonly count: number,
    private readonly width: number,
  ) {
    this.entries = new Float64Array(count * width * width);
    this.factors = new Float64Array(count * width * width);
    this.pivots = new Int32Array(count * width);
  }

  /** Factors I - scale × each matrix, with row pivoting. */
  factor(scale: number): void {
    const { count, width, entries, factors: a, pivots } = this;
    for (let i = 0; i < a.length; i++) a[i] = -scale * entries[i];
    for (let k = 0; k < count; k++) {
      const base = k * width * width;
      for (let c = 0; c < width; c++) a[base + c * width + c] += 1;
      for (let c = 0; c < width; c++) {
        let best = c;
        for (let r = c + 1; r < width; r++)
          if (Math.abs(a[base + r * width + c]) > Math.abs(a[base + best * width + c])) best = r;
        pivots[k * width + c] = best;
        const top = base + c * width;
        for (let j = c; j < width && best !== c; j++) {
          const swapped = a[top + j];
          a[top + j] = a[base + best * width + j];
          a[base + best * width + j] = swapped;
        }
        for (let row = top + width; row < base + width * width; row += width) {
          const ratio = (a[row + c] /= a[top + c]);
          for (let j = c + 1; j < width; j++) a[row + j] -= ratio * a[top + j];
        }
      }
    }
  }

  /** In place. Variable v of member k is at offset + v × count + k. */
  solve(x: Float64Array, offset: number): void {
    const { count, width, factors: a, pivots } = this;
    for (let k = 0; k < count; k++) {
      const base = k * width * width;
      const own = offset + k;
      for (let c = 0; c < width; c++) {
        const best = own + pivots[k * width + c] * count;
        const value = x[best];
        x[best] = x[own + c * count];
        x[own + c * count] = value;
        for (let r = c + 1; r < width; r++) x[own + r * count] -= a[base + r * width + c] * value;
      }
      for (let r = width - 1; r >= 0; r--) {
        let value = x[own + r * count];
        for (let c = r + 1; c < width; c++) value -= a[base + r * width + c] * x[own + c * count];
        x[own + r * count] = value / a[base + r * width + r];
      }
    }
  }
}
