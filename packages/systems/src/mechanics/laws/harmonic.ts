import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { type LawKernel, type PairLaw, withKernel } from './pair-law.js';

const force: LawKernel['force'] = ({ a: stiffness }, distance, contact) => stiffness * (contact - distance);
const strongest: LawKernel['strongest'] = ({ a: stiffness }, agents) =>
  stiffness * 2 * agents.largestRadius();

/** Overlapping spheres repel with stiffness × overlap. */
export function harmonic(options: { readonly stiffness: number }): PairLaw {
  checkOptions('harmonic()', options, ['stiffness']);
  const stiffness = checkNumber('The stiffness', options.stiffness, { min: 0 });
  const kernel = { law: 0, a: stiffness, b: 0, force, strongest };
  return withKernel(kernel, {
    range: 1,
    force: (distance: number, contact: number) => force(kernel, distance, contact, 1),
    energy: (distance: number, contact: number) =>
      (stiffness * (contact - distance) * (contact - distance)) / 2,
  });
}
