import { InputError, type Rate, type System } from '@morula/ecs-core';
import { checkChoice, checkNumber, checkOptions, toModelRate } from '@morula/ecs-core/internal';
import type { ScalarField } from '@morula/spaces';
import { Culture } from '../culture/culture.js';
import { checkScalarField } from '../substrates/check-field.js';
import { Substrate } from '../substrates/substrate.js';
import { explicitSteps } from './explicit.js';
import { implicitSteps } from './implicit.js';
import { wrappedSteps } from './wrapped.js';

/** For `diffuse`. */
export interface DiffusionOptions {
  /** In length² per unit of time. */
  readonly coefficient: number;
  /** The rate of first-order decay. The default is 0. */
  readonly decay?: Rate;
  /** A value at which the outermost voxels are held. Without one nothing flows through the faces. */
  readonly border?: number;
  /**
   * `'implicit'` (LOD, the default) is stable at any step. `'explicit'` (FTCS) cuts a step into parts if it would
   * otherwise make values negative.
   */
  readonly method?: 'implicit' | 'explicit';
}

/**
 * Diffusion with decay. It is first order in time, and keeps values from going negative. It wraps where the field's
 * `borders` are periodic, whatever the agents' space does, and refuses those that give a value or a flux.
 */
export function diffuse(field: ScalarField, options: DiffusionOptions): System {
  checkScalarField('diffuse()', field);
  checkOptions('diffuse()', options, ['coefficient', 'decay', 'border', 'method']);
  const coefficient = checkNumber('The diffusion coefficient', options.coefficient, { min: 0 });
  if (field instanceof Substrate && field.domain instanceof Culture)
    throw new InputError(
      `'${field.name}' is in a well-mixed culture, where nothing diffuses. Use decay() or supply().`,
    );
  const range = field instanceof Substrate ? { min: 0 } : {};
  const border =
    options.border === undefined ? NaN : checkNumber('The value at the border', options.border, range);
  const method = checkChoice('The method of diffusion', options.method ?? 'implicit', [
    'implicit',
    'explicit',
  ]);
  return {
    name: `diffuse ${field.name}`,
    attach(engine) {
      engine.checkOwns('The field of diffuse()', field);
      if (field.borders.some((each) => typeof each === 'object')) {
        throw new InputError(
          `Field '${field.name}' has borders of its own, which diffuse() cannot honor. Solve siteEquations with its laplacian, ` +
            "or leave the borders out and use the option 'border'.",
        );
      }
      const wraps = field.borders.includes('periodic');
      if (wraps && options.border !== undefined)
        throw new InputError(`'${field.name}' wraps, so leave out the option 'border', or let it not wrap.`);
      const decay = toModelRate('The rate of decay', options.decay ?? 0, engine.clock.unit);
      if (method === 'explicit') return explicitSteps(engine, field, coefficient, decay, border);
      return wraps
        ? wrappedSteps(engine, field, coefficient, decay)
        : implicitSteps(engine, field, coefficient, decay, border);
    },
  };
}
