import { writeFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { serveView } from 'morula/cli';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startBrowser } from '../support/browser.js';
import { scratch } from '../support/folders.js';

/** For a describe block: gives a function that opens an address, and fails the test on any error in the console. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await startBrowser();
  }, 60_000);
  afterAll(() => browser?.close());
  return async (address, options) => {
    const { page, errors } = await browser.visit(address, options);
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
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
  expect.poll(() => textOf(page, selector), { timeout: 15_000 }).toMatch(pattern);

export const digestOf = (page) => page.evaluate('morula.digest()');

/** The pixels of the first of some canvases, as a PNG file would hold them. */
export async function pixelsOf(page, selector = '.m-stage canvas') {
  const address = await page
    .locator(selector)
    .first()
    .evaluate(async (canvas) => {
      await new Promise(requestAnimationFrame);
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
