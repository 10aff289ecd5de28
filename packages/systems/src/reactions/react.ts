import { type Component, InputError, type System } from '@morula/ecs-core';
import { checkOptions } from '@morula/ecs-core/internal';
import type { Only } from '../cells/cell.js';
import { Traits } from '../population/traits.js';
import { Gillespie } from './gillespie.js';
import { ReactionNetwork } from './network.js';

const MAX_REACTIONS = 100_000_000;

/** Runs a network inside each agent that has its component, exactly, whatever the length of a step. */
export function react<C extends Component, I>(network: ReactionNetwork<C, I>, options: Only = {}): System {
  if (!(network instanceof ReactionNetwork))
    throw new InputError('react() takes a network, made by reactions().');
  checkOptions('react()', options, ['only']);
  return {
    name: 'react',
    attach(engine, post) {
      const traits = new Traits(engine, network.component);
      const kinetics = network.kineticsFor(traits.list, engine.clock.unit);
      if (kinetics.reactions.some(({ ends }) => ends))
        throw new InputError(
          "A reaction that 'ends' a life needs a population. Here, let it set a count that a rule acts on.",
        );
      const gillespie = new Gillespie(kinetics);
      const members = engine.query([network.component, ...(options.only ?? [])]);
      const spans = post.ownIntervals();

      function run(slot: number, span: number): void {
        const random = post.randomFor((post.agent = engine.store.slots.ids.view[slot]));
        traits.read(slot, gillespie.values);
        gillespie.begin();
        for (
          let count = 0, elapsed = gillespie.wait(random);
          elapsed < span;
          elapsed += gillespie.wait(random)
        ) {
          if (++count > MAX_REACTIONS)
            throw new InputError(
              `It has had ${MAX_REACTIONS} reactions in one step. Check the rates, or use equations for such large counts.`,
            );
          gillespie.fire(random);
        }
        traits.write(slot, gillespie.values);
      }

      return ({ dt }) =>
        engine.readOnly('in the rate of a reaction', () => {
          const slots = members.slots();
          for (let k = 0, count = members.size; k < count; k++) {
            const span = spans ? spans.view[slots.view[k]] : dt;
            if (span > 0) run(slots.view[k], span);
          }
        });
    },
  };
}
