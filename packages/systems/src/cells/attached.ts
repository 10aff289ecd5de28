import type { System } from '@morula/ecs-core';
import type { Engine } from '@morula/ecs-core/extend';

/** A system that is made only once its simulation is known, as one must be that takes times with units. */
export function attached(name: string, make: (engine: Engine) => System): System {
  return { name, attach: (engine, post) => make(engine).attach(engine, post) };
}
