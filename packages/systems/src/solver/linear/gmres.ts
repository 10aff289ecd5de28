const MOST = 20;

/**
 * GMRES without restarts, in a norm that weighs each variable by its tolerance. It is preconditioned from the right, and so
 * judges the true residual. From the left, a preconditioner that damps too much would hide a slow mode, which would freeze.
 */
export class Gmres {
  private readonly basis: Float64Array[] = [];
  /** The Hessenberg matrix by columns, after its rotations, and those. */
  private readonly columns = new Float64Array(MOST * (MOST + 1));
  private readonly cosines = new Float64Array(MOST);
  private readonly sines = new Float64Array(MOST);
  private readonly scratch: Float64Array;
  private readonly right = new Float64Array(MOST + 1);

  constructor(
    private readonly newVector: () => Float64Array,
    private readonly weights: Float64Array,
    private readonly multiply: (vector: Float64Array, out: Float64Array) => void,
    private readonly precondition: (vector: Float64Array) => void,
  ) {
    this.scratch = newVector();
  }

  dot(a: Float64Array, b: Float64Array): number {
    const { weights } = this;
    let sum = 0;
    for (let i = 0; i < a.length; i++) sum += a[i] * weights[i] * (b[i] * weights[i]);
    return sum;
  }

  /** Improves `x` until the residual of A x = `target` is below `enough`. Returns false if it cannot. */
  improve(x: Float64Array, target: Float64Array, enough: number): boolean {
    const { basis, columns, right, scratch } = this;
    let next = (basis[0] ??= this.newVector());
    this.multiply(x, next);
    for (let i = 0; i < x.length; i++) next[i] = target[i] - next[i];
    let norm = (right[0] = Math.sqrt(this.dot(next, next)));
    let count = 0;
    for (; !(Math.abs(right[count]) <= enough); count++) {
      if (count === MOST || !(norm > 0 && norm < Infinity)) return false;
      for (let i = 0; i < x.length; i++) next[i] /= norm;
      next = basis[count + 1] ??= this.newVector();
      scratch.set(basis[count]);
      this.precondition(scratch);
      this.multiply(scratch, next);
      for (let k = 0; k <= count; k++) {
        const earlier = basis[k];
        const part = (columns[count * (MOST + 1) + k] = this.dot(next, earlier));
        for (let i = 0; i < x.length; i++) next[i] -= part * earlier[i];
      }
      norm = Math.sqrt(this.dot(next, next));
      this.rotate(count, norm);
    }
    if (count === 0) return true;
    scratch.fill(0);
    for (let k = count - 1; k >= 0; k--) {
      const part = right[k] / columns[k * (MOST + 1) + k];
      for (let r = 0; r < k; r++) right[r] -= part * columns[k * (MOST + 1) + r];
      for (let i = 0, vector = basis[k]; i < x.length; i++) scratch[i] += part * vector[i];
    }
    this.precondition(scratch);
    for (let i = 0; i < x.length; i++) x[i] += scratch[i];
    return true;
  }

  /** Turns a new column, whose last entry is `below`, into one of a triangular matrix. */
  private rotate(column: number, below: number): void {
    const { columns, cosines, sines, right } = this;
    const top = column * (MOST + 1);
    for (let k = 0; k < column; k++) {
      const upper = columns[top + k];
      columns[top + k] = cosines[k] * upper + sines[k] * columns[top + k + 1];
      columns[top + k + 1] = cosines[k] * columns[top + k + 1] - sines[k] * upper;
    }
    const diagonal = columns[top + column];
    const length = (columns[top + column] = Math.sqrt(diagonal * diagonal + below * below));
    cosines[column] = diagonal / length;
    sines[column] = below / length;
    right[column + 1] = -sines[column] * right[column];
    right[column] *= cosines[column];
  }
}
