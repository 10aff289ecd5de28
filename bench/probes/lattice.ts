// Times steps on a lattice, once warm. Its seconds are those of one cell-step.
import { simulate } from 'morula';
import colony from '../../examples/colony.js';
import { crawlLoop } from '../peers/crawl-loop.js';
import { cpuSeconds, report } from './report.js';

const [form, given] = process.argv.slice(2);
const side = Number(given);
const MOVEMENT = { moveProbability: 0.5, bindingAffinity: 1 };
/** A cycle's length, after which the rim of a colony no longer divides in step. */
const TICKS = 24;
const CELL_STEPS = 20_000_000;

/** A step, which returns how many cells it began with. */
type Step = () => number;

function lattice(width: number, cycle: 'none' | 'gamma', holds: (x: number, y: number) => boolean): Step {
  const params = { ...MOVEMENT, width, height: width, founders: 0, cycle, cycleTicks: TICKS };
  const sim = simulate(colony, { params, seed: 1, threads: 1 });
  const { lattice: sites, traits } = sim.parts;
  for (let y = 0; y < width; y++)
    for (let x = 0; x < width; x++)
      if (holds(x, y)) sites.spawn(sites.site(x, y), { ...traits, divisionPending: cycle !== 'none' });
  return () => {
    const { size } = sites.agents;
    sim.step();
    return size;
  };
}

const FORMS: Record<string, () => Step> = {
  loop() {
    const step = crawlLoop(side, MOVEMENT.moveProbability, MOVEMENT.bindingAffinity);
    return () => (step(), (side * side) / 2);
  },
  movement: () => lattice(side, 'none', (x, y) => (x + y) % 2 === 1),
  colony: () =>
    lattice(1.5 * side, 'gamma', (x, y) => Math.min(x, y) >= side / 4 && Math.max(x, y) < 1.25 * side),
  full: () => lattice(side, 'gamma', () => true),
};

/** A colony starts anew after each cycle's length, so that it is timed near its stated size. */
function measure(): number {
  let seconds = 0;
  let done = 0;
  while (done < CELL_STEPS) {
    const step = FORMS[form]();
    for (let tick = 0; tick < TICKS; tick++) step();
    const start = cpuSeconds();
    for (let tick = 0; form === 'colony' ? tick < TICKS : done < CELL_STEPS; tick++) done += step();
    seconds += cpuSeconds() - start;
  }
  return seconds / done;
}

// The first ticks of a large lattice are enough to warm it.
if (side * side * TICKS < CELL_STEPS) measure();
report(measure());
