import { component, f64 } from '@morula/ecs-core';

/** A rod in the plane: all points within half its diameter of an axis segment. From tip to tip it measures length + diameter. */
export const Rod = component('Rod', {
  length: f64.default(1),
  diameter: f64.default(1),
  /** Of its axis, counterclockwise from x, in radians; and the rate at which that changes. */
  angle: f64,
  spin: f64,
  /** The length beyond which `divideRods` divides it. At 0 it is yet to be drawn. */
  targetLength: f64,
});

/** What `rodMotion` works out at each stage, for the equations that come after it. Between steps it is as at the last stage. */
export const RodContact = component(
  'RodContact',
  {
    /** The unit vector along its axis. */
    axisX: f64,
    axisY: f64,
    /** From its center to a tip. */
    reach: f64,
    /** The sum of the sizes of the forces on it. */
    pressure: f64,
    /** The time of the stage that these are for. */
    contactTime: f64.default(NaN),
  },
  { inherited: false },
);
