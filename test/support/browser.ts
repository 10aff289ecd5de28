import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium as driver } from 'playwright-core';
import { chromium } from './gpu.js';

/** No name resolves, so the browser reaches nothing but the test's own server. */
export const OFFLINE = [
  '--disable-background-networking',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** A module with all that it imports, as a user's bundler would make it. */
export async function bundle(file, options = {}) {
  const entryPoints = [file instanceof URL ? fileURLToPath(file) : file];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
    ...options,
  });
  return outputFiles[0].text;
}

/** Starts Chromium, which has WebGPU only if asked. Close it when done. */
export async function startBrowser({ webgpu = false } = {}) {
  const modules = [];
  const server = createServer(({ url }, response) => {
    const code = modules[/^\/(\d+)\.js$/.exec(url)?.[1]];
    response.setHeader('content-type', `text/${code ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(code ?? '<!doctype html>');
  });
  const browser = await driver.launch({
    executablePath: chromium,
    args: [...OFFLINE, '--enable-unsafe-swiftshader', ...(webgpu ? ['--enable-unsafe-webgpu'] : [])],
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    /** Loads a bundle in a new page. Gives a function that calls one of its exports there, with plain data both ways. */
    async open(code) {
      const path = `/${modules.push(code) - 1}.js`;
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      // As text, since the test runner would rewrite an import.
      const exports = await page.evaluateHandle(`import('${path}')`);
      return (name, ...args) => exports.evaluate((own, [key, given]) => own[key](...given), [name, args]);
    },
    newContext: (options) => browser.newContext(options),
    async close() {
      await browser.close();
      server.close();
    },
  };
}
