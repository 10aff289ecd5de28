// What a simulation is made of.
import { type Component, InputError, type Model, model, type Simulation } from '@morula/ecs-core';
import { engineOf, type Kind, suggest } from '@morula/ecs-core/internal';
import type { Layer as LayerOf, ScalarField as FieldOf } from '@morula/spaces';
import { type ContinuousSpace, type DiscreteSpace, Layer, ScalarField } from '@morula/spaces/internal';

/** A model, or just a function like its `setup`. */
export type Subject<Parts = unknown> = Model<never, Parts> | Model | ((sim: Simulation) => Parts);

export function modelOf(subject: Subject): Model {
  if (typeof subject === 'function') return model({ setup: subject }) as Model;
  if (typeof subject?.setup === 'function' && subject.params) return subject as Model;
  throw new InputError('Give a model, or a function that sets a simulation up as a model does.');
}

export const siteValuesOf = ({ added }: Simulation): (FieldOf | LayerOf)[] =>
  added.filter((part) => part instanceof ScalarField || part instanceof Layer);

/** The first space of a class, or the first that agents of some kind belong to. */
export function spaceOf<S extends ContinuousSpace | DiscreteSpace>(
  sim: Simulation,
  type: { readonly prototype: S } & Function,
  kind?: Kind,
): S | undefined {
  const spaces = sim.added.filter((part): part is S => part instanceof type);
  return spaces.find(({ terms }) => !kind || engineOf(sim).query(terms).filter.matches(kind.components));
}

/** With all that the simulation adds to them. Names are parted by spaces. */
export function kindOf(sim: Simulation, components: string | readonly Component[]): Kind {
  const { catalog } = engineOf(sim).store;
  if (typeof components !== 'string')
    return catalog.kindOf(components.map((component) => catalog.declare(component)));
  const declared = components
    .split(' ')
    .filter(Boolean)
    .map((name) => {
      if (catalog.declared.has(name)) return catalog.declared.get(name)!;
      throw new InputError(`The model has no component '${name}'. ${suggest(name, catalog.declared.keys())}`);
    });
  return catalog.kindOf(declared);
}
