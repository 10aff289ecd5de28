import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import type { Space } from '@morula/spaces';

export function checkContinuous(owner: string, space: Space): void {
  if (!space?.axes)
    throw new InputError(`${owner} takes a continuous space, made by sim.add(), and not ${show(space)}.`);
}
