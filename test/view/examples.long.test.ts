import { pathToFileURL } from 'node:url';
import { simulate } from 'morula';
import { builtInModels, exportView, loadModel, serveView } from 'morula/cli';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { scratch } from '../support/folders.js';
import { chromium } from '../support/gpu.js';
import { SMALL_MODELS } from '../support/small-models.js';
import { expectText, patchOf, pixelsOf, useBrowser } from './support.js';

describe.skipIf(!chromium)('every example in Chromium', () => {
  const visit = useBrowser();
  let server;
  beforeAll(async () => {
    server = await serveView(undefined, { port: 0 });
  });
  afterAll(() => server?.close());

  it.each(SMALL_MODELS)(
    '$name steps, draws and follows a slider; served and from disk it has the digest of Node',
    async ({ name, params, steps = 40 }) => {
      const definition = await loadModel(name);
      const sim = simulate(definition, { seed: 5, params, threads: 1 });
      sim.run({ steps });

      const page = await visit(`${server.url}models/${name}#${new URLSearchParams({ seed: 5, ...params })}`);
      await page.evaluate(`morula.step(${steps - 1})`);
      await page.getByRole('button', { name: 'Step', exact: true }).click();
      await expectText(page, '.m-digest', sim.digest());
      const shown = await page
        .locator('.m-chart')
        .evaluateAll((charts) =>
          charts.map((chart) => [chart.ariaLabel, chart.querySelector('output').textContent]),
        );
      for (const [metric, value] of Object.entries(sim.metrics()))
        expect(Number(Object.fromEntries(shown)[metric].replaceAll(',', '')), metric).toBe(
          Number.isInteger(value) ? value : Number(value.toPrecision(6)),
        );
      const hasSpace = await page.locator('.m-stage').isVisible();
      expect(
        patchOf(await pixelsOf(page, hasSpace ? '.m-stage canvas' : '.m-plot canvas')).share,
      ).toBeGreaterThan(0.02);

      const [moved] = Object.entries(definition.params).findLast(
        ([, { type }]) => type === 'number' || type === 'int',
      );
      const slider = page.getByRole('slider', { name: `${moved} slider`, exact: true });
      await slider.press(
        sim.params[moved] < Number(await slider.getAttribute('max')) ? 'ArrowRight' : 'ArrowLeft',
      );
      const value = Number(await slider.inputValue());
      expect(value).not.toBe(sim.params[moved]);
      await expectText(
        page,
        '.m-digest',
        simulate(definition, { seed: 5, params: { ...params, [moved]: value }, threads: 1 }).digest(),
      );

      const out = scratch()('view.html');
      await exportView(name, { out, seed: 5, params });
      const requests = [];
      const note = (request) => requests.push(request.url());
      await page.on('request', note).goto(pathToFileURL(out).href);
      expect(await page.evaluate(`morula.step(${steps}), morula.digest()`)).toBe(sim.digest());
      page.off('request', note);
      expect(requests.filter((address) => !/^(blob|data):/.test(address))).toEqual([pathToFileURL(out).href]);
    },
  );

  it('has a card in the gallery, which leads to its view', async () => {
    const page = await visit(server.url, { viewport: { width: 300, height: 380 } });
    expect(await page.locator('nav > a > h2').allTextContents()).toEqual(builtInModels());
    await expect
      .poll(async () => patchOf(await pixelsOf(page)).share, { timeout: 15_000 })
      .toBeGreaterThan(0.02);
    await page.locator('nav > a', { hasText: 'schelling' }).click();
    await expectText(page, '.m-facts', /^step 0 · [\d,]+ agents/);
  });
});
