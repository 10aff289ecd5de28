import { type Agent, type Component, InputError, math, type System, type Term } from '@morula/ecs-core';
import { checkFunction, checkOptions, declared, type Part } from '@morula/ecs-core/internal';
import type { Members } from '@morula/spaces/internal';
import { Census, type CensusOptions } from './census.js';
import type { Control } from './controls/control.js';
import { govern } from './govern.js';
import { Sample } from './sample.js';

/** For `subsample`. */
export interface SubsampleOptions<C extends Component> extends CensusOptions {
  /** `strict(…)` or `thinning(…)`. */
  readonly control: Control;
  /** Called for an agent that is about to be culled. */
  readonly onCull?: (agent: Agent<C>) => void;
  /** Called for a copy that `strict` has made. An agent's events are not copied, so schedule them here. */
  readonly onCopy?: (copy: Agent<C>, original: Agent<C>) => void;
}

/** The system that holds a sample's size in a model with ticks, with the estimates of the whole population. */
export type Subsample = System & Census;

/**
 * Control of the agents that have these components, in a model with ticks. Make it with `sim.add`, and schedule it after
 * the births and deaths. The estimates hold only if agents do not interact, as they do through crowding or shared food.
 */
export function subsample<const T extends Term | readonly Term[]>(
  members: T,
  options: SubsampleOptions<Members<T>>,
): Part<Subsample> {
  checkOptions('subsample()', options, ['control', 'saveAt', 'onCull', 'onCopy']);
  const { control, onCull, onCopy } = options;
  if (onCull !== undefined) checkFunction('The hook onCull', onCull);
  if (onCopy !== undefined) checkFunction('The hook onCopy', onCopy);
  if (control?.ticks === false)
    throw new InputError(
      `${control.name}() needs a population(). A model with ticks takes strict() or thinning().`,
    );
  return declared('a subsample', (engine) => {
    engine.clock.checkTicks('subsample()');
    const terms = [members].flat() as Term[];
    const sample = new Sample(engine, `sample of ${engine.query(terms).filter.name}`, terms);
    const regime = govern(sample, control);
    // Here the hazard is booked as it is applied, step by step.
    const rate = sample.books.thinning;
    sample.setThinning(0);
    if (onCull) sample.beforeCull = (slot) => onCull(engine.sim.agentInSlot(slot) as never);
    sample.copy = (slot) => {
      if (!onCopy && engine.events.countOf(slot) > 0)
        throw new InputError(
          "A copy would lack its original's pending events. Schedule them in the hook onCopy, or give strict() the option { copy: false }.",
        );
      const copy = engine.store.births.copyAt(slot);
      onCopy?.(engine.sim.agentInSlot(copy) as never, engine.sim.agentInSlot(slot) as never);
    };
    const system: System = {
      name: control.name,
      attach(owner) {
        owner.checkOwns('A subsample', { engine });
        return ({ dt, random }) => {
          const chance = -math.expm1(-rate * dt);
          sample.books.cuts += rate * dt;
          if (chance > 0)
            for (const slot of sample.list())
              if (random.chance(chance) && sample.members.contains(slot)) sample.cull(slot);
          regime.balance?.(random);
        };
      },
    };
    return Object.assign(new Census(sample, options, true), system);
  });
}
