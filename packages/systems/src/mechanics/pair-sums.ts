import { InputError } from '@morula/ecs-core';
import type { NeighborList } from '@morula/spaces';
import { periodOf, SlotOrder } from '@morula/spaces/internal';
import { kernelModule } from '../kernels.generated.js';
import { Force } from './force.js';
import type { LawKernel } from './laws/pair-law.js';

/** These must match the kernel: the scratch of each thread, and where the law's two lie among the constants. */
const SCRATCH_BYTES = 16384;
const LAW_AT = 12;
/** 2^51: the units that a pair's force must stay below. */
const MOST_UNITS = 2_251_799_813_685_248;
/** So a sum of 64 bits holds this many forces for certain. */
const SAFE_PARTNERS = 4095;
/** In a unit this many times larger, it holds those of all the agents that there can be. */
const COARSENESS = 1 << 20;
/** Within these limits neither the unit nor its inverse overflows. */
const WEAKEST = 1e-280;
const STRONGEST = 1e300;

/** The least power of two in which a force is safely below `MOST_UNITS`. */
function unitFor(force: number): number {
  if (!(force < STRONGEST))
    throw new InputError('The forces of the pair law are too large to compute with. Check their units.');
  const least = force > 0 ? Math.max(force, WEAKEST) * (1 + 1e-9) : 1;
  let power = 1;
  while (power < least) power *= 2;
  while (power / 2 >= least) power /= 2;
  return power / MOST_UNITS;
}

/** The kernel's `constants`, up to those of the law. */
function constantsOf({ space, range }: NeighborList, minDistance: number): number[] {
  const periods = [0, 1, 2, 2].map((k) => periodOf(space.axes[k]));
  const inverses = periods.map((period) => (period > 0 ? 1 / period : 0));
  const seamless = 0.49 * Math.min(...periods.map((period) => period || Infinity));
  return [...periods, ...inverses, seamless * seamless, range, minDistance, 3 * MOST_UNITS];
}

/**
 * Gives a function that adds a law's forces to the agents of a list, whose pairs must be up to date. It returns false
 * if it has left out some, of agents on one spot. Each force is rounded to within 2^-51 of the strongest possible.
 */
export function pairSums(neighbors: NeighborList, kernel: LawKernel, minDistance: number): () => boolean {
  const { space, engine, range, points, places, pairs } = neighbors;
  const kernels = engine.kernels.load(kernelModule);
  const order = SlotOrder.of(space);
  const [fx, fy, fz] = [Force.fx, Force.fy, Force.fz].map((part) => engine.column(part));
  const constants = engine.memory.allocate('pair forces', Float64Array, LAW_AT + 2);
  constants.view.set(constantsOf(neighbors, minDistance));
  const scratch = engine.memory.allocate('pair forces', Uint8Array, SCRATCH_BYTES * engine.kernels.threads);
  // These hold integers of 64 bits, which are all 0 between calls.
  const [sums, coarseSums] = [0, 1].map(() => engine.memory.allocate('pair forces', Float64Array));
  const periodic = space.axes.some((axis) => periodOf(axis) > 0);
  const summing = { ...pairs.args, law: kernel.law, periodic, constants, points, sums, scratch, count: 0 };
  const adding = { members: places, places, sums, unit: 0.5, coarseSums, coarseness: COARSENESS, fx, fy, fz };
  let cleared = true;

  function sumInto(block: typeof sums, unit: number): boolean {
    summing.sums = block;
    constants.view[LAW_AT] = kernel.a / unit;
    constants.view[LAW_AT + 1] = kernel.b / unit / (range * range);
    return kernels.run('sumPairForces', pairs.parts, 25 * summing.partSize, summing) === 0;
  }

  return () => {
    const { count } = neighbors;
    if (count === 0) return true;
    const crowded = pairs.mostPartners > SAFE_PARTNERS;
    // Fresh memory that is read before it is written faults twice.
    if (sums.view.length < 4 * (count + 1)) cleared = false;
    sums.ensure(4 * (count + 1));
    if (crowded) coarseSums.ensure(4 * (count + 1));
    summing.count = count;
    summing.pages = pairs.pages;
    summing.partSize = pairs.args.partSize;
    summing.split = pairs.args.split;
    adding.members = order.slots();
    adding.unit = unitFor(kernel.strongest(kernel, neighbors));
    // A thread that dies in mid-step leaves sums behind.
    if (!cleared) for (const block of [sums, coarseSums]) block.view.fill(0);
    cleared = false;
    const complete = sumInto(sums, adding.unit);
    if (crowded) sumInto(coarseSums, COARSENESS * adding.unit);
    kernels.run(crowded ? 'addWrappedSums' : 'addSums', count, 2, adding);
    cleared = true;
    return complete;
  };
}
