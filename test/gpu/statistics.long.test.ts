import { simulate } from 'morula';
import { describe, expect, it } from 'vitest';
import { backend } from '../support/gpu.js';
import { EXAMPLES } from './pages/examples.js';

/** Each is a sample of one metric at the end of several runs. */
const LONG_RUNS = [
  {
    name: 'diffusion',
    params: { nx: 8, ny: 7, nz: 6, fixedBorder: true },
    steps: 300,
    metrics: ['meanValue'],
  },
  { name: 'soft-spheres', params: { side: 3 }, steps: 150, metrics: ['energyPerParticle'] },
  {
    name: 'mechanics',
    params: { ballRadius: 1.9, volumeSpread: 0.3 },
    steps: 150,
    metrics: ['radiusOfGyration'],
  },
  {
    name: 'spheroid',
    params: {
      gridSize: 7,
      ballRadius: 1.5,
      biologyEvery: 10,
      mechanicsEvery: 5,
      birthRate: 1,
      uptakeRate: 300,
      deathOxygen: 10,
    },
    steps: 150,
    metrics: ['cells', 'meanOxygen', 'radiusOfGyration'],
  },
  {
    name: 'aggregation',
    params: { particles: 24, side: 7, cooling: 0.05 },
    steps: 300,
    metrics: ['meanNeighbors', 'clusters'],
  },
  {
    name: 'patterning',
    params: { columns: 4, timescale: 0.02, fading: 0.05, range: 0.25, noise: 0.3 },
    steps: 250,
    metrics: ['meanState'],
  },
  {
    name: 'bacteria',
    params: { growthRate: 0.4, sensitivity: 0.2 },
    steps: 200,
    metrics: ['meanLength', 'gyrationRadius'],
  },
];
const [ON_CPU, ON_GPU] = [100, 8];

const meanOf = (sample) => sample.reduce((sum, value) => sum + value) / sample.length;

describe.skipIf(!backend)('the examples on WebGPU in Node', () => {
  // The seeds differ, so the two samples are independent. Five standard errors give about one false alarm in 400,000.
  it.each(LONG_RUNS)(
    'long runs of $name have the statistics of the CPU',
    async ({ name, params, steps, metrics }) => {
      const { model } = EXAMPLES.find((example) => example.name === name);
      const ends = [];
      for (let seed = 0; seed < ON_CPU + ON_GPU; seed++) {
        const sim = simulate(model, { params, seed, threads: 1, ...(seed >= ON_CPU && { backend }) });
        await sim.runAsync({ steps });
        ends.push(await sim.read(() => sim.metrics()));
        sim.dispose();
      }
      for (const metric of metrics) {
        const [expected, own] = [ends.slice(0, ON_CPU), ends.slice(ON_CPU)].map((runs) =>
          runs.map((end) => end[metric]),
        );
        const mean = meanOf(expected);
        const error = Math.sqrt(
          meanOf(expected.map((value) => (value - mean) ** 2)) * (1 / ON_CPU + 1 / ON_GPU),
        );
        expect(Math.abs(meanOf(own) - mean), metric).toBeLessThanOrEqual(5 * error + 1e-6 * Math.abs(mean));
      }
    },
  );
});
