// Samplers of counts. Small means use inversion; large ones use transformed rejection, with the constants of
// Hörmann (1993): Insurance: Mathematics and Economics 12, 39, and J. Statist. Comput. Simul. 46, 101.
import { exp, log, log1p } from '../math/exponential.js';
import { factorial } from '../math/floats.js';

interface Uniform {
  uniform(): number;
}

const SMALL_MEAN = 10;

/** ln k! - (k ln k - k). Leaving those terms to `deviance` avoids cancellation at large k. */
function logFactorialRest(k: number): number {
  if (k < 16) return k === 0 ? 0 : log(factorial(k)) - k * log(k) + k;
  const z = 1 / (k * k);
  return log(2 * Math.PI * k) / 2 + (1 / 12 - z * (1 / 360 - z * (1 / 1260 - z / 1680))) / k;
}

/** k ln(k / mean) + mean - k. */
function deviance(k: number, mean: number): number {
  return k === 0 ? mean : k * log1p((k - mean) / mean) - (k - mean);
}

function logPoisson(k: number, mean: number): number {
  return -deviance(k, mean) - logFactorialRest(k);
}

export function poisson(random: Uniform, mean: number): number {
  if (mean < SMALL_MEAN) {
    let k = 0;
    for (let u = random.uniform(), mass = exp(-mean); u >= mass && mass > 0; mass *= mean / ++k) u -= mass;
    return k;
  }
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + mean + 0.43);
    if (edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return k;
    if (k < 0) continue;
    const height = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (edge * edge) + b);
    if (log(height) <= logPoisson(k, mean)) return k;
  }
}

/** The log of the binomial mass, but for a term that does not depend on k. */
function logBinomial(k: number, trials: number, mean: number): number {
  return logPoisson(k, mean) + logPoisson(trials - k, trials - mean);
}

export function binomial(random: Uniform, trials: number, chance: number): number {
  if (chance > 0.5) return trials - binomial(random, trials, 1 - chance);
  const mean = trials * chance;
  if (mean < SMALL_MEAN) {
    const odds = chance / (1 - chance);
    let k = 0;
    for (
      let u = random.uniform(), mass = exp(trials * log1p(-chance));
      u >= mass && mass > 0 && k < trials;
      k++
    ) {
      u -= mass;
      mass *= (odds * (trials - k)) / (k + 1);
    }
    return k;
  }
  const sd = Math.sqrt(mean * (1 - chance));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * chance;
  const mode = Math.floor((trials + 1) * chance);
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + mean + 0.5);
    if (k < 0 || k > trials) continue;
    if (edge >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    const height = (v * (2.83 + 5.1 / b) * sd) / (a / (edge * edge) + b);
    if (log(height) <= logBinomial(k, trials, mean) - logBinomial(mode, trials, mean)) return k;
  }
}
