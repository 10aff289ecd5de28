import { component, f64 } from '@morula/ecs-core';

/** An agent with inertia. */
export const Body = component('Body', { mass: f64.default(1), vx: f64, vy: f64, vz: f64 });
