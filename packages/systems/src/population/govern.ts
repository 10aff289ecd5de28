import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import { lineagesOf } from '../lineage/recorder.js';
import type { Control, Regime } from './controls/control.js';
import type { Sample } from './sample.js';

/** Puts a sample under a control, and has runs stop when it dies out. */
export function govern(sample: Sample, control: Control): Regime {
  const { engine, name } = sample;
  if (typeof control?.govern !== 'function') {
    throw new InputError(
      `A control is one of direct(), forward(…), thinning(…), strict(…) and lax(…), and not ${show(control)}.`,
    );
  }
  const regime = control.govern(sample);
  engine.keep<null>(`checks of ${name}`, {
    save: () => null,
    load() {},
    start() {
      if (!regime.copies || lineagesOf(engine).length === 0) return;
      throw new InputError(
        'A copy of a cell has no place in a lineage. Give strict() the option { copy: false }, or use lax().',
      );
    },
  });
  engine.halts.push(() => {
    if (!sample.isExtinct) return undefined;
    const note = `The ${name} died out at time ${sample.books.emptiedAt}. With more cells that is less likely.`;
    return { reason: 'extinct', note };
  });
  return regime;
}
