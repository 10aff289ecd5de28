import type { Agent } from '../agents/agent.js';
import { type Component, Field } from '../components/component.js';
import { checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { COMMON, type Invariant, invariantOf, type InvariantOptions } from './invariant.js';

export function references(
  field: Field<Agent | null>,
  options: InvariantOptions & {
    readonly required?: boolean;
    readonly mutual?: boolean;
    readonly to?: Component;
  } = {},
): Invariant {
  checkOptions('references()', options, ['required', 'mutual', 'to', ...COMMON]);
  if (!(field instanceof Field) || field.layout.type !== 'ref')
    throw new InputError(`references() takes a field of type ref(), and not ${show(field)}.`);
  const { required, mutual, to } = options;
  const targetOf = (agent: Agent): Agent | null => Reflect.get(agent, field.name) as Agent | null;
  return invariantOf(options.name ?? `${field.name} is a valid reference`, options, (engine) => {
    function faultOf(agent: Agent, stored: number): string | undefined {
      const target = targetOf(agent);
      if (!target && stored > 0) return `agent ${stored}, which has been removed`;
      if (!target) return required ? 'null' : undefined;
      if (to && !engine.query([to]).contains(target.slot))
        return `agent ${target.id}, which is of another type`;
      if (mutual && !(target.has(field.owner) && targetOf(target) === agent))
        return `agent ${target.id}, which does not refer back`;
      return undefined;
    }
    return () => {
      for (const agent of engine.sim.agents(field.owner)) {
        // A reference to the dead reads null, but its column still has their id.
        const stored = (engine.columnOf(field).cells as Float64Array)[2 * agent.slot];
        const fault = faultOf(agent, stored);
        if (fault)
          return {
            problem: `${field.name} of agent ${agent.id} is ${fault}.`,
            agents: stored > 0 ? [agent.id, stored] : [agent.id],
          };
      }
      return undefined;
    };
  });
}
