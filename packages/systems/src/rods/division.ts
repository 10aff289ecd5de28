import { InputError, type Inputs, rule, type System } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import { Position, type Space } from '@morula/spaces';
import { attached } from '../cells/attached.js';
import type { Only } from '../cells/cell.js';
import { Rod } from './rod.js';

/** For `divideRods`. */
export interface RodDivisionOptions extends Only {
  /** Each rod's target is drawn uniformly from within `spread` (by default 0) of this length. */
  readonly length: number;
  readonly spread?: number;
  /** The daughters get the mother's spin plus and minus a draw from within this of 0. The default is 0.1. */
  readonly spin?: number;
  /** With false, they get that draw alone. */
  readonly inheritSpin?: boolean;
}

/**
 * A rod that is longer than its target gives way to two that lie tip to tip within its outline, each with its mass and
 * velocity. The mother keeps her id.
 */
export function divideRods(space: Space, options: RodDivisionOptions): System {
  checkOptions('divideRods()', options, ['length', 'spread', 'spin', 'inheritSpin', 'only']);
  if (space?.dimensions !== 2) throw new InputError('divideRods() takes a continuous space with two axes.');
  const { inheritSpin = true } = options;
  if (typeof inheritSpin !== 'boolean')
    throw new InputError(`The option inheritSpin is true or false, and not ${show(inheritSpin)}.`);
  const length = checkNumber('The length at division', options.length, { above: 0 });
  const spread = checkNumber('The spread of that length', options.spread ?? 0, { min: 0, max: length });
  const [[left, right], [bottom, top]] = space.axes.map(({ border, min, max }) =>
    border === 'walled' ? [min, max] : [-Infinity, Infinity],
  );
  const inputs = {
    walls: Object.freeze({ left, right, bottom, top }),
    low: length - spread,
    high: length + spread,
    kick: checkNumber('The spin at division', options.spin ?? 0.1, { min: 0 }),
    inherit: inheritSpin,
  };
  return attached('divide rods', (engine) => {
    engine.checkOwns('The space of divideRods()', space);
    return rule(
      'divide rods',
      [Position, Rod, ...space.terms, ...(options.only ?? [])],
      { order: 'simultaneous' },
      (me, { walls, low, high, kick, inherit, random, math }: Inputs<typeof inputs>) => {
        if (me.targetLength === 0) me.targetLength = random.uniform(low, high);
        if (me.length <= me.targetLength) return;
        if (me.length < me.diameter)
          throw new RangeError(
            `A rod of length ${me.length} and diameter ${me.diameter} is too short to divide. Raise the length at division.`,
          );
        const apart = (me.length + me.diameter) / 4;
        const twist = random.uniform(-kick, kick);
        const toward = (side: number) => ({
          x: math.clamp(me.x + side * apart * math.cos(me.angle), walls.left, walls.right),
          y: math.clamp(me.y + side * apart * math.sin(me.angle), walls.bottom, walls.top),
          length: (me.length - me.diameter) / 2,
          spin: (inherit ? me.spin : 0) + side * twist,
          targetLength: random.uniform(low, high),
        });
        me.divide([toward(1), toward(-1)]);
      },
    )(inputs);
  });
}
