// The model that bacteria and chemotaxis extend.
import { type Agent, math, model, param } from 'morula';
import { continuous, open, Position, walled } from 'morula/spaces';
import { euler, heun, rk4, Rod, RodContact, rodMotion, solve } from 'morula/systems';

const INTEGRATORS = { euler, heun, rk4 };

export const rodModel = model({
  description: 'Rods that push one another in a plane',
  params: {
    side: param.number(0, { min: 0, description: 'Of a square box with walls. At 0 there is none' }),
    stiffness: param.number(2, { min: 0, description: 'Of a contact' }),
    damping: param.number(2.2, { min: 0, description: 'Of a contact, along its normal and across it' }),
    friction: param.number(0.1, { min: 0, description: 'Between rods' }),
    drag: param.number(0.8, { min: 0, description: 'The rate at which velocity and spin die down' }),
    dt: param.number(0.1, { above: 0 }),
    integrator: param.choice('heun', ['euler', 'heun', 'rk4']),
  },
  dt: (p) => p.dt,
  setup(sim, { side, stiffness, damping, friction, drag, integrator }) {
    const axis = side > 0 ? walled(-side / 2, side / 2) : open;
    const plane = sim.add(continuous(Rod, [axis, axis]));
    const contacts = { stiffness, normalDamping: damping, tangentialDamping: damping, friction };
    const motion = solve(rodMotion(plane, { ...contacts, drag, spinDrag: drag }), {
      integrator: INTEGRATORS[integrator],
    });
    sim.schedule(motion);

    const agents = sim.agents(Rod, RodContact, Position);
    /** 1 if all rods whose centers are within two diameters are parallel, and 0 if they lie at random. */
    function alignment(): number {
      const pairs = agents
        .map((me) => plane.neighbors(me, 2 * me.diameter).map((other) => agreement(me, other)))
        .flat();
      return pairs.reduce((sum, value) => sum + value, 0) / Math.max(pairs.length, 1);
    }
    sim.measure({ rods: () => agents.size, meanPressure: () => agents.mean(RodContact.pressure), alignment });
    return { plane, motion };
  },
});

function agreement(a: Agent<typeof Rod>, b: Agent<typeof Rod>): number {
  return math.cos(2 * (a.angle - b.angle));
}
