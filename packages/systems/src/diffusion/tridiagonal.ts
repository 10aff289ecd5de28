import { InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';

/** Row i is lower[i - 1] x[i - 1] + diagonal[i] x[i] + upper[i] x[i + 1]. So `lower` and `upper` are one shorter. */
export interface Tridiagonal {
  readonly lower: ArrayLike<number>;
  readonly diagonal: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

/** How far elimination may swell a row. Each factor of 10 costs a digit. */
const MAX_GROWTH = 1e3;

/**
 * Solves a tridiagonal system by the Thomas algorithm, which the kernels of `diffuse` run on many lines at once. It does
 * not pivot, so it suits matrices whose diagonal dominates; one on which it would lose its digits is refused.
 */
export function solveTridiagonal(matrix: Tridiagonal, right: ArrayLike<number>): Float64Array {
  checkOptions('A tridiagonal matrix', matrix, ['lower', 'diagonal', 'upper']);
  const { lower, diagonal, upper } = matrix;
  const size = right?.length;
  if (!(size > 0) || diagonal?.length !== size || lower?.length !== size - 1 || upper?.length !== size - 1) {
    throw new InputError(
      'For n unknowns, give n numbers as the diagonal and as the right side, and n - 1 as lower and as upper.',
    );
  }
  for (const list of [lower, diagonal, upper, right])
    for (let i = 0; i < list.length; i++) checkNumber('An entry of a tridiagonal system', list[i]);
  const carries = new Float64Array(size);
  const solution = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const left = i > 0 ? lower[i - 1] : 0;
    const next = i < size - 1 ? upper[i] : 0;
    const pivot = diagonal[i] - (i > 0 ? left * carries[i - 1] : 0);
    const scale = Math.abs(diagonal[i]) + Math.abs(next);
    if (!(Math.abs(pivot) > 1e-12 * scale && Math.abs(pivot) <= MAX_GROWTH * (scale + Math.abs(left)))) {
      throw new InputError(
        `The pivot of row ${i} is ${pivot}: the matrix is singular, or needs its rows swapped.`,
      );
    }
    carries[i] = next / pivot;
    solution[i] = (right[i] - (i > 0 ? left * solution[i - 1] : 0)) / pivot;
  }
  for (let i = size - 2; i >= 0; i--) solution[i] -= carries[i] * solution[i + 1];
  return solution;
}
