// Divisions under strict control, once warm. Its seconds are the CPU time of one division.
import { component, model, simulate } from 'morula';
import { lineage, population, strict } from 'morula/systems';
import { strictLoop } from '../peers/strict-loop.js';
import { cpuSeconds, report } from './report.js';

const CELLS = 1000;
const SHAPE = 4;
const [form, divisions] = [process.argv[2], Number(process.argv[3])];
const Microbe = component('Microbe');

const chemostat = model({
  ticks: false,
  setup(sim) {
    const life = { distribution: 'gamma', mean: 1, shape: SHAPE } as const;
    const flask = sim.add(
      population(Microbe, { life, control: strict(CELLS, { copy: form !== 'lineage' }) }),
    );
    sim.populate(() => flask.cells.spawnMany(CELLS));
    return { flask, tree: form === 'lineage' ? sim.add(lineage(Microbe, { prune: true })) : undefined };
  },
});

const sim = simulate(chemostat, { seed: 1, threads: 1 });
const { flask, tree } = sim.parts;
const loop = strictLoop(CELLS, SHAPE);
const residentMB = (): number => process.memoryUsage.rss() / 1048576;

/** Returns the divisions made. */
function advance(count: number): number {
  if (form === 'loop') return (loop(count), count);
  const before = flask.simulated;
  sim.run({ steps: count });
  return (flask.simulated - before) / 2;
}

advance(divisions / 10);
const earlyMB = residentMB();
const start = cpuSeconds();
const made = advance(0.9 * divisions);
report((cpuSeconds() - start) / made, { earlyMB, lateMB: residentMB(), nodes: tree?.size ?? 0 });
