import { fileURLToPath } from 'node:url';
import { replay, simulate } from 'morula';
import { chromium as driver } from 'playwright-core';
import { build, createLogger, preview } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import shoal from '../dist/examples/game/shoal.js';
import { OFFLINE } from './support/browser.js';
import { scratch } from './support/folders.js';
import { chromium } from './support/gpu.js';

async function buildGame() {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const config = {
    root: fileURLToPath(new URL('../examples/game', import.meta.url)),
    customLogger: { ...createLogger('silent'), warn, warnOnce: warn },
    logLevel: 'warn',
    // three.js alone is over the default limit.
    build: { outDir: scratch()('game'), emptyOutDir: true, chunkSizeWarningLimit: 1000 },
    preview: { host: '127.0.0.1', port: 0 },
  };
  await build(config);
  return { config, warnings };
}

/** Runs in the page: frames come only when the test asks, at uneven times. */
function takeOverFrames() {
  let now = 0;
  let next;
  window.requestAnimationFrame = (callback) => (next = callback);
  window.play = (count) => {
    for (let k = 0; k < count; k++) next((now += k % 2 ? 130 : 70));
  };
}

/** Runs in the page: the share of pixels that are bright and blue, as calm fish are. */
function shareOfFish() {
  window.play(1);
  const canvas = document.querySelector('canvas');
  const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
  pen.drawImage(canvas, 0, 0);
  const { data } = pen.getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let k = 0; k < data.length; k += 4) if (data[k + 2] > 150 && data[k] < 130) count++;
  return (4 * count) / data.length;
}

test('Vite builds the game without a warning', async () => {
  expect((await buildGame()).warnings).toEqual([]);
});

test.skipIf(!chromium)('the game plays in Chromium, and its log replays in Node', async () => {
  const server = await preview((await buildGame()).config);
  onTestFinished(() => server.close());
  const browser = await driver.launch({
    executablePath: chromium,
    args: [...OFFLINE, '--enable-unsafe-swiftshader'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 640, height: 480 } });
  const errors = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  await page.addInitScript(takeOverFrames);
  await page.goto(server.resolvedUrls.local[0]);

  await page.keyboard.down('ArrowLeft');
  await page.evaluate('play(5)');
  await page.keyboard.up('ArrowLeft');
  await page.mouse.move(500, 150);
  await page.evaluate('play(6)');
  await page.keyboard.press('Space');
  const share = await page.evaluate(shareOfFish);
  const { log, digest } = await page.evaluate('({ log: game.loop.log, digest: game.sim.digest() })');
  const shown = await page.evaluate("[...document.querySelectorAll('b')].map((b) => b.textContent)");
  expect(errors).toEqual([]);
  expect(share).toBeGreaterThan(0.01);
  expect(share).toBeLessThan(0.3);
  expect([log[3].input.x < log[0].input.x, log.at(-1).input.x > log[3].input.x]).toEqual([true, true]);

  const sim = simulate(shoal, { seed: 1, threads: 1 });
  const { hunter, sea } = sim.parts;
  replay(sim, log, (place) => Object.assign(hunter, place));
  sim.run({ steps: 30 - sim.steps });
  expect(digest).toBe(sim.digest());
  expect(hunter.caught).toBeGreaterThan(0);
  expect(shown).toEqual([`${sea.agents.size}`, `${hunter.caught}`, '30, paused']);
});
