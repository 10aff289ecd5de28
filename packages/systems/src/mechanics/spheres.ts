import { type Agent, component, f64, InputError, type Inputs } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/extend';
import {
  type ContinuousSpace,
  type NeighborList,
  neighborList,
  Position,
  type SearchOptions,
  type Space,
} from '@morula/spaces';
import { AXIS_NAMES, SEARCH_OPTIONS } from '@morula/spaces/extend';
import { type Equations, equations, type Rates } from '../equations/equations.js';
import { Body } from './body.js';
import { type AgentType, checkLaw, type PairLaw } from './laws/pair-law.js';

export const Sphere = component('Sphere', { radius: f64.default(0.5) });

export interface SphereOptions extends SearchOptions {
  /** The drag b in m dv/dt = -b v + ΣF. The default is 0. */
  readonly friction?: number;
}

type Ball = Agent<typeof Position | typeof Body | typeof Sphere>;
type Motion = Rates<'x' | 'y' | 'z' | 'vx' | 'vy' | 'vz'>;
type Accelerate = (me: Ball, d: Motion['d'], friction: number, fx: number, fy: number, fz: number) => void;

/** By the number of dimensions, less one. */
const ACCELERATIONS: readonly Accelerate[] = [
  ({ mass, vx }, d, friction, fx) => {
    d.x = vx;
    d.vx = (fx - friction * vx) / mass;
  },
  ({ mass, vx, vy }, d, friction, fx, fy) => {
    [d.x, d.y] = [vx, vy];
    [d.vx, d.vy] = [(fx - friction * vx) / mass, (fy - friction * vy) / mass];
  },
  ({ mass, vx, vy, vz }, d, friction, fx, fy, fz) => {
    [d.x, d.y, d.z] = [vx, vy, vz];
    [d.vx, d.vy, d.vz] = [
      (fx - friction * vx) / mass,
      (fy - friction * vy) / mass,
      (fz - friction * vz) / mass,
    ];
  },
];

interface Crowd {
  readonly space: ContinuousSpace;
  readonly near: NeighborList<typeof Sphere>;
  readonly law: PairLaw;
  readonly friction: number;
  readonly least: number;
  /** The name of the field of types, or else of any field. */
  readonly type: string;
  readonly accelerate: Accelerate;
}

function collide(
  me: Ball,
  { d }: Motion,
  { space, near, law, friction, least, type, accelerate }: Inputs<Crowd>,
): void {
  type Typed = Record<string, AgentType>;
  if (!(me.mass > 0)) throw new RangeError(`A mass cannot be ${me.mass}. Give it one above 0.`);
  let [fx, fy, fz] = [0, 0, 0];
  for (const other of near.of(me)) {
    const { dx, dy, dz, distance } = space.offset(other, me);
    if (distance === 0) continue;
    const apart = Math.max(distance, least);
    const strength =
      law.force(
        apart,
        me.radius + other.radius,
        (me as unknown as Typed)[type],
        (other as unknown as Typed)[type],
      ) / apart;
    fx += strength * dx;
    fy += strength * dy;
    fz += strength * dz;
  }
  accelerate(me, d, friction, fx, fy, fz);
}

/**
 * The equations of spheres with inertia, whose forces follow a pair law, for `solve`. Each agent of the space gets a
 * `Body` and a `Sphere`. Two on the very same spot have no direction to part in, and feel no force.
 */
export function sphereMotion(space: Space, law: PairLaw, options: SphereOptions = {}): Equations {
  checkOptions('sphereMotion()', options, ['friction', ...SEARCH_OPTIONS]);
  const { friction = 0, ...search } = options;
  const { range, least } = checkLaw(law);
  if (!space?.engine)
    throw new InputError('sphereMotion() takes a space, made by sim.add(), and then a law.');
  const { dimensions, engine, terms } = space;
  const components = [Body, Sphere, ...(law.type ? [law.type.owner] : [])];
  engine.require(terms, ...components);
  const variables = AXIS_NAMES.slice(0, dimensions).flatMap((axis) => [Position[axis], Body[`v${axis}`]]);
  const inputs: Crowd = {
    space: space as ContinuousSpace,
    near: neighborList<typeof Sphere>(space, { ...search, radius: Sphere.radius, range }).attach(engine),
    law,
    friction: checkNumber('The friction', friction, { min: 0 }),
    least,
    type: law.type?.name ?? 'radius',
    accelerate: ACCELERATIONS[dimensions - 1],
  };
  return equations<typeof terms, Inputs<Crowd>>(
    'spheres',
    [...terms, ...components],
    { variables },
    collide as never,
  )(inputs);
}
