import { type Agent, InputError, type Inputs } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import {
  closestPoints,
  type ContinuousSpace,
  type NeighborList,
  neighborList,
  Position,
  type SearchOptions,
  type Space,
} from '@morula/spaces';
import { periodOf, SEARCH_OPTIONS } from '@morula/spaces/internal';
import { type Equations, equations, type Rates } from '../equations/equations.js';
import { Body } from '../mechanics/body.js';
import { contactForce, type ContactLaw } from './contact.js';
import { Rod, RodContact } from './rod.js';

/** The defaults are those of CellBasedModels' bacteria, which have a mass and a diameter of 1. */
export interface RodOptions extends SearchOptions {
  /** The normal force is stiffness × overlap^1.5 - normalDamping × reduced mass × overlap × the speed of parting. The defaults are 2 and 2.2. */
  readonly stiffness?: number;
  readonly normalDamping?: number;
  /** The tangential force is the speed of sliding times the lesser of tangentialDamping × reduced mass × √overlap and friction × the normal force. The defaults are 2.2 and 0.1. */
  readonly tangentialDamping?: number;
  readonly friction?: number;
  /** The same against the walls of the space, which each end cap touches by the same law. The default is 0.8. */
  readonly wallFriction?: number;
  /** The rates at which the medium slows a rod's velocity and its spin. The defaults are 0.8. */
  readonly drag?: number;
  readonly spinDrag?: number;
}

const DEFAULTS = {
  stiffness: 2,
  normalDamping: 2.2,
  tangentialDamping: 2.2,
  friction: 0.1,
  wallFriction: 0.8,
  drag: 0.8,
  spinDrag: 0.8,
};

type Parts = typeof Position | typeof Body | typeof Rod | typeof RodContact;
type Motion = Rates<'x' | 'y' | 'vx' | 'vy' | 'angle' | 'spin'>;

interface Colony {
  readonly space: ContinuousSpace;
  readonly near: NeighborList<Parts>;
  readonly law: Readonly<typeof DEFAULTS> & ContactLaw;
  readonly closest: typeof closestPoints;
  readonly touch: typeof contactForce;
}

