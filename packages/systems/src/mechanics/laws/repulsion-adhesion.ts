import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { type LawKernel, type PairLaw, withKernel } from './pair-law.js';

/** For `repulsionAdhesion`. Adhesion has the unit of repulsion. */
export interface RepulsionAdhesionOptions {
  /** The repulsion at full overlap. With a mobility of 1 it is a speed, as in PhysiCell. */
  readonly repulsion: number;
  readonly adhesion: number;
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
  checkOptions('repulsionAdhesion()', options, ['repulsion', 'adhesion', 'range', 'minDistance']);
  const repulsion = checkNumber('The repulsion', options.repulsion, { min: 0 });
  const adhesion = checkNumber('The adhesion', options.adhesion, { min: 0 });
  const range = checkNumber('The range of adhesion', options.range ?? 1.25, { min: 1 });
  const kernel = { law: 1, a: repulsion, b: adhesion, force, strongest };
  return withKernel(kernel, {
    range,
    minDistance: checkNumber('The least distance', options.minDistance ?? 1e-5, { above: 0 }),
    force: (distance: number, contact: number) => force(kernel, distance, contact, range),
    energy(distance: number, contact: number) {
      const overlap = Math.max(0, 1 - distance / contact);
      const closeness = Math.max(0, 1 - distance / (range * contact));
      return (
        (contact *
          (repulsion * overlap * overlap * overlap - adhesion * range * closeness * closeness * closeness)) /
        3
      );
    },
  });
}
