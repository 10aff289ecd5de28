import { component, f64 } from '@morula/ecs-core';

/** The sum of the forces on an agent so far. Systems and rules add to it, and `move` uses and clears it. */
export const Force = component('Force', { fx: f64, fy: f64, fz: f64 }, { inherited: false });
