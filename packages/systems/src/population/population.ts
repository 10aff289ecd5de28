import type { Agent, Agents, Component } from '@morula/ecs-core';
import {
  checkFunction,
  checkNumber,
  checkOptions,
  declared,
  definitionOf,
  type Part,
} from '@morula/ecs-core/internal';
import type { Lifetime } from '../cycle/lifetime.js';
import type { BroodOptions, CellValues, LifeContext } from './brood.js';
import { Census, type CensusOptions } from './census.js';
import type { Control } from './controls/control.js';
import { direct } from './controls/direct.js';
import { govern } from './govern.js';
import { Herd } from './herd.js';
import { Life } from './life.js';
import type { LifeCourse } from './lives/course.js';
import { Sample } from './sample.js';

/** For `population`. */
export interface PopulationOptions<C extends Component> extends BroodOptions<C>, CensusOptions {
  /** The distribution of the lifetime; a function that draws one; or `lifeByEquations`, `lifeByReactions` or `lifeByCode`. */
  readonly life: Lifetime | ((me: CellValues<C>, context: LifeContext) => number) | LifeCourse<C>;
  /** The default is `direct()`. */
  readonly control?: Control;
  /** A run stops, with the reason `'limit'`, once there are more cells. The default is 2 million. */
  readonly maxCells?: number;
  /** Called once at the end of each life, when its daughters are decided and not yet born. */
  readonly onEnd?: (
    cell: Agent<C | typeof Life>,
    context: LifeContext & { readonly daughters: number },
  ) => void;
  /** Called for a cell that the control is about to cull. */
  readonly onCull?: (cell: Agent<C | typeof Life>, context: LifeContext) => void;
}

/** Cells that live in continuous time, with the estimates of the population that they stand for. */
export interface Population<C extends Component = never> extends Census {
  /** Spawn the founders here. Whenever your code can look, their fields are of the present time. */
  readonly cells: Agents<C | typeof Life>;
}

/**
 * The agents that have a component, as cells that never interact: each lives, and then divides or dies. A control keeps
 * their number small. Make it with `sim.add`. It needs no ticks and no schedule.
 */
export function population<C extends Component>(
  cell: C,
  options: PopulationOptions<NoInfer<C>>,
): Part<Population<C>> {
  const name = `population of ${definitionOf(cell).name}`;
  checkOptions('A population', options, [
    'life',
    'offspring',
    'inherit',
    'control',
    'saveAt',
    'maxCells',
    'onEnd',
    'onCull',
  ]);
  for (const hook of ['onEnd', 'onCull'] as const)
    if (options[hook] !== undefined) checkFunction(`The hook ${hook}`, options[hook]);
  const maxCells = checkNumber('The option maxCells', options.maxCells ?? 2_000_000, { min: 1 });
  const limit = {
    reason: 'limit',
    note: `The ${name} has more than ${maxCells} cells. Follow it with strict() or lax() control, thin it faster, or raise maxCells.`,
  } as const;
  return declared(`the ${name}`, (engine) => {
    engine.require([cell], Life);
    const sample = new Sample(engine, name, [cell]);
    const herd = new Herd(sample, govern(sample, options.control ?? direct()), cell, options as never);
    engine.processes.push(herd);
    engine.halts.push(() => (sample.size > maxCells ? limit : undefined));
    return Object.assign(new Census(sample, options), { cells: engine.sim.agents(cell, Life) as never });
  });
}
