import { simulate } from 'morula';
import { describe, expect, it } from 'vitest';
import { backend } from '../support/gpu.js';
import { EXAMPLES, run } from './pages/examples.js';

describe.skipIf(!backend)('the examples on WebGPU in Node', () => {
  it.each(EXAMPLES)(
    '$name runs there, copies nothing back, and agrees with the CPU',
    async ({ name, onDevice, tolerance }) => {
      const { backend: report, error, change } = await run(name);
      expect(report).toMatchObject({
        name: 'gpu',
        api: 'webgpu',
        adapter: expect.stringMatching(/\w/),
        onDevice,
        onHost: [],
      });
      expect(report.downloads).toEqual({ arrays: 0, bytes: 0 });
      expect(change).toBeGreaterThan(100 * tolerance);
      expect(error).toBeLessThanOrEqual(tolerance);
    },
  );

  it.each(['soft-spheres', 'diffusion'])('a step of %s copies nothing either way', async (name) => {
    const { model, params } = EXAMPLES.find((example) => example.name === name);
    const sim = simulate(model, { params, seed: 1, backend });
    await sim.upload();
    const { uploads } = sim.backend;
    for (let step = 0; step < 3; step++) await sim.runAsync({ steps: 1 });
    expect(uploads.arrays).toBeGreaterThan(0);
    expect(sim.backend).toMatchObject({ uploads, downloads: { arrays: 0 } });
    await sim.read(() => sim.metrics());
    expect(sim.backend.downloads.arrays).toBeGreaterThan(0);
  });
});
