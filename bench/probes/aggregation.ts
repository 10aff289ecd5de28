// Times `aggregation` in the setting of CellBasedModels' benchmark, once warm. Its seconds are those of one agent-step.
import { simulate } from 'morula';
import aggregation from '../../examples/aggregation.js';
import { aggregationLoop } from '../peers/aggregation-loop.js';
import { cpuSeconds, report } from './report.js';

const [form, particles] = [process.argv[2], Number(process.argv[3])];
const setting = { particles, side: Math.sqrt(particles / 0.1), noise: 0.5, dt: 0.1 };
const AGENT_STEPS = 20_000_000;

function ours(): () => void {
  const sim = simulate(aggregation, { params: { ...setting, cooling: 0 }, seed: 1, threads: 1 });
  return () => sim.step();
}

const step = form === 'loop' ? aggregationLoop(setting) : ours();
const steps = Math.ceil(AGENT_STEPS / particles);
for (let k = 0; k < steps / 2; k++) step();
const start = cpuSeconds();
for (let k = 0; k < steps; k++) step();
report((cpuSeconds() - start) / (steps * particles));
