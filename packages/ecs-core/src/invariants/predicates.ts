import type { Agent } from '../agents/agent.js';
import type { Component } from '../components/component.js';
import { checkFunction, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { AgentCollection } from '../sets/collection.js';
import { type Invariant, invariantOf, type InvariantOptions } from './invariant.js';

function answerOf(answer: unknown): boolean {
  if (typeof answer === 'boolean') return answer;
  throw new InputError(`It must give true or false, but gave ${show(answer)}.`);
}

export function holds(
  name: string,
  test: () => boolean,
  options: Pick<InvariantOptions, 'after'> = {},
): Invariant {
  checkFunction(`The test of '${name}'`, test);
  checkOptions('holds()', options, ['after']);
  return invariantOf(
    name,
    options,
    () => () => (answerOf(test()) ? undefined : { problem: 'its test is false.' }),
  );
}

export function each<C extends Component>(
  name: string,
  agents: AgentCollection<C>,
  test: (agent: Agent<C>) => boolean,
  options: Pick<InvariantOptions, 'after'> = {},
): Invariant {
  if (typeof agents?.select !== 'function')
    throw new InputError(
      `each() takes a name, then some agents such as sim.agents(Cell), and not ${show(agents)}.`,
    );
  checkFunction(`The test of '${name}'`, test);
  checkOptions('each()', options, ['after']);
  return invariantOf(name, options, () => () => {
    const failing = [...agents].filter((agent) => !answerOf(test(agent))).map(({ id }) => id);
    return failing.length > 0
      ? { problem: `its test is false for agent ${failing[0]}.`, agents: failing }
      : undefined;
  });
}
