import { type Agent, component, f64, InputError, type Inputs } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import {
  type ContinuousSpace,
  type NeighborList,
  neighborList,
  Position,
  type SearchOptions,
  type Space,
} from '@morula/spaces';
import { AXIS_NAMES, SEARCH_OPTIONS } from '@morula/spaces/internal';
import { type Equations, equations, type Rates } from '../equations/equations.js';
import { Body } from './body.js';
import { type AgentType, checkLaw, kernelOf, type PairLaw } from './laws/pair-law.js';

/** The size of an agent that `sphereMotion` moves, in the model's unit of length. */
export const Sphere = component('Sphere', { radius: f64.default(0.5) });

/** For `sphereMotion`. */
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

/** The force of a law, from whatever holds its constants. */
type Strength = (
  law: never,
  distance: number,
  contact: number,
  range: number,
  type: AgentType,
  otherType: AgentType,
) => number;

const askLaw: Strength = (law: PairLaw, distance, contact, _, type, otherType) =>
  law.force(distance, contact, type, otherType);

interface Forces {
  readonly law: never;
  readonly strength: Strength;
  readonly range: number;
  readonly least: number;
  readonly typeOf: (agent: object, field: string) => AgentType;
  /** The name of the field of types. */
  readonly type: string;
}

interface Crowd extends Forces {
  readonly space: ContinuousSpace;
  readonly near: NeighborList<typeof Sphere>;
  readonly friction: number;
  readonly accelerate: Accelerate;
}

interface Walls extends Forces {
  readonly axis: 'x' | 'y' | 'z';
  readonly speed: 'vx' | 'vy' | 'vz';
  readonly min: number;
  readonly max: number;
}

function collide(
  me: Ball,
  { d }: Motion,
  { space, near, law, strength, range, least, typeOf, type, friction, accelerate }: Inputs<Crowd>,
): void {
  if (!(me.mass > 0)) throw new RangeError(`A mass cannot be ${me.mass}. Give it one above 0.`);
  let [fx, fy, fz] = [0, 0, 0];
  for (const other of near.of(me)) {
    const { dx, dy, dz, distance } = space.offset(other, me);
    if (distance === 0) continue;
    const contact = me.radius + other.radius;
    if (distance < least && 4 * least >= range * contact) {
      throw new RangeError(
        `The law's minDistance, ${least}, is not small beside its reach of ${range * contact}. Give it one that suits the unit of length.`,
      );
    }
    const apart = Math.max(distance, least);
    const perLength = strength(law, apart, contact, range, typeOf(me, type), typeOf(other, type)) / apart;
    fx += perLength * dx;
    fy += perLength * dy;
    fz += perLength * dz;
  }
  accelerate(me, d, friction, fx, fy, fz);
}

/** The space would only hold a center back, and let its velocity into the wall build up unseen. */
function rebound(
  me: Ball,
  { d }: Motion,
  { axis, speed, min, max, law, strength, range, least, typeOf, type }: Inputs<Walls>,
): void {
  const contact = 2 * me.radius;
  for (let inward = -1; inward <= 1; inward += 2) {
    const apart = Math.max(2 * (inward > 0 ? me[axis] - min : max - me[axis]), least);
    if (apart >= Math.min(range, 1) * contact) continue;
    const own = typeOf(me, type);
    d[speed] += (inward * Math.max(0, strength(law, apart, contact, range, own, own))) / me.mass;
  }
}

/**
 * The equations of spheres with inertia, whose forces follow a pair law, for `solve`. Each agent of the space gets a
 * `Body` and a `Sphere`. Two on the very same spot have no direction to part in, and feel no force. A wall repels a
 * sphere that overlaps it as its mirror image would.
 */
export function sphereMotion(space: Space, law: PairLaw, options: SphereOptions = {}): Equations[] {
  checkOptions('sphereMotion()', options, ['friction', ...SEARCH_OPTIONS]);
  if (!space?.axes)
    throw new InputError('sphereMotion() takes a continuous space, made by sim.add(), and then a law.');
  const { friction = 0, ...search } = options;
  checkNumber('The friction', friction, { min: 0 });
  const { range, least } = checkLaw(law);
  const { axes, dimensions, engine } = space;
  const components = [Body, Sphere, ...(law.type ? [law.type.owner] : [])];
  engine.require(space.terms, ...components);
  const terms = [Position, Body, Sphere, ...space.terms, ...components.slice(2)] as const;
  const kernel = kernelOf(law);
  const forces: Forces = {
    law: (kernel ?? law) as never,
    strength: kernel?.force ?? askLaw,
    range,
    least,
    typeOf: law.type ? (agent, field) => (agent as Record<string, AgentType>)[field] : () => 0,
    type: law.type?.name ?? '',
  };
  const names = AXIS_NAMES.slice(0, dimensions);
  const variables = names.flatMap((axis) => [Position[axis], Body[`v${axis}`]]);
  const motion = equations(
    'spheres',
    terms,
    { variables },
    collide,
  )({
    ...forces,
    space: space as ContinuousSpace,
    near: neighborList<typeof Sphere>(space, { ...search, radius: Sphere.radius, range }).attach(engine),
    friction,
    accelerate: ACCELERATIONS[dimensions - 1],
  });
  const walls = names.flatMap((axis, k) => {
    const { border, min, max } = axes[k];
    const speed = `v${axis}` as const;
    const wall = equations(`sphere walls ${axis}`, terms, { variables: [Body[speed]] }, rebound);
    return border === 'walled' ? [wall({ ...forces, axis, speed, min, max })] : [];
  });
  return [motion, ...walls];
}
