/** The eigenvalues of a symmetric matrix, and its eigenvectors as columns, by Jacobi's rotations. */
export function eigenOf(matrix: readonly (readonly number[])[]): { values: number[]; vectors: number[][] } {
  const a = matrix.map((row) => [...row]);
  const vectors = a.map((row, i) => row.map((_, j) => +(i === j)));
  for (let round = 0, turned = true; turned && round < 50; round++) {
    turned = false;
    for (let p = 0; p < a.length; p++) {
      for (let q = p + 1; q < a.length; q++) {
        if (!(Math.abs(a[p][q]) > 1e-16 * Math.sqrt(Math.abs(a[p][p] * a[q][q])))) continue;
        turned = true;
        const ratio = (a[q][q] - a[p][p]) / (2 * a[p][q]);
        const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        const cos = 1 / Math.sqrt(tan * tan + 1);
        const sin = tan * cos;
        for (const row of [...a, ...vectors])
          [row[p], row[q]] = [cos * row[p] - sin * row[q], sin * row[p] + cos * row[q]];
        for (let k = 0; k < a.length; k++)
          [a[p][k], a[q][k]] = [cos * a[p][k] - sin * a[q][k], sin * a[p][k] + cos * a[q][k]];
        a[p][q] = a[q][p] = 0;
      }
    }
  }
  return { values: a.map((row, k) => row[k]), vectors };
}