interface Box extends Pick<Colony, 'law' | 'touch'> {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

function orient(me: Agent<Parts>, _: unknown, { period, math, time }: Inputs<{ period: number }>): void {
  const { mass, length, diameter, angle } = me;
  if (!(mass > 0 && diameter > 0 && length >= 0)) {
    throw new RangeError(
      `A rod needs a mass and a diameter above 0 and a length of at least 0, but has ${mass}, ${diameter} and ${length}.`,
    );
  }
  if (2 * (length + diameter) > period) {
    throw new RangeError(
      `A rod of ${length + diameter} from tip to tip could touch another both ways round a periodic axis of ${period}. Make the axis at least twice as long as a rod.`,
    );
  }
  me.contactTime = time;
  me.axisX = math.cos(angle);
  me.axisY = math.sin(angle);
  me.reach = (length + diameter) / 2;
}

function collide(
  me: Agent<Parts>,
  { d }: Motion,
  { space, near, law, closest, touch }: Inputs<Colony>,
): void {
  let [fx, fy, torque, pressure] = [0, 0, 0, 0];
  for (const other of near.of(me)) {
    // Both of a pair compute the force on the older, from its center, so that action equals reaction to the last bit.
    const older = me.id < other.id;
    const a = older ? me : other;
    const b = older ? other : me;
    const { dx, dy, distance } = space.offset(a, b);
    const { first, second } = closest(
      { x: 0, y: 0, axisX: a.axisX, axisY: a.axisY, length: a.length },
      { x: dx, y: dy, axisX: b.axisX, axisY: b.axisY, length: b.length },
      // Wide enough for parallel axes to stay so in single precision.
      1e-6,
    );
    const width = (a.diameter + b.diameter) / 2;
    let [nx, ny] = [first.x - second.x, first.y - second.y];
    const gap = Math.sqrt(nx * nx + ny * ny);
    if (gap >= width) continue;
    // Axes that cross part along the line of their centers, and sideways if those coincide.
    // In single precision, the gap of crossing axes is rounding noise of about 1e-7 of their lengths.
    if (gap > 1e-5 * (width + a.length + b.length)) [nx, ny] = [nx / gap, ny / gap];
    else if (distance > 1e-9 * width) [nx, ny] = [-dx / distance, -dy / distance];
    else [nx, ny] = [-a.axisY, a.axisX];
    const share = a.diameter / (2 * width);
    const [px, py] = [first.x + share * (second.x - first.x), first.y + share * (second.y - first.y)];
    const wx = a.vx - a.spin * py - (b.vx - b.spin * (py - dy));
    const wy = a.vy + a.spin * px - (b.vy + b.spin * (px - dx));
    const force = touch(
      law,
      law.friction,
      width - gap,
      (a.mass * b.mass) / (a.mass + b.mass),
      nx,
      ny,
      wx,
      wy,
    );
    fx += older ? force.x : -force.x;
    fy += older ? force.y : -force.y;
    torque += older ? px * force.y - py * force.x : (py - dy) * force.x - (px - dx) * force.y;
    pressure += Math.sqrt(force.x * force.x + force.y * force.y);
  }
  const { mass, reach, diameter } = me;
  me.pressure = pressure;
  [d.x, d.y, d.angle] = [me.vx, me.vy, me.spin];
  d.vx = fx / mass - law.drag * me.vx;
  d.vy = fy / mass - law.drag * me.vy;
  d.spin = torque / (mass * ((reach * reach) / 3 + diameter * diameter)) - law.spinDrag * me.spin;
}

function rebound(
  me: Agent<Parts>,
  { d }: Motion,
  { left, right, bottom, top, law, touch }: Inputs<Box>,
): void {
  const { x, y, mass, reach, diameter, spin } = me;
  if (x - left >= reach && right - x >= reach && y - bottom >= reach && top - y >= reach) return;
  for (let end = -0.5; end < 1; end++) {
    const [capX, capY] = [end * me.length * me.axisX, end * me.length * me.axisY];
    for (let wall = 0; wall < 4; wall++) {
      const nx = wall === 0 ? 1 : wall === 1 ? -1 : 0;
      const ny = wall === 2 ? 1 : wall === 3 ? -1 : 0;
      const gap =
        wall === 0
          ? x + capX - left
          : wall === 1
            ? right - x - capX
            : wall === 2
              ? y + capY - bottom
              : top - y - capY;
      if (gap >= diameter / 2) continue;
      const [px, py] = [capX - (diameter / 2) * nx, capY - (diameter / 2) * ny];
      const force = touch(
        law,
        law.wallFriction,
        diameter / 2 - gap,
        mass,
        nx,
        ny,
        me.vx - spin * py,
        me.vy + spin * px,
      );
      d.vx += force.x / mass;
      d.vy += force.y / mass;
      d.spin += (px * force.y - py * force.x) / (mass * ((reach * reach) / 3 + diameter * diameter));
      me.pressure += Math.sqrt(force.x * force.x + force.y * force.y);
    }
  }
}

/**
 * The equations of rods that push one another and the walls of a plane, for `solve`. Each agent of the space gets a
 * `Body`, a `Rod` and a `RodContact`. Its moment of inertia is mass × ((length + diameter)² / 12 + diameter²).
 */
export function rodMotion(space: Space, options: RodOptions = {}): Equations[] {
  const names = Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[];
  checkOptions('rodMotion()', options, [...names, ...SEARCH_OPTIONS]);
  if (space?.dimensions !== 2) throw new InputError('rodMotion() takes a continuous space with two axes.');
  const { engine, axes } = space;
  const law = { ...DEFAULTS };
  for (const name of names)
    law[name] = checkNumber(`The ${name} of rods`, options[name] ?? law[name], { min: 0 });
  Object.freeze(law);
  engine.require(space.terms, Body, Rod, RodContact);
  const { search, skin, renewEvery, onStale } = options;
  const near = neighborList<Parts>(space, {
    radius: RodContact.reach,
    search,
    skin,
    renewEvery,
    onStale,
  }).attach(engine);
  const terms = [Position, Body, Rod, RodContact, ...space.terms] as const;
  const [[left, right], [bottom, top]] = axes.map(({ border, min, max }) =>
    border === 'walled' ? [min, max] : [-Infinity, Infinity],
  );
  const speeds = [Body.vx, Body.vy, Rod.spin];
  return [
    equations(
      'rod axes',
      terms,
      {},
      orient,
    )({ period: Math.min(...axes.map((axis) => periodOf(axis) || Infinity)) }),
    equations(
      'rods',
      terms,
      { variables: [Position.x, Position.y, Rod.angle, ...speeds] },
      collide,
    )({ space: space as ContinuousSpace, near, law, closest: closestPoints, touch: contactForce }),
    ...(axes.some(({ border }) => border === 'walled')
      ? [
          equations(
            'rod walls',
            terms,
            { variables: speeds },
            rebound,
          )({ left, right, bottom, top, law, touch: contactForce }),
        ]
      : []),
  ];
}
