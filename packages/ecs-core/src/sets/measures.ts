import type { Agent } from '../agents/agent.js';
import type { Handle } from '../agents/handle.js';
import type { Store } from '../agents/store.js';
import { type Component, Field } from '../components/component.js';
import { show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';

/** A number for each agent: a field or a function. True counts as 1. */
export type Measure<C extends Component> = Field<number | boolean> | ((agent: Agent<C>) => number | boolean);

/** What to sort by. Text goes by its code units, which are the same in every language. */
export type Key<C extends Component> =
  Field<number | boolean | string> | ((agent: Agent<C>) => number | boolean | string);

export function checkField(field: unknown): Field {
  if (field instanceof Field) return field;
  throw new InputError(`Expected a field, such as Sheep.energy, but got ${show(field)}.`);
}

/** Every label counts as true, so a field of labels would let all agents pass. */
export function checkTest(test: unknown): unknown {
  if (!(test instanceof Field) || test.layout.type !== 'enum') return test;
  throw new InputError(
    `'${test.name}' holds labels, so it is no test. Use a function, such as (me) => me.${test.name} === ${show(test.layout.labels[0])}.`,
  );
}

/** A field or a function, as a function. A field throws for an agent that lacks its component. */
export function readerOf(store: Store, source: unknown): (handle: Handle) => unknown {
  if (typeof source === 'function') return source as (handle: Handle) => unknown;
  if (!(source instanceof Field)) {
    throw new InputError(`Expected a field, such as Sheep.energy, or a function, but got ${show(source)}.`);
  }
  const owner = store.catalog.declare(source.owner);
  return (handle) => {
    const kind = handle.$view.kind!;
    if (kind.has(owner)) return store.read(handle, source.name);
    throw new InputError(
      `Agent ${handle.$id} (${kind.name}) has no '${source.name}' of ${owner.definition.name}. Select those that do.`,
    );
  };
}

export function toNumber(value: unknown, id: number): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  throw new InputError(`A measure must give a number, but gave ${show(value)} for agent ${id}.`);
}

export function refuseRank(id: number): never {
  throw new InputError(`The measure of agent ${id} is NaN, which has no rank.`);
}
