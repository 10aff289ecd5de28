import {
  type Context,
  type Field,
  InputError,
  type Inputs,
  type Rate,
  rule,
  type System,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, toModelRate, described, descriptionOf } from '@morula/ecs-core/internal';
import { Position, type ScalarField } from '@morula/spaces';
import { checkRealField, checkScalarField } from '../substrates/check-field.js';
import { Substrate } from '../substrates/substrate.js';
import { attached } from './attached.js';
import { Cell, type Only } from './cell.js';

const SIMULTANEOUS = { order: 'simultaneous' } as const;

/** Cells die at random: with chance 1 - exp(-rate dt) in a step. */
export function die(options: Only & { readonly rate: Rate }): System {
  checkOptions('die()', options, ['rate', 'only']);
  const { only = [] } = options;
  const death = rule(
    'die',
    [Cell, ...only],
    SIMULTANEOUS,
    (me, { rate, dt, random, math }: Inputs<{ rate: number }>) => {
      if (!me.dead && random.chance(-math.expm1(-rate * dt))) me.dead = true;
    },
  );
  return attached('die', ({ clock }) =>
    death({ rate: toModelRate('The rate of death', options.rate, clock.unit) }),
  );
}

/** Cells die for certain where the value around them is less than `below`. A living cell with no place in the field is refused. */
export function starve(nutrient: ScalarField, options: Only & { readonly below: number }): System {
  checkScalarField('starve()', nutrient);
  checkOptions('starve()', options, ['below', 'only']);
  const { only = [] } = options;
  const inputs = { field: nutrient, below: checkNumber('The level of starvation', options.below) };
  return {
    name: 'starve',
    attach(engine, post) {
      engine.checkOwns('The field of starve()', nutrient);
      const place = nutrient instanceof Substrate ? nutrient.domain.terms : [Position];
      const terms = [Cell, ...place, ...only] as const;
      const [cells, placed] = [engine.query([Cell, ...only]), engine.query(terms)];
      const run = rule('starve', terms, SIMULTANEOUS, (me, { field, below }: typeof inputs) => {
        if (!me.dead && field.at(me as never) < below) me.dead = true;
      })(inputs).attach(engine, post);

      function refuseStrays(): void {
        const slots = cells.slots().view;
        const { dead } = engine.sim.columns(Cell);
        for (let k = 0; k < cells.size; k++) {
          if (dead[slots[k]] === 1 || placed.contains(slots[k])) continue;
          throw new InputError(
            `Cell ${engine.store.slots.ids.view[slots[k]]} has no place in '${nutrient.name}', so it cannot starve there. ` +
              "Give it one, or leave it out with the option 'only'.",
          );
        }
      }

      function starveAll(context: Context): void {
        if (placed.size < cells.size) refuseStrays();
        run(context);
      }

      return described(starveAll, () => (placed.size < cells.size ? undefined : descriptionOf(run)));
    },
  };
}

/** For `poison`. The dose and `ec50` have one unit. */
export interface PoisonOptions extends Only {
  /** The field that holds the concentration inside each cell. */
  readonly dose: Field<number, Float64Array>;
  /** The hazard at a very high dose. */
  readonly maxRate: Rate;
  /** The dose at which the hazard is half of that. */
  readonly ec50: number;
  /** How steeply it rises. The default is 1. */
  readonly hill?: number;
}

/** Cells die with the hazard maxRate cⁿ / (ec50ⁿ + cⁿ), where c is their dose and n the Hill coefficient. */
export function poison(options: PoisonOptions): System {
  checkOptions('poison()', options, ['dose', 'maxRate', 'ec50', 'hill', 'only']);
  const { dose, only = [] } = options;
  checkRealField('The dose of poison()', dose);
  const ec50 = checkNumber('The ec50', options.ec50, { above: 0 });
  const hill = checkNumber('The Hill coefficient', options.hill ?? 1, { above: 0 });
  type Toxin = { name: string; maxRate: number; ec50: number; hill: number };
  return attached('poison', (engine) => {
    return rule('poison', [Cell, dose.owner, ...only], SIMULTANEOUS, (me, inputs: Inputs<Toxin>) => {
      const { name, maxRate, dt, random, math } = inputs;
      const level = (me as unknown as Record<string, number>)[name];
      if (me.dead || level === 0) return;
      if (!(level > 0)) throw new RangeError(`A dose cannot be ${level}. Check what sets '${name}'.`);
      const odds = inputs.hill === 1 ? inputs.ec50 / level : math.pow(inputs.ec50 / level, inputs.hill);
      if (random.chance(-math.expm1((-maxRate * dt) / (1 + odds)))) me.dead = true;
    })({
      name: dose.name,
      maxRate: toModelRate('The maxRate of a poison', options.maxRate, engine.clock.unit),
      ec50,
      hill,
    });
  });
}

/** Removes dead cells from the simulation: at once, or each at random at a rate. */
export function removeDead(options: Only & { readonly rate?: Rate } = {}): System {
  checkOptions('removeDead()', options, ['rate', 'only']);
  const { only = [] } = options;
  const removal = rule(
    'remove dead',
    [Cell, ...only],
    SIMULTANEOUS,
    (me, { rate, dt, random, math }: Inputs<{ rate: number }>) => {
      if (me.dead && (rate === Infinity || random.chance(-math.expm1(-rate * dt)))) me.remove();
    },
  );
  return attached('remove dead', ({ clock }) =>
    removal({
      rate:
        options.rate === undefined ? Infinity : toModelRate('The rate of removal', options.rate, clock.unit),
    }),
  );
}
