import { type Field, InputError, math, type Rate, type System } from '@morula/ecs-core';
import {
  checkChoice,
  checkNumber,
  checkOptions,
  Field as FieldClass,
  toModelRate,
} from '@morula/ecs-core/internal';
import type { ScalarField } from '@morula/spaces';
import type { Only } from '../cells/cell.js';
import { checkRealField, checkScalarField } from './check-field.js';

/** For `decay`. A bare rate is per unit of the model's time. */
export interface DecayOptions extends Only {
  /** dC/dt is -rate C, -rate C² or -rate C / (halfSaturation + C). The default is `'first-order'`. */
  readonly kinetics?: 'first-order' | 'second-order' | 'michaelis-menten';
  readonly rate: Rate;
  readonly halfSaturation?: number;
}

/** The positive root of x + loss x / (half + x) = value, in the form that loses no digits. */
function saturated(value: number, loss: number, half: number): number {
  const b = value - half - loss;
  const root = Math.sqrt(b * b + 4 * half * value);
  return b >= 0 ? (b + root) / 2 : (2 * half * value) / (root - b);
}

/**
 * Decay in each voxel of a field, or of a concentration inside each cell, living or dead. The first two kinetics are solved exactly,
 * and Michaelis-Menten by backward Euler.
 */
export function decay(target: ScalarField | Field<number, Float64Array>, options: DecayOptions): System {
  checkOptions('decay()', options, ['kinetics', 'rate', 'halfSaturation', 'only']);
  const { only = [] } = options;
  if (target instanceof FieldClass) checkRealField('What decays inside cells', target);
  else if (options.only) throw new InputError("The option 'only' of decay() is for a field of agents.");
  else checkScalarField('decay()', target);
  const kinetics = checkChoice('The kinetics of decay', options.kinetics ?? 'first-order', [
    'first-order',
    'second-order',
    'michaelis-menten',
  ]);
  if (kinetics !== 'michaelis-menten' && options.halfSaturation !== undefined) {
    throw new InputError(
      "A halfSaturation belongs to the kinetics 'michaelis-menten'. Name those, or leave it out.",
    );
  }
  const half =
    kinetics === 'michaelis-menten'
      ? checkNumber('The halfSaturation of decay', options.halfSaturation, { above: 0 })
      : 0;
  const name = `decay ${target.name}`;
  let lastLoss = 0;
  let kept = 1;

  /** @param loss rate × dt */
  function after(value: number, loss: number): number {
    if (!(value >= 0 && value < Infinity))
      checkNumber(`A concentration of '${target.name}'`, value, { min: 0 });
    if (loss === 0) return value;
    if (kinetics === 'second-order') return value / (1 + loss * value);
    if (kinetics === 'michaelis-menten') return Math.min(value, saturated(value, loss, half));
    if (loss !== lastLoss) kept = math.exp(-(lastLoss = loss));
    return value * kept;
  }

  return {
    name,
    attach(engine, post) {
      const rate = toModelRate('The rate of decay', options.rate, engine.clock.unit);
      if (!(target instanceof FieldClass)) {
        engine.checkOwns('The field of decay()', target);
        return ({ dt }) => {
          for (let k = 0, { values } = target; k < values.length; k++)
            values[k] = after(values[k], rate * dt);
        };
      }
      const [levels, members, spans] = [
        engine.column(target),
        engine.query([target.owner, ...only]),
        post.ownIntervals(),
      ];
      return ({ dt }) => {
        const slots = members.slots().view;
        for (let k = 0, count = members.size, values = levels.view; k < count; k++) {
          const span = spans ? spans.view[slots[k]] : dt;
          if (span > 0) values[slots[k]] = after(values[slots[k]], rate * span);
        }
      };
    },
  };
}
