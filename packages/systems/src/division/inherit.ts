import { type Agent, type Component, InputError, type Term } from '@morula/ecs-core';
import { type Engine, isComponent, type Post } from '@morula/ecs-core/internal';
import { Brood } from '../population/brood.js';
import { decode, encode, type Trait } from '../population/traits.js';

type Values = Record<string, unknown>;

/** Sets, in the values of the two daughters, the fields that they do not copy. */
export type Bequeath = (mother: Agent, first: Values, second: Values) => void;

/** The components whose fields `divide` sets itself. */
const OWN = ['Cell', 'Cycle', 'Division', 'Position'];

function traitsOf(engine: Engine, component: Component): Trait[] {
  const { columns, definition } = engine.store.catalog.declare(component);
  if (OWN.includes(definition.name)) return [];
  return columns
    .filter(({ layout }) => !['vec', 'ref', 'data'].includes(layout.type))
    .map(({ name, layout }) => ({ name, layout }));
}

/** @param terms those of the domain, whose fields `inherit` can name */
export function bequeather(engine: Engine, terms: readonly Term[], inherit: Values, post: Post): Bequeath {
  if (typeof inherit === 'object' && inherit !== null && 'volume' in inherit)
    throw new InputError(
      "The option 'volume' of divide() says how that is shared. Leave it out of 'inherit'.",
    );
  const traits = terms.filter(isComponent).flatMap((component) => traitsOf(engine, component));
  const brood = new Brood(traits, { inherit });
  const changed = traits.flatMap(({ name }, k) => ((inherit[name] ?? 'copy') === 'copy' ? [] : k));
  return (mother, ...daughters) => {
    traits.forEach((trait, k) => {
      const value: unknown = Reflect.get(mother, trait.name);
      brood.mother[k] = typeof value === 'number' ? value : encode(trait, value);
    });
    // The mother's own stream gives the direction, with which the shares must not go together.
    brood.make(engine.clock.time, 0, post.stream);
    daughters.forEach((values, n) => {
      for (const k of changed) values[traits[k].name] = decode(traits[k], brood.daughters[n][k]);
    });
  };
}
