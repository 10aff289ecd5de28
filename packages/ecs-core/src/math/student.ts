import { math } from './math.js';

/** With more degrees of freedom than this, the quantile differs by less than a part in 10,000, and is the wider for it. */
const MOST = 20_000;

/** The chance that Student's t lies within ±√df × tan(angle), by the finite series for whole degrees of freedom. */
function within(angle: number, df: number): number {
  const [sin, cos] = [math.sin(angle), math.cos(angle)];
  const odd = df % 2;
  let sum = 0;
  for (let power = odd, term = odd ? cos : 1; power < df - 1; power += 2) {
    sum += term;
    term *= (cos * cos * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + sin * sum) : sin * sum;
}

const wholeDegrees = (degrees: number): number => Math.min(Math.max(1, Math.floor(degrees + 1e-9)), MOST);

/** The chance that Student's distribution lies beyond ± t, to within 1e-12. Degrees of freedom are rounded down. */
export function studentTail(t: number, degrees: number): number {
  const df = wholeDegrees(degrees);
  return Math.max(0, 1 - within(math.atan(Math.abs(t) / Math.sqrt(df)), df));
}

/** The t within ± which Student's distribution has this chance. Degrees of freedom are rounded down. */
export function studentQuantile(chance: number, degrees: number): number {
  const df = wholeDegrees(degrees);
  let [low, high] = [0, Math.PI / 2];
  for (let round = 0; round < 56; round++) {
    const middle = (low + high) / 2;
    if (within(middle, df) < chance) low = middle;
    else high = middle;
  }
  return Math.sqrt(df) * math.tan((low + high) / 2);
}
