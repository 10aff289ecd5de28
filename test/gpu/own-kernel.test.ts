import { simulate } from 'morula';
import { gpuKernel, placements } from 'morula/gpu';
import { field } from 'morula/spaces';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bundle, startBrowser } from '../support/browser.js';
import { backend, chromium } from '../support/gpu.js';
import { rough, withFields } from './pages/field-models.js';
import * as kernels from './pages/own-kernels.js';

/** Some tens of roundings in single precision, as a share of a field's largest value. */
const TOLERANCE = 2e-6;

function expectKernelsToRun(api, call) {
  it.each(Object.keys(kernels.KERNELS))('agrees with the CPU: %s', async (name) => {
    const { backend: report, places, error, change } = await call('agreeing', name, api);
    expect(report).toMatchObject({
      api,
      onDevice: ['own'],
      uploads: { arrays: 2 },
      downloads: { arrays: 0 },
    });
    expect(places).toEqual([{ name: 'own', on: 'gpu', fetches: [], sends: [], waits: false }]);
    expect(change).toBeGreaterThan(0.01);
    expect(error).toBeLessThan(TOLERANCE);
  });

  it.each(Object.keys(kernels.FAILING))('fails where the CPU does: %s', async (name) => {
    const { cpu, gpu } = await call('failing', name, api);
    expect(cpu.place).toMatchObject({ system: 'own', step: 2, site: 13 });
    expect(gpu).toMatchObject({ name: 'RunError', place: cpu.place });
    expect(gpu.message).toMatch(/read only within its fields, and return a finite number for 'u'/);
  });

  it('shares fields with a system on the CPU', async () => {
    const { backend: report, places, error } = await call('withHost', api);
    expect(report).toMatchObject({ api, onDevice: ['own'], onHost: ['keep'], downloads: { arrays: 3 } });
    expect(places[1]).toMatchObject({ fetches: ['u'], sends: expect.arrayContaining(['v']) });
    expect(error).toBeLessThan(TOLERANCE);
  });
}

describe.skipIf(!backend)('a kernel on WebGPU in Node', () => {
  expectKernelsToRun('webgpu', (name, ...args) => ({ ...kernels })[name](...args));
});

describe.skipIf(!chromium)('a kernel on WebGL2 in Chromium, minified', () => {
  let browser;
  let call;
  beforeAll(async () => {
    browser = await startBrowser();
    call = await browser.open(
      await bundle(new URL('pages/own-kernels.ts', import.meta.url), { minify: true }),
    );
  }, 60_000);
  afterAll(() => browser?.close());
  expectKernelsToRun('webgl2', (...args) => call(...args));
});

describe('a kernel on the CPU', () => {
  const start = (kernel, inputsOf = ({ u }) => [u]) =>
    simulate(
      withFields((parts, sim) => [
        gpuKernel('own', { inputs: inputsOf(parts, sim), output: parts.u }, kernel),
      ]),
    );

  it('sees the old values by [y][x], in double precision', () => {
    const sim = start(function (u) {
      return u[this.output.y - 1 - this.thread.y][this.thread.x] / 3;
    });
    sim.run({ steps: 1 });
    const mirrored = (_, site) => rough((site % 7) + 7 * (4 - Math.floor(site / 7))) / 3;
    expect(sim.parts.u.values).toEqual(new Float64Array(35).map(mirrored));
    expect(placements(sim)).toMatchObject([{ on: 'gpu' }]);
  });

  it.each([
    ['return Math.random();', /do not follow the seed/],
    ['return Math.imul(this.thread.x, 3);', /Math\.imul.*gets wrong/],
    ['return (this.thread.x * 3) | 0;', /operations on bits/],
    ['return [1, 2];', /only numbers/],
    ['return u[this.thread.x];', /as in field\[y\]\[x\]/],
    ['u[0][0] = 1; return 1;', /cannot change a field/],
    ['return rate;', /`rate`, which comes from outside/],
    ['return this.constants.rate;', /Hand other numbers in as inputs/],
    ['if (u[0][0] > 1) return 1;', /must return a number/],
  ])('is refused for %s', (body, message) => {
    // oxlint-disable-next-line typescript/no-implied-eval
    expect(() => start(new Function('u', body))).toThrow(message);
  });

  it('is refused for inputs that do not fit', () => {
    function first(u) {
      return u[0][0];
    }
    expect(() => start((u) => u[0][0])).toThrow(/as function \(a, b\)/);
    expect(() => start(first, () => [])).toThrow(/1 parameters, so give it as many inputs, and not 0/);
    expect(() => start(first, () => [NaN])).toThrow(/Input 1 of kernel 'own'/);
    expect(() => start(first, () => [[1, 2]])).toThrow(/must be a scalar field/);
    expect(() => start(first, (_, sim) => [sim.add(field('w', { shape: [5, 7] }))])).toThrow(
      /7 × 5, but has 5 × 7/,
    );
    const { u: alien } = start(first).parts;
    expect(() => start(first, () => [alien])).toThrow(/in this model's setup/);
  });
});
