import { InputError, math, type Random } from '@morula/ecs-core';
import { checkFits, checkNumber, refuseUnknown } from '@morula/ecs-core/internal';
import { viewOf } from '../population/traits.js';
import type { Kinetics } from './network.js';

/** Gillespie's direct method, for one set of counts at a time. Fill `values`, call `begin`, and then `wait` and `fire` in turn. */
export class Gillespie {
  readonly values: Float64Array;
  readonly me: never;
  private readonly propensities: Float64Array;
  private readonly functions: (((me: never, inputs: never) => number) | undefined)[];
  readonly inputs: never;
  /** For each reaction, those whose propensity it can change. */
  private readonly affected: readonly (readonly number[])[];
  private readonly species: readonly number[];
  /** By field: a count up to which it is known to fit. */
  private readonly fitting: Float64Array;
  private total = 0.5;

  constructor(private readonly kinetics: Kinetics) {
    const { traits, reactions } = kinetics;
    const fieldsIn = (pairs: readonly number[]): number[] => pairs.filter((_, k) => k % 2 === 0);
    this.values = new Float64Array(traits.length);
    this.fitting = new Float64Array(traits.length);
    this.me = viewOf(traits, this.values, 'in a rate. Let a reaction change it');
    this.inputs = refuseUnknown('input', { math, ...kinetics.inputs }) as never;
    this.propensities = new Float64Array(reactions.length);
    this.functions = reactions.map(({ propensity }) => propensity?.unpack());
    this.affected = reactions.map(({ changes }) =>
      reactions.flatMap(({ needs, propensity }, k) =>
        propensity || fieldsIn(needs).some((field) => fieldsIn(changes).includes(field)) ? k : [],
      ),
    );
    this.species = [
      ...new Set(reactions.flatMap(({ needs, changes }) => [...fieldsIn(needs), ...fieldsIn(changes)])),
    ];
  }

  begin(): void {
    const { values, propensities } = this;
    for (const field of this.species) {
      if (!(Number.isInteger(values[field]) && values[field] >= 0))
        checkNumber(`The count '${this.kinetics.traits[field].name}'`, values[field], {
          min: 0,
          integer: true,
        });
    }
    for (let k = 0; k < propensities.length; k++) propensities[k] = this.propensityOf(k);
  }

  /** The time to the next reaction; Infinity if none can happen. */
  wait(random: Random): number {
    let total = 0;
    for (let k = 0; k < this.propensities.length; k++) total += this.propensities[k];
    if (total === Infinity)
      throw new InputError('The reactions have become infinitely fast. Check their rates.');
    return random.exponential((this.total = total));
  }

  /** Makes that reaction happen. Returns whether it ends a life. */
  fire(random: Random): boolean {
    const { values, propensities, fitting } = this;
    const target = random.uniform() * this.total;
    let chosen = 0;
    for (let sum = propensities[0]; sum <= target && chosen < propensities.length - 1;)
      sum += propensities[++chosen];
    // Rounding may have led past the last one that can happen.
    while (propensities[chosen] === 0) chosen--;
    const { changes, ends } = this.kinetics.reactions[chosen];
    for (let k = 0; k < changes.length; k += 2) {
      const field = changes[k];
      if ((values[field] += changes[k + 1]) <= fitting[field]) continue;
      const { name, layout } = this.kinetics.traits[field];
      checkFits(name, layout.type === 'f64' ? { type: 'i53' } : layout, values[field]);
      fitting[field] = values[field];
    }
    const affected = this.affected[chosen];
    for (let k = 0; k < affected.length; k++) propensities[affected[k]] = this.propensityOf(affected[k]);
    return ends;
  }

  private propensityOf(reaction: number): number {
    const { needs, constant } = this.kinetics.reactions[reaction];
    let propensity = constant;
    for (let k = 0; k < needs.length; k += 2) {
      const count = this.values[needs[k]];
      if (count < needs[k + 1]) return 0;
      for (let taken = 0; taken < needs[k + 1]; taken++) propensity *= count - taken;
    }
    const own = this.functions[reaction];
    if (own === undefined) return propensity;
    const given = own(this.me, this.inputs);
    return typeof given === 'number' && given >= 0 && given < Infinity
      ? given
      : checkNumber(`The propensity of reaction ${reaction + 1}`, given, { min: 0 });
  }
}
