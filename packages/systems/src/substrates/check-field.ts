import { InputError } from '@morula/ecs-core';
import { Field, show } from '@morula/ecs-core/internal';
import { Layer, ScalarField } from '@morula/spaces/internal';

export function checkScalarField(owner: string, field: unknown): void {
  if (field instanceof ScalarField) return;
  const remedy = field instanceof Layer ? ' On a square grid, use a substrate in place of the layer.' : '';
  throw new InputError(
    `${owner} takes a field or a substrate, made by sim.add(), and not ${show(field)}.${remedy}`,
  );
}

/** Refuses by name what is no field of agents that holds real numbers. */
export function checkRealField(what: string, field: unknown): void {
  if (field instanceof Field && field.layout.type === 'f64') return;
  const given = field instanceof Field ? `'${field.name}', of type ${field.layout.type}` : show(field);
  throw new InputError(`${what} must be a component's field of type f64, but is ${given}.`);
}
