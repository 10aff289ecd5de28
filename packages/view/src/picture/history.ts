import { InputError } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/internal';

/** The metrics at some times, which rise. */
export interface MetricHistory {
  readonly time: ArrayLike<number>;
  readonly metrics: Readonly<Record<string, ArrayLike<number>>>;
}

export function checkHistory(history: MetricHistory | undefined): void {
  if (history === undefined) return;
  checkOptions('A history', history, ['time', 'metrics']);
  const { time, metrics } = history;
  if (typeof time?.length !== 'number' || typeof metrics !== 'object' || metrics === null)
    throw new InputError('A history needs lists of numbers: { time: [0, 1], metrics: { cells: [1, 2] } }.');
  for (const [name, values] of Object.entries(metrics)) {
    if (values?.length === time.length) continue;
    throw new InputError(
      `The history of '${name}' has ${values?.length ?? 'no'} values for ${time.length} times. Give one for each.`,
    );
  }
}
