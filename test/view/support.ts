import { writeFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { serveView } from 'morula/cli';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startBrowser } from '../support/browser.js';
import { scratch } from '../support/folders.js';

const VIEWPORT = { width: 1020, height: 560 };

/**
 * For a describe block: gives a function that opens an address, and fails the test on any error in the console.
 * Tests share their tabs, since a new one costs more than most of them.
 */
export function useBrowser() {
  let browser, context;
  const spare = [];
  beforeAll(async () => {
    browser = await startBrowser();
    context = await browser.newContext({ viewport: VIEWPORT });
  }, 60_000);
  afterAll(() => browser?.close());
  return async (address, { viewport = VIEWPORT, colorScheme = 'light' } = {}) => {
    const page = spare.pop() ?? (await context.newPage());
    const errors = [];
    const onMessage = (message) => message.type() === 'error' && errors.push(message.text());
    const onError = ({ stack }) => errors.push(stack);
    page.on('console', onMessage).on('pageerror', onError);
    onTestFinished(async () => {
      await page.goto('about:blank');
      spare.push(page.off('console', onMessage).off('pageerror', onError));
      expect(errors).toEqual([]);
    });
    if (page.viewportSize().width !== viewport.width) await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    await page.goto(address);
    return page;
  };
}

/** Serves a model's text from a file, which can then be saved anew. */
export async function serveText(text, options) {
  const at = scratch();
  const save = (next, name = 'own.ts') => writeFileSync(at(name), next);
  save(text);
  const server = await serveView(at('own.ts'), { port: 0, ...options });
  onTestFinished(() => server.close());
  return { url: server.url, save, at };
}

export const textOf = (page, selector) => page.locator(selector).first().textContent();

/** Waits until an element's text matches. */
export const expectText = (page, selector, pattern) =>
  expect.poll(() => textOf(page, selector), { timeout: 15_000, interval: 20 }).toMatch(pattern);

export const digestOf = (page) => page.evaluate('morula.digest()');

/** The pixels of the first of some canvases, as a PNG file would hold them. */
export async function pixelsOf(page, selector = '.m-stage canvas') {
  const address = await page
    .locator(selector)
    .first()
    .evaluate(async (canvas) => {
      await globalThis.morula?.step(0);
      const copy = Object.assign(document.createElement('canvas'), {
        width: canvas.width,
        height: canvas.height,
      });
      copy.getContext('2d').drawImage(canvas, 0, 0);
      return copy.toDataURL();
    });
  return decode(Buffer.from(address.split(',')[1], 'base64'));
}

/** The share of the pixels that pass a test, with their middle and their width. */
export function patchOf({ width, height, data }, matches = (_r, _g, _b, alpha) => alpha > 0) {
  let [count, sumX, sumY, left, right] = [0, 0, 0, Infinity, -Infinity];
  for (let k = 0; k < width * height; k++) {
    if (!matches(data[4 * k], data[4 * k + 1], data[4 * k + 2], data[4 * k + 3])) continue;
    const x = k % width;
    [count, sumX, sumY, left, right] = [
      count + 1,
      sumX + x,
      sumY + (k - x) / width,
      Math.min(left, x),
      Math.max(right, x),
    ];
  }
  return { share: count / (width * height), x: sumX / count, y: sumY / count, width: right - left + 1 };
}

/** Red, green and blue on white paper, at 48 × 48 places in the box round all that has color to the left of some x. */
export function samplesOf({ width, height, data, channels }, end) {
  function colorAt(x, y) {
    const at = channels * (x + width * y);
    const opacity = channels === 4 ? data[at + 3] / 255 : 1;
    return [0, 1, 2].map((part) => opacity * data[at + part] + (1 - opacity) * 255);
  }
  let [left, right, top, bottom] = [Infinity, 0, Infinity, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < end; x++) {
      const color = colorAt(x, y);
      if (Math.max(...color) - Math.min(...color) < 40) continue;
      [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), y];
    }
  }
  const along = (from, to) =>
    Array.from({ length: 48 }, (_, k) => Math.round(from + ((k + 0.5) / 48) * (to - from)));
  return along(top, bottom).flatMap((y) => along(left, right).flatMap((x) => colorAt(x, y)));
}
