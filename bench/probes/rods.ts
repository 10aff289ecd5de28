// Times a colony of rods, once warm. Its seconds are those of one rod-step.
import { model, simulate } from 'morula';
import { closestPoints, continuous, open } from 'morula/spaces';
import { divideRods, heun, Rod, RodContact, rodGrowth, rodMotion, solve } from 'morula/systems';
import { cpuSeconds, report } from './report.js';

const count = Number(process.argv[2]);
const SETTLING_STEPS = 300;
const ROD_STEPS = 2_000_000;

// Growing such a colony from one rod would take minutes, so it starts as a square of rows that press on one another.
const colony = model({
  dt: 0.1,
  setup(sim) {
    const plane = sim.add(continuous([Rod, RodContact], [open, open]));
    sim.schedule(
      divideRods(plane, { length: 3, spread: 0.2 }),
      solve([rodMotion(plane), rodGrowth({ rate: 0.001, sensitivity: 50 })], { integrator: heun }),
    );
    sim.populate(({ random }) => {
      const side = Math.sqrt(3 * count);
      for (let k = 0, x = 0, y = 0; k < count; k++) {
        const length = random.uniform(1, 3);
        const span = length + 0.98;
        plane.agents.spawn({ x: x + span / 2, y, length, angle: random.uniform(-0.05, 0.05) });
        x += span;
        if (x > side) [x, y] = [random.uniform(), y + 0.98];
      }
    });
    return plane;
  },
});

const sim = simulate(colony, { seed: 1, threads: 1 });
const { parts: plane } = sim;
sim.run({ steps: Math.max(SETTLING_STEPS, Math.ceil(ROD_STEPS / count / 2)) });
let done = 0;
const start = cpuSeconds();
for (; done < ROD_STEPS; done += plane.agents.size) sim.step();
const seconds = (cpuSeconds() - start) / done;

const contacts = plane.agents.mean((me) =>
  plane.neighbors(me, 5).sum((other) => {
    const { first, second } = closestPoints(me, other);
    return Number(plane.distance(first, second) < 1);
  }),
);
report(seconds, { contacts });
