import type { Context, System } from '@morula/ecs-core';
import { described, descriptionOf, type Engine } from '@morula/ecs-core/internal';

/** A system that is made only once its simulation is known, as one must be that takes times with units. */
export function attached(name: string, make: (engine: Engine) => System): System {
  return { name, attach: (engine, post) => make(engine).attach(engine, post) };
}

type Run = (context: Context) => void;

/** Puts a check that reads no field before a run, on whatever back end. */
export function checked(check: Run, run: Run): Run {
  function both(context: Context): void {
    check(context);
    run(context);
  }
  return described(both, () => {
    const description = descriptionOf(run);
    return description && { ...description, check };
  });
}
