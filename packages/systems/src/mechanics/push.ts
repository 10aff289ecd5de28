import { InputError, math, type System } from '@morula/ecs-core';
import { checkOptions, type Post, described } from '@morula/ecs-core/internal';
import {
  type NeighborList,
  neighborList,
  type Pair,
  type Radius,
  type SearchOptions,
  type Space,
} from '@morula/spaces';
import { SEARCH_OPTIONS } from '@morula/spaces/internal';
import { Cell } from '../cells/cell.js';
import { Force } from './force.js';
import { checkContinuous } from './check-space.js';
import { type AgentType, checkLaw, kernelOf, type PairLaw, TINY_DISTANCE } from './laws/pair-law.js';
import { pairSums } from './pair-sums.js';

/** For `push`. */
export interface PushOptions extends SearchOptions {
  /** The default is that of a sphere of `Cell.volume`. */
  readonly radius?: Radius;
}

/** The system of pair forces, with measures of them for metrics. */
export interface Push extends System {
  /** The total energy of all pairs. */
  energy(): number;
  /** The number of pairs that overlap. */
  contacts(): number;
}

/** By the number of their kernel. */
const LAW_NAMES = ['harmonic', 'repulsion and adhesion'] as const;

/** The way that an agent is pushed off another on the same spot: random, repeatable, and opposite for the two. */
function escape(post: Post, dimensions: number, id: number, otherId: number): number[] {
  const [mine, theirs] = [id, otherId].map((key) => {
    const random = post.randomFor(key);
    return [0, 1, 2].map((axis) => (axis < dimensions ? random.uniform() : 0));
  });
  const [x, y, z] = mine.map((part, axis) => part - theirs[axis]);
  return [x, y, z].map((part) => part / math.hypot(x, y, z));
}

/** A least distance meant for micrometers would silently weaken the forces of a model in meters. */
function checkScale(minDistance: number, { cutoff }: NeighborList): void {
  if (cutoff === 0 || minDistance < cutoff / 4) return;
  throw new InputError(
    `The law's minDistance, ${minDistance}, is not small beside its reach of ${cutoff}. Give it one that suits the unit of length.`,
  );
}

/**
 * Adds to each agent's `Force` that of every neighbor, by a law. On a periodic axis only the nearest image counts.
 */
export function push(space: Space, law: PairLaw, options: PushOptions = {}): Push {
  checkOptions('push()', options, ['radius', ...SEARCH_OPTIONS]);
  const { radius = { volume: Cell.volume }, ...search } = options;
  const { range, least } = checkLaw(law);
  const minDistance = Math.max(least, TINY_DISTANCE);
  const kernel = kernelOf(law);
  checkContinuous('push()', space);
  const neighbors = neighborList(space, { ...search, radius, range }).attach(space.engine);
  const typeOf = (slot: number): AgentType =>
    law.type ? Reflect.get(space.engine.sim.agentInSlot(slot)!, law.type.name) : 0;

  function sumOverPairs(measure: (pair: Pair) => number): number {
    let sum = 0;
    neighbors.forEachPair((pair) => (sum += measure(pair)));
    return sum / 2;
  }

  return {
    name: 'push',
    contacts: () => sumOverPairs(({ distance, contact }) => (distance < contact ? 1 : 0)),
    energy() {
      if (!law.energy) throw new InputError('This pair law has no energy. Give it one.');
      return sumOverPairs(({ distance, contact, slot, otherSlot }) =>
        law.energy!(distance, contact, typeOf(slot), typeOf(otherSlot)),
      );
    },
    attach(engine, post) {
      engine.checkOwns('The space of push()', space);
      engine.require(space.terms, Force, ...(law.type ? [law.type.owner] : []));
      const [fx, fy, fz] = [Force.fx, Force.fy, Force.fz].map((part) => engine.column(part));
      const addByKernel = kernel && pairSums(neighbors, kernel, minDistance);

      function add(slot: number, strength: number, dx: number, dy: number, dz: number): void {
        fx.view[slot] += strength * dx;
        fy.view[slot] += strength * dy;
        fz.view[slot] += strength * dz;
      }

      function addPair({ slot, otherSlot, dx, dy, dz, distance, contact }: Pair): void {
        const apart = Math.max(distance, minDistance);
        if (apart >= range * contact) return;
        if (distance === 0) {
          const ids = engine.store.slots.ids.view;
          const [x, y, z] = escape(post, space.dimensions, ids[slot], ids[otherSlot]);
          add(slot, law.force(apart, contact, typeOf(slot), typeOf(otherSlot)), x, y, z);
        } else if (!kernel) {
          add(slot, law.force(apart, contact, typeOf(slot), typeOf(otherSlot)) / apart, dx, dy, dz);
        }
      }

      function run(): void {
        if (addByKernel) {
          neighbors.updatePairs();
          checkScale(least, neighbors);
          // What a kernel leaves undone is the pairs that have no direction.
          if (addByKernel()) return;
        }
        neighbors.forEachPair(addPair);
        checkScale(least, neighbors);
      }

      return described(run, () =>
        kernel
          ? {
              kind: 'pair forces',
              neighbors: neighbors.describe(),
              law: LAW_NAMES[kernel.law],
              a: kernel.a,
              b: kernel.b,
              minDistance: least,
              forces: [Force.fx, Force.fy, Force.fz].map((part) => engine.columnOf(part)),
            }
          : {
              kind: 'host',
              reason:
                'only the laws harmonic and repulsionAdhesion have kernels. Write the force as a simultaneous rule, or as equations.',
            },
      );
    },
  };
}
