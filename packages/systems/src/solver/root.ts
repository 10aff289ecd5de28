/**
 * A fraction from 0 to 1 at which a function is at least 0, within `precision` of one where it is below. It is regula
 * falsi in the Illinois form, which turns to halving where that makes no headway.
 * @param below its value at 0, which may be -Infinity
 * @param above its value at 1
 */
export function firstCrossing(
  valueAt: (fraction: number) => number,
  below: number,
  above: number,
  precision: number,
): number {
  let low = 0;
  let high = 1;
  let lastSide = 0;
  for (let round = 1, width = 1; high - low > precision; round++) {
    let guess = low + ((high - low) * below) / (below - above);
    if (!(guess >= low && guess <= high) || (round % 4 === 0 && high - low > width / 2))
      guess = (low + high) / 2;
    if (round % 4 === 0) width = high - low;
    // A guess just inside the far end closes the bracket once the root is known.
    guess = Math.min(Math.max(guess, low + precision / 2), high - precision / 2);
    const value = valueAt(guess);
    const side = value >= 0 ? 1 : -1;
    if (side > 0) {
      high = guess;
      above = value;
      if (lastSide > 0) below /= 2;
    } else {
      low = guess;
      below = value;
      if (lastSide < 0) above /= 2;
    }
    lastSide = side;
  }
  return high;
}
