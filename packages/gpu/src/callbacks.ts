// The model's own functions that the host calls on behalf of a system: varying borders, and the inputs of a kernel.
import type { Context } from '@morula/ecs-core';
import type { SystemDescription, TurnsDescription } from '@morula/ecs-core/internal';
import { isField, OwnKernel } from './own-kernel/own-kernel.js';
import { describe } from './parts.js';

/** It changes nothing, but its text does not say what it reads. */
export type Callback = (context: Context) => unknown;

function bordersIn(turns: TurnsDescription, context: Context): Callback[] {
  turns.enter(context);
  const analyzed = turns.analyze();
  if (typeof analyzed === 'string') return [];
  const parts = analyzed.program.bindings.map((binding) => describe(binding(analyzed.surroundings)));
  const fields = new Map(parts.flatMap((part) => (part?.kind === 'field' ? [[part.column, part]] : [])));
  return Array.from(fields.values(), (field) => () => field.shifts());
}

export function callbacksOf(description: SystemDescription | undefined, context: Context): Callback[] {
  switch (description?.kind) {
    case 'rule':
      return bordersIn(description.turns, context);
    case 'equations':
      return description.parts.flatMap(({ turns }) => bordersIn(turns, context));
    case 'foreign':
      return description.system instanceof OwnKernel
        ? description.system.inputs.flatMap((input) => (isField(input) ? [] : input))
        : [];
    default:
      return [];
  }
}
