import { gpu } from 'morula/gpu';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bundle, startBrowser } from '../support/browser.js';
import { chromium } from '../support/gpu.js';
import { FAILING, FITTING, UNFIT } from './pages/field-models.js';

/** Some tens of roundings in single precision, as a share of a field's largest value. */
const TOLERANCE = 2e-6;
const NONE = { arrays: 0, bytes: 0 };

describe.skipIf(!chromium)('WebGL2 in Chromium, minified', () => {
  let browser;
  let call;
  beforeAll(async () => {
    browser = await startBrowser();
    call = await browser.open(await bundle(new URL('pages/webgl.ts', import.meta.url), { minify: true }));
  }, 60_000);
  afterAll(() => browser?.close());

  it('is the default where there is no WebGPU, and names its adapter', async () => {
    const { backend } = await call('byDefault');
    expect(backend).toMatchObject({ name: 'gpu', api: 'webgl2', onDevice: ['diffuse u'] });
    expect(backend.adapter).toMatch(/^ANGLE \(/);
    expect(backend.software).toBe(/SwiftShader|llvmpipe/.test(backend.adapter));
    expect((await call('refusalOf', { api: 'webgpu' })).message).toMatch(/no GPU adapter for WebGPU/);
    const refusal = await call('refusalOf', {});
    if (backend.software) expect(refusal.message).toMatch(/is software.*gpu\(\{ software: true \}\)/);
    else expect(refusal).toBeUndefined();
  });

  it('diffuses a cosine as the closed form says, and copies nothing between steps', async () => {
    const { backend, stale, error, after } = await call('cosine', 16, 50);
    const once = { arrays: 1, bytes: 4 * 48 };
    expect(backend).toMatchObject({ api: 'webgl2', onDevice: ['diffuse u'], uploads: once, downloads: NONE });
    expect(stale.message).toMatch(/are on the GPU/);
    expect(after.downloads).toEqual(once);
    expect(error).toBeLessThan(TOLERANCE);
  });

  it.each(Object.keys(FITTING))('agrees with the CPU: %s', async (name) => {
    const { backend, places, error, change } = await call('fitting', name);
    expect(places.map(({ reason }) => reason)).toEqual([undefined]);
    expect(backend).toMatchObject({ api: 'webgl2', onDevice: [places[0].name], downloads: NONE });
    expect(backend.uploads.arrays).toBeLessThanOrEqual(2);
    expect(change).toBeGreaterThan(0.01);
    expect(error).toBeLessThan(TOLERANCE);
  });

  it('is exact in whole numbers', async () => {
    expect(await call('fitting', 'EXACT')).toMatchObject({ backend: { onDevice: ['rule'] }, error: 0 });
  });

  it('has each function of math to six digits', async () => {
    const { backend, error } = await call('functions');
    expect(backend.onDevice).toEqual(['rule']);
    expect(error).toBeLessThan(1e-6);
  });

  it('asks for full precision in every shader', async () => {
    expect(await call('precisions')).toEqual(['highp']);
  });

  it.each(Object.keys(UNFIT))('leaves a system to the CPU, and says: %s', async (reason) => {
    const { backend, places, error } = await call('fitting', reason);
    expect(places).toMatchObject([{ on: 'cpu', reason: expect.stringContaining(reason) }]);
    expect(backend).toMatchObject({ onDevice: [], onHost: [places[0].name] });
    expect(error).toBe(0);
  });

  it.each(Object.keys(FAILING))('fails where the CPU does: %s', async (name) => {
    const { cpu, gpu: failure, onHost } = await call('failing', name);
    expect(cpu.place).toMatchObject({ system: 'rule', step: 2, site: 12 });
    expect(failure).toMatchObject({ name: 'RunError', place: cpu.place });
    expect(onHost).toEqual([]);
  });

  it('fails when the solution of an equation outgrows single precision', async () => {
    expect((await call('exploding')).message).toMatch(/site 0 at step 0.*'u' is no longer finite/);
  });

  it('holds no more textures as it runs, and none once it is disposed of', async () => {
    const [early, late, disposed] = await call('textures');
    expect(early).toBeGreaterThan(0);
    expect([late, disposed]).toEqual([early, 0]);
  });

  it('shares fields with a system on the CPU', async () => {
    const { backend, error } = await call('withHost');
    expect(backend).toMatchObject({ onDevice: ['relax'], onHost: ['stir'], downloads: { arrays: 3 } });
    expect(error).toBeLessThan(TOLERANCE);
  });

  it('goes on from a snapshot as it did before', async () => {
    const [first, second] = await call('restored');
    expect(second).toEqual(first);
  });

  it('refuses a model beyond its limits', async () => {
    const { name, message } = await call('tooLarge', [4097, 4096]);
    expect(name).toBe('LimitError');
    expect(message).toMatch(/16781312 sites, and on WebGL2 the limit is \d+.*texture of \d+ × \d+/);
    expect((await call('tooLarge', [600, 600], { memoryLimitMB: 1 })).message).toMatch(/limit is 1 MB/);
  });

  it('makes an error of a lost context, and can then open another', async () => {
    const { download, again } = await call('lost');
    expect(download.message).toMatch(/GPU was lost.*last checkpoint/);
    expect(again.backend.onDevice).toEqual(['rule']);
    expect(again.error).toBeLessThan(TOLERANCE);
  });
});

describe('the option api', () => {
  it('refuses an unknown one, and WebGL2 in Node', async () => {
    await expect(gpu({ api: 'webgl' })).rejects.toThrow(/option api/);
    await expect(gpu({ api: 'webgl2' })).rejects.toThrow(/only browsers have/);
  });
});
