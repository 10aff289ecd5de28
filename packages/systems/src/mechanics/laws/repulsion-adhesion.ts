import type { Field } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { type AgentType, type LawKernel, type PairLaw, withKernel } from './pair-law.js';
import { Strengths } from './strengths.js';

/** For `repulsionAdhesion`. Adhesion has the unit of repulsion. */
export interface RepulsionAdhesionOptions {
  /** The repulsion at full overlap. With a mobility of 1 it is a speed, as in PhysiCell. */
  readonly repulsion: number;
  /** One for all pairs, or a symmetric matrix with a row for each type. A matrix has no SIMD kernel, and uses one thread. */
  readonly adhesion: number | readonly (readonly number[])[];
  /** With a matrix: the field of the agents' types, which are labels, flags (false first), or whole numbers from 0. */
  readonly type?: Field<AgentType>;
  /** How far adhesion reaches, as a multiple of the sum of the radii: at least 1. The default is 1.25. */
  readonly range?: number;
  /** A smaller distance counts as this one. The default, 1e-5, suits micrometers. */
  readonly minDistance?: number;
}

const force: LawKernel['force'] = ({ a: repulsion, b: adhesion }, distance, contact, range) => {
  const overlap = Math.max(0, 1 - distance / contact);
  const closeness = Math.max(0, 1 - distance / (range * contact));
  return repulsion * overlap * overlap - adhesion * closeness * closeness;
};
const strongest: LawKernel['strongest'] = ({ a: repulsion, b: adhesion }) => Math.max(repulsion, adhesion);

/** PhysiCell's law: repulsion max(0, 1 - d/C)² - adhesion max(0, 1 - d/(range C))², with C the sum of the radii. */
export function repulsionAdhesion(options: RepulsionAdhesionOptions): PairLaw {
  checkOptions('repulsionAdhesion()', options, ['repulsion', 'adhesion', 'type', 'range', 'minDistance']);
  const { adhesion, type } = options;
  const repulsion = checkNumber('The repulsion', options.repulsion, { min: 0 });
  if (!Array.isArray(adhesion)) checkNumber('The adhesion', adhesion, { min: 0 });
  const adhesions = new Strengths('adhesion', adhesion, type);
  const range = checkNumber('The range of adhesion', options.range ?? 1.25, { min: 1 });
  const kernel = { law: 1, a: repulsion, b: typeof adhesion === 'number' ? adhesion : NaN, force, strongest };
  const pair = { ...kernel };
  const law: PairLaw = {
    range,
    type,
    minDistance: checkNumber('The least distance', options.minDistance ?? 1e-5, { above: 0 }),
    force(distance, contact, own, other) {
      pair.b = adhesions.of(own, other);
      return force(pair, distance, contact, range);
    },
    energy(distance, contact, own, other) {
      const overlap = Math.max(0, 1 - distance / contact);
      const closeness = Math.max(0, 1 - distance / (range * contact));
      const attraction = adhesions.of(own, other) * range * closeness * closeness * closeness;
      return (contact * (repulsion * overlap * overlap * overlap - attraction)) / 3;
    },
  };
  return type ? Object.freeze(law) : withKernel(kernel, law);
}
