import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { simulate } from 'morula';
import { loadModel } from 'morula/cli';
import { drawPicture } from 'morula/view';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { bundle, startBrowser } from './support/browser.js';
import { scratch } from './support/folders.js';
import { chromium } from './support/gpu.js';
import { ROOT, writeSamples } from './support/samples.js';

const STEPS = 3;
/** The loader wants a model, so a sample that is a script gets an empty one after its last line. */
const EMPTY_MODEL = "export default (await import('morula')).model({ setup() {} });";

const { folder, samples } = writeSamples();
afterAll(() => rmSync(folder, { recursive: true }));
const tests = samples.filter(({ name }) => name?.endsWith('.test.ts'));
const forBrowser = samples.filter(({ code }) => code.includes("'morula/view/page'"));
const forNode = samples.filter(
  (each) => ![...tests, ...forBrowser].includes(each) && !each.name?.endsWith('.d.ts'),
);

function runProgram(program, args, env = {}) {
  const options = { cwd: folder, env: { ...process.env, NO_COLOR: '1', ...env } };
  return new Promise((resolve) => {
    execFile(process.execPath, [join(ROOT, 'node_modules', program), ...args], options, (error, stdout) =>
      resolve({ failed: error !== null, stdout }),
    );
  });
}

/** Loads a sample as the command line loads a user's file, and steps and draws the model that it exports. */
async function runSample(code, file = scratch()('sample.ts')) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const isModel = /^ *export default /m.test(code);
  const loaded = join(dirname(file), 'loaded.ts');
  writeFileSync(loaded, isModel ? code : `${code}\n${EMPTY_MODEL}`);
  const definition = await loadModel(loaded);
  if (!isModel) return;
  const sim = simulate(definition, { seed: 1, threads: 1 });
  onTestFinished(() => sim.dispose());
  sim.run({ steps: STEPS });
  sim.metrics();
  drawPicture(sim, { width: 400, height: 300 });
}

describe('the samples in the manual', () => {
  it('are found', () => {
    expect(forNode.map(({ page }) => page)).toEqual(expect.arrayContaining(['README.md', 'docs/mesa.md']));
    expect(forBrowser.map(({ name }) => name)).toEqual(['worker.ts', 'page.ts']);
  });

  it('have no errors of type', async () => {
    const flags =
      '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node';
    const files = samples.map(({ file }) => file);
    expect(await runProgram('typescript/bin/tsc', [...flags.split(' '), ...files])).toEqual({
      failed: false,
      stdout: '',
    });
  });

  it.each(forNode)('$page, line $line, runs', async ({ code, file }) => {
    await expect(runSample(code, file)).resolves.toBeUndefined();
  });

  it('that are tests pass', async () => {
    const include = JSON.stringify(tests.map(({ file }) => file));
    const config = `export default { test: { include: ${include}, server: { deps: { external: [/dist/, /lib/] } } } };`;
    writeFileSync(join(folder, 'vitest.config.js'), config);
    expect(await runProgram('vitest/vitest.mjs', ['run'], { RENEW: '1' })).toEqual({
      failed: false,
      stdout: expect.stringContaining(`${tests.length} passed (${tests.length})`),
    });
  });

  it.skipIf(!chromium)('for a page show a model that plays (needs Chromium)', async () => {
    const [worker, script] = await Promise.all(forBrowser.map(({ file }) => bundle(file)));
    const html = '<!doctype html><div id="figure"></div><script type="module" src="page.js"></script>';
    const files = { '/': html, '/page.js': script, '/worker.js': worker };
    const browser = await startBrowser();
    onTestFinished(() => browser.close());
    const page = await (await browser.newContext()).newPage();
    await page.context().route('**/*', (route) => {
      const body = files[new URL(route.request().url()).pathname] ?? '';
      return route.fulfill({ body, contentType: body === html ? 'text/html' : 'text/javascript' });
    });
    const logged = page.waitForEvent('console', (message) => /^[1-9]/.test(message.text()));
    await page.goto('http://127.0.0.1/');
    expect((await logged).text()).toMatch(/^\d+ \{spread: \d/);
  });

  it('would fail if a script or a step threw', async () => {
    await expect(runSample("throw new Error('in a script');")).rejects.toThrow('in a script');
    const broken = `import { model, system } from 'morula';
      export default model({ setup: (sim) => sim.schedule(system('late', ({ step }) => step === 2 && nothing())) });`;
    await expect(runSample(broken)).rejects.toThrow(/nothing is not defined/);
  });
});

it('every link in the manual leads to a file, and to a heading there', () => {
  const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  const anchorsOf = (file) =>
    Array.from(readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm), ([, heading]) =>
      heading
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    Array.from(readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g))
      .filter(([, path, anchor]) => {
        const file = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
        return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});
