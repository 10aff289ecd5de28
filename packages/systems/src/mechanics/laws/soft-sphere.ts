import { type Field, math } from '@morula/ecs-core';
import { checkNumber, checkOptions, shareable, slotForms } from '@morula/ecs-core/internal';
import { type AgentType, type PairLaw, TINY_DISTANCE } from './pair-law.js';
import { Strengths } from './strengths.js';

/** For `softSphere`. */
export interface SoftSphereOptions {
  /** One for all pairs, or a symmetric matrix with a row for each type. */
  readonly strength: number | readonly (readonly number[])[];
  /** With a matrix: the field of the agents' types, which are labels, flags (false first), or whole numbers from 0. */
  readonly type?: Field<AgentType>;
  /** How far attraction reaches, as a multiple of the sum of the radii: at least 1. The default is 2. */
  readonly range?: number;
}

class SoftSphereLaw implements PairLaw {
  constructor(
    readonly range: number,
    private readonly strengths: Strengths,
    readonly type: Field<AgentType> | undefined,
  ) {}

  force(distance: number, contact: number, type: AgentType = 0, otherType: AgentType = 0): number {
    // On one spot it would be infinite.
    if (distance <= TINY_DISTANCE) return 0;
    const ratio = contact / distance;
    return this.strengths.of(type, otherType) * (ratio - 1) * (this.range * ratio - 1);
  }

  energy(distance: number, contact: number, type: AgentType = 0, otherType: AgentType = 0): number {
    if (distance === 0) return Infinity;
    const { range } = this;
    const ratio = (range * contact) / distance;
    const area = contact * (ratio - 1 - (1 + range) * math.log(ratio)) + range * contact - distance;
    return this.strengths.of(type, otherType) * area;
  }
}

shareable(SoftSphereLaw, import.meta.url);
slotForms(SoftSphereLaw, {
  force(b, self, args) {
    const given = args.map((arg) => b.simple(arg));
    return given.every((arg) => arg !== undefined) ? b.call('number', self, 'force', ...given) : undefined;
  },
});

/** With C the sum of the radii: strength × (C/d - 1)(range C/d - 1), which repels below C and attracts beyond it. */
export function softSphere(options: SoftSphereOptions): PairLaw {
  checkOptions('softSphere()', options, ['strength', 'type', 'range']);
  const { strength, type } = options;
  const range = checkNumber('The range of soft spheres', options.range ?? 2, { min: 1 });
  return Object.freeze(new SoftSphereLaw(range, new Strengths('soft spheres', strength, type), type));
}
