import { show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';

/** Any whole number or text. 7 and '7' are the same seed. */
export type Seed = number | string;

/** The seed in its one spelling: a number where the text is exactly that of a whole number. */
export function checkSeed(seed: unknown): Seed {
  if (typeof seed === 'number' && Number.isSafeInteger(seed)) return seed + 0;
  if (typeof seed !== 'string' || seed === '') {
    throw new InputError(`A seed must be a whole number or some text, but is ${show(seed)}.`);
  }
  return Number.isSafeInteger(Number(seed)) && String(Number(seed)) === seed ? Number(seed) : seed;
}

/** A fresh seed of 48 bits, which a spreadsheet still shows in full. */
export function drawSeed(): number {
  return crypto.getRandomValues(new Uint16Array(3)).reduce((seed, part) => seed * 65536 + part, 0);
}
