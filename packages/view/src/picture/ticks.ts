/** The largest of 1, 2 and 5 times a power of ten that is at most `limit`. */
export function roundDown(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((multiple) => multiple * power <= limit) ?? 1);
}

export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) >= 1e7 || Math.abs(rounded) < 1e-4)
    ? rounded.toExponential()
    : String(rounded);
}

export interface Tick {
  readonly value: number;
  readonly text: string;
}

/**
 * Round numbers from `min` to `max`.
 * @param gaps the fewest between them; there can be 2.5 times as many
 */
export function ticksOf(min: number, max: number, gaps: number, whole = false): Tick[] {
  const step = Math.max(roundDown((max - min) / gaps), whole ? 1 : 0);
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  const plain = decimals <= 5 && Math.max(-min, max) < 1e7;
  const first = Math.ceil(min / step - 1e-9);
  return Array.from({ length: Math.ceil(2.5 * gaps) + 1 }, (_, k) => (first + k) * step)
    .filter((value) => value <= max + 1e-9 * step)
    .map((value) => ({ value, text: plain ? value.toFixed(decimals) : formatNumber(value, 12) }));
}
