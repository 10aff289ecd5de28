import { math } from '@morula/ecs-core';

/** ln Γ(a), for a multiple of one half. */
function logGamma(a: number): number {
  let sum = Number.isInteger(a) ? 0 : math.log(Math.PI) / 2;
  for (let factor = a - 1; factor > 0; factor--) sum += math.log(factor);
  return sum;
}

/** The chance that chi-square with whole degrees of freedom exceeds a value: the incomplete gamma function Q. */
export function chiSquareTail(value: number, degrees: number): number {
  if (value <= 0) return 1;
  if (value === Infinity) return 0;
  const [a, x] = [degrees / 2, value / 2];
  const scale = math.exp(a * math.log(x) - x - logGamma(a));
  if (x < a + 1) {
    let sum = 0;
    for (let k = 1, term = 1 / a; sum + term > sum; term *= x / (a + k++)) sum += term;
    return 1 - scale * sum;
  }
  // Legendre's continued fraction keeps its precision far out in the tail. It converges in about √a terms.
  let rest = 0;
  for (let k = 100 + Math.ceil(10 * Math.sqrt(a)); k > 0; k--)
    rest = (k * (a - k)) / (x - a + 2 * k + 1 + rest);
  return scale / (x - a + 1 + rest);
}
