// What a report says beside its verdict.
import type { Model } from '@morula/ecs-core';
import { hasNoRange, rangeOf } from '../generators/params.js';
import { IMPORT } from '../runs/watch-import.js';
import type { Cases } from './cases.js';
import type { Judge } from './judge.js';
import type { Settings } from './options.js';

export function notesOnParams(model: Model, settings: Settings, { sizes }: Cases): string[] {
  const loose = Object.entries(model.params).filter(
    ([name, declared]) => hasNoRange(declared) && !(name in settings.params) && !(name in sizes),
  );
  const small = Object.entries(sizes).map(([name, most]) => `${name} up to ${most}`);
  return [
    ...loose.map(
      ([name, declared]) =>
        `'${name}' has no range, so it was varied near its default, from ${rangeOf(declared)
          .map((end) => Number(end.toPrecision(12)))
          .join(' to ')}.`,
    ),
    ...(small.length > 0 ? [`To keep cases small: ${small.join(', ')}.`] : []),
  ];
}

/** What a check that passes does not show. */
export function notesOnPass({ clockUsers, hasInvariant, hasRun }: Judge): string[] {
  const readers = [...clockUsers].filter((name) => name !== IMPORT).map((name) => `'${name}'`);
  return [
    readers.length > 0 && `The wall clock is read in ${readers.join(' and ')}, which changed nothing here.`,
    clockUsers.has(IMPORT) &&
      'The wall clock is read as the model is imported. If the model uses that time, it will not replay.',
    hasRun &&
      !hasInvariant &&
      'No invariant was watched, so even a NaN would pass. Declare one in setup, such as sim.assert(invariant.finite()).',
  ].filter((note) => note !== false);
}
