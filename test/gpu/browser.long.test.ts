import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bundle, startBrowser } from '../support/browser.js';
import { scratch } from '../support/folders.js';
import { chromium } from '../support/gpu.js';
import { EXAMPLES } from './pages/examples.js';

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Bundles a page in a project that has morula and what it depends on, but not its optional peers. */
function bundleWithoutPeers(page) {
  const at = scratch();
  mkdirSync(at('node_modules'));
  for (const name of readdirSync(fromRoot('node_modules')))
    if (!['gpu.js', 'webgpu', 'morula'].includes(name))
      symlinkSync(fromRoot(`node_modules/${name}`), at(`node_modules/${name}`));
  for (const name of ['package.json', 'lib'])
    cpSync(fromRoot(name), at(`node_modules/morula/${name}`), { recursive: true });
  cpSync(fromRoot(page), at('page.ts'));
  return bundle(at('page.ts'), { preserveSymlinks: true });
}

describe.skipIf(!chromium)('WebGPU in Chromium', () => {
  let browser;
  let call;
  beforeAll(async () => {
    browser = await startBrowser({ webgpu: true });
    call = await browser.open(await bundle(new URL('pages/examples.ts', import.meta.url)));
  }, 60_000);
  afterAll(() => browser?.close());

  it.each(EXAMPLES)('runs $name as the CPU does', async ({ name, onDevice, downloads = 0, tolerance }) => {
    const { backend, error, change } = await call('run', name);
    expect(backend).toMatchObject({
      name: 'gpu',
      api: 'webgpu',
      adapter: expect.stringMatching(/\w/),
      onDevice,
    });
    expect(backend.downloads.arrays).toBe(downloads);
    expect(change).toBeGreaterThan(100 * tolerance);
    expect(error).toBeLessThanOrEqual(tolerance);
  });

  it("runs a kernel of the user's own", async () => {
    const { backend, error } = await call('runKernel', 'a stencil that wraps around');
    expect(backend).toMatchObject({ api: 'webgpu', onDevice: ['own'], downloads: { arrays: 0 } });
    expect(error).toBeLessThan(2e-6);
  });

  it('needs no gpu.js, in a bundle or on the CPU, and says what to install for what does', async () => {
    const bare = await browser.open(await bundleWithoutPeers('test/gpu/pages/bare.ts'));
    expect(await bare('run', 'diffusion')).toEqual([1, 3]);
    expect(await bare('run', 'kernel')).toEqual([1, 5]);
    expect(await bare('run', 'diffusion', 'webgpu')).toEqual([1, 3]);
    expect(await bare('run', 'diffusion', 'webgl2')).toMatch(
      /WebGL2 needs the package gpu\.js.*npm install gpu\.js@/,
    );
    expect(await bare('run', 'kernel', 'webgpu')).toMatch(
      /gpuKernel\(\) needs the package gpu\.js.*npm install gpu\.js@/,
    );
  });
});
