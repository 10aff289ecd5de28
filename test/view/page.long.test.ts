import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { exportView, serveView } from 'morula/cli';
import { beforeAll, describe, expect, it } from 'vitest';
import { bundle } from '../support/browser.js';
import { chromium } from '../support/gpu.js';
import {
  digestOf,
  expectText,
  patchOf,
  pixelsOf,
  samplesOf,
  serveText,
  textOf,
  useBrowser,
} from './support.js';

/** A red agent that moves along x, and a blue one that stands. Its line 8 is in the rule. */
const walkers = ({ axes = 'walled(0, 10), walled(0, 10)', inRule = '', more = '' } = {}) => `
import { bool, component, model, param, rule } from 'morula';
import { continuous, Position, walled } from 'morula/spaces';
import { panel, spheres } from 'morula/view';
const Walker = component('Walker', { moves: bool });
const walk = rule('walk', [Walker, Position], (me, { space, p, step }) => {
  if (me.moves) space.moveBy(me, p.pace);
  ${inRule}
});
export default model({
  params: { pace: param.number(0.125, { min: 0, max: 1, live: true }), start: param.int(2, { min: 0, max: 10 }), mode: param.choice('a', ['a', 'b']), on: param.boolean(false), seed: param.text('x') },
  steps: 12,
  setup(sim, p) {
    const space = sim.add(continuous(Walker, [${axes}]));
    const z = space.dimensions === 3 ? 5 : 0;
    sim.schedule(walk({ space, p }));
    sim.populate(() => space.agents.spawnMany(2, { x: [p.start, 8], y: [2, 8], z, moves: [true, false] }));
    sim.measure({ x: () => space.agents.at(0).x });
    sim.portray(spheres(space, { radius: 1, color: Walker.moves, palette: { true: '#ff0000', false: '#0000ff' } }));
    ${more}
  },
});`;

const COMB = `
import { component, f64, model } from 'morula';
import { hexGrid, layer } from 'morula/spaces';
import { occupants, tiles } from 'morula/view';
const Bee = component('Bee');
export default model({
  setup(sim) {
    const comb = sim.add(hexGrid(Bee, { size: [5, 4] }));
    const honey = sim.add(layer('honey', comb, f64));
    sim.populate(({ random }) => {
      honey.fill(() => random.uniform());
      for (let n = 0; n < 14; n++) comb.spawn(comb.randomSite());
    });
    sim.portray(tiles(comb, { color: honey }), occupants(comb, { color: '#ff0000', shape: 'triangle' }));
  },
});`;

const isRed = (red, _, blue, alpha) => alpha > 200 && red > 2 * blue + 60;
const isBlue = (red, _, blue, alpha) => alpha > 200 && blue > 2 * red + 60;
const both = async (page) => {
  const pixels = await pixelsOf(page);
  return [isRed, isBlue].map((color) => patchOf(pixels, color));
};
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
async function download(page, name) {
  await page.getByText('Download').click();
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, name)]);
  expect(file.suggestedFilename()).toBe(`own-${name}`);
  return readFileSync(await file.path());
}
const X = '[aria-label=x] output';

describe.skipIf(!chromium)('the view', () => {
  const visit = useBrowser();
  let plain;
  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'morula-'));
    writeFileSync(join(folder, 'own.ts'), walkers());
    plain = await serveView(join(folder, 'own.ts'), { port: 0 });
    return () => plain.close().then(() => rmSync(folder, { recursive: true }));
  });
  async function openPlain(hash = '', options) {
    const page = await visit(plain.url + hash, options);
    await page.evaluate('morula.ready');
    return { page, url: plain.url };
  }
  async function open(text) {
    const served = await serveText(text);
    const page = await visit(served.url);
    await page.evaluate('morula.ready');
    return { page, ...served };
  }

  it("plays to the model's own length, goes on, pauses and resets, by keyboard", async () => {
    const { page } = await openPlain();
    await page.keyboard.press('s');
    await expectText(page, X, /^2\.125$/);
    await page.getByRole('slider', { name: 'Speed' }).press('End');
    await page.keyboard.press('p');
    await expectText(page, '.m-ending', /own length/);
    expect([await textOf(page, X), await textOf(page, '.m-facts')]).toEqual(['3.5', 'step 12 · 2 agents']);
    await press(page, 'Play');
    await expectText(page, X, /^10$/);
    await press(page, 'Pause');
    await page.keyboard.press('r');
    await expectText(page, '.m-facts', /^step 0 /);
  });

  it('changes a live parameter in the run, and starts again for any other', async () => {
    const { page } = await openPlain();
    await page.evaluate('morula.step(2)');
    await page.getByRole('slider', { name: 'pace slider' }).fill('0.5');
    await page.evaluate('morula.step(2)');
    expect(await textOf(page, X)).toBe('3.25');
    await page.getByLabel('start', { exact: true }).fill('11');
    await page.keyboard.press('Enter');
    await expectText(page, '.m-complaint:not(:empty)', /'start' must be .*10/);
    expect(await textOf(page, X)).toBe('3.25');
    await page.getByLabel('start', { exact: true }).fill('4');
    await page.keyboard.press('Enter');
    await expectText(page, X, /^4$/);
  });

  it('keeps its seed and parameters in its link, and checks those of a link', async () => {
    const { page, url } = await openPlain('#seed=two+words&start=3&.seed=a%26b');
    await page.getByLabel('mode').selectOption('b');
    await page.getByLabel('on', { exact: true }).check();
    await expect.poll(() => page.url()).toBe(`${url}#seed=two+words&start=3&.seed=a%26b&mode=b&on=true`);
    const copy = await visit(page.url());
    expect(await digestOf(copy)).toBe(await digestOf(page));
    for (const [hash, message] of [
      ['start=2.5', /'start' must be a whole/],
      ['strat=2', /no parameter 'strat'.*start/],
      ['pace=', /'pace' must be/],
      ['seed=', /A seed must be/],
    ]) {
      await copy.goto(`${url}#seed=1&${hash}`);
      await expectText(copy, '.m-problem', message);
    }
    await copy.goto(`${url}#seed=1&mode=c`);
    await press(copy, 'Use the default parameters');
    await copy.locator('.m-problem').waitFor({ state: 'hidden' });
  });

  it('ends a long drag of a slider with its last value in the link, and without a frame for each', async () => {
    const { page } = await openPlain();
    const frames = await page.getByRole('slider', { name: 'pace slider' }).evaluate(async (slider) => {
      let count = 0;
      globalThis.morula.frames$.subscribe(() => count++);
      for (let k = 0; k <= 400; k++) {
        slider.value = String(k / 400);
        slider.dispatchEvent(new Event('input'));
      }
      await globalThis.morula.step();
      return count;
    });
    expect([frames, await textOf(page, X)]).toEqual([3, '3']);
    await expect.poll(() => page.url()).toMatch(/pace=1$/);
  });

  it('draws agents where they are, zooms about the pointer, pans, and inspects the one that is clicked', async () => {
    const { page } = await openPlain();
    const [red, blue] = await both(page);
    expect((blue.x - red.x) / red.width).toBeCloseTo(3, 0);
    expect(red.y - blue.y).toBeCloseTo(blue.x - red.x, 0);
    const stage = await page.locator('.m-stage').boundingBox();
    await page.mouse.move(stage.x + red.x, stage.y + red.y);
    await page.mouse.wheel(0, -200);
    await expect.poll(async () => (await both(page))[0].width / red.width).toBeGreaterThan(1.4);
    await page.mouse.down();
    await page.mouse.move(stage.x + red.x + 60, stage.y + red.y - 40);
    await page.mouse.up();
    const [moved] = await both(page);
    expect(Math.hypot(moved.x - red.x - 60, moved.y - red.y + 40)).toBeLessThan(2);
    await page.mouse.click(stage.x + moved.x, stage.y + moved.y);
    await page.evaluate('morula.step()');
    await expectText(page, '[aria-label="Agent 1"]', /x2\.125.*movestrue|movestrue.*x2\.125/);
    await page.keyboard.press('n');
    await expectText(page, '[aria-label="Agent 2"]', /movesfalse/);
  });

  it('turns a picture in 3 dimensions, and cuts it', async () => {
    const { page } = await open(walkers({ axes: 'walled(0, 10), walled(0, 10), walled(0, 10)' }));
    const [red, blue] = await both(page);
    expect(blue.x).toBeGreaterThan(red.x);
    await page.getByLabel('Cut', { exact: true }).selectOption('x');
    expect((await both(page)).map(({ share }) => share > 0)).toEqual([true, false]);
    await page.getByLabel('Cut', { exact: true }).selectOption('none');
    for (let k = 0; k < 19; k++) await page.locator('.m-stage').press('ArrowLeft');
    const [turnedRed, turnedBlue] = await both(page);
    expect(turnedBlue.x).toBeLessThan(turnedRed.x);
  });

  it('gives its data as files', async () => {
    const { page } = await openPlain();
    await page.evaluate('morula.step(2)');
    expect(String(await download(page, 'metrics.csv'))).toBe('step,time,x\n0,0,2\n1,1,2.125\n2,2,2.25\n');
    expect(String(await download(page, 'agents.csv'))).toMatch(
      /^id,components,x,y,z,moves\n1,[\w ]+,2\.25,2,0,true\n2,/,
    );
  });

  it('has the picture that a still one has', async () => {
    const page = await visit(`${(await serveText(COMB)).url}#seed=1`);
    const live = await pixelsOf(page);
    const still = decode(await download(page, 'picture.png'));
    // The still picture has its legends on the right.
    const [ours, theirs] = [samplesOf(live, live.width), samplesOf(still, 770)];
    const differences = ours.map((value, k) => Math.abs(value - theirs[k]));
    expect(new Set(theirs).size).toBeGreaterThan(50);
    expect(differences.filter((difference) => difference > 40).length / ours.length).toBeLessThan(0.05);
  });

  it("shows the model's own panels", async () => {
    const more = `sim.portray(
      panel('Words', () => 'at step ' + sim.steps),
      panel('Table', () => ({ first: space.agents.at(0).x })),
      panel('Drawing', { draw: (pen, { width, height }) => pen.fillRect(0, 0, width / 4, height) }),
    );`;
    const { page } = await open(walkers({ more }));
    await page.evaluate('morula.step(4)');
    expect([await textOf(page, '[aria-label=Words] p'), await textOf(page, '[aria-label=Table] dl')]).toEqual(
      ['at step 4', 'first2.5'],
    );
    expect(patchOf(await pixelsOf(page, '[aria-label=Drawing] canvas')).share).toBe(0.25);
  });

  it('shows each kind of error with its file and line, and clears it when the file is mended', async () => {
    const { page, save, at } = await open(
      `import { boom } from './helper.ts';${walkers({ more: 'boom(1);' })}`,
    );
    await expectText(page, '.m-problem', /Could not resolve "\.\/helper\.ts"/);
    save('export const boom = (n) => {\n  return n.missing.part;\n};', 'helper.ts');
    await expectText(page, '.m-problem', /reading 'part'.*helper\.ts:2/);
    await page.getByRole('slider', { name: 'pace slider' }).fill('0.5');
    const faults = [
      [walkers({ inRule: 'const = 1;' }), /Cannot read the model: own\.ts:8:/],
      [
        walkers({ inRule: 'if (step === 1) me.moves = 7;' }),
        /Rule 'walk' failed for agent 1 at step 1.*own\.ts:8\n {2}if \(step === 1\)/,
      ],
      [
        walkers({ more: "sim.portray(panel('Mine', () => sim.no.such));" }),
        /Panel 'Mine' failed.*own\.ts:20/,
      ],
      [`${walkers()}\nthrow new Error('At the top');`, /At the top.*own\.ts:23/],
      [`import 'node:fs';${walkers()}`, /own\.ts:1:.*'node:fs' is only in Node/],
      ['export const nothing = 1;', /export default model/],
    ];
    for (const [text, message] of faults) {
      save(text);
      await expect
        .poll(() => page.evaluate('morula.step(2)').then(() => textOf(page, '.m-problem')), {
          timeout: 15_000,
          interval: 20,
        })
        .toMatch(message);
    }
    // As some editors save. The parameter that was changed above is gone.
    save(
      walkers()
        .replace('param.int(2,', 'param.int(7,')
        .replaceAll(/\bpace\b/g, 'rate'),
      'own.ts~',
    );
    renameSync(at('own.ts~'), at('own.ts'));
    await expectText(page, X, /^7$/);
    expect(await page.locator('.m-problem').isVisible()).toBe(false);
  });

  it('stays responsive in a step that never ends, and resets out of it', async () => {
    const { page } = await open(walkers({ inRule: 'while (step === 1);' }));
    await page.evaluate('morula.step()');
    await expectText(page, '.m-facts', /^step 1 /);
    await press(page, 'Step');
    await press(page, 'Reset');
    await expectText(page, '.m-facts', /^step 0 /);
  });

  it('shows names and labels as text, served and exported', async () => {
    const tag = '</script><img src=x onerror=console.error(1)><!--<script>';
    const quoted = JSON.stringify(tag);
    const more = `sim.measure({ [${quoted}]: () => 1 }); sim.portray(panel(${quoted}, () => ({ [${quoted}]: ${quoted} })), spheres(space, { color: () => ${quoted}, label: ${quoted}, lengthUnit: ${quoted} }));`;
    const text = walkers({ more })
      .replace('steps: 12,', `name: ${quoted}, description: ${quoted},`)
      .replace(
        "param.text('x')",
        `param.choice(${quoted}, [${quoted}], { unit: ${quoted}, description: ${quoted} })`,
      );
    const { page, at } = await open(text);
    await exportView(at('own.ts'), { out: at('own.html'), seed: tag });
    for (const each of [page, await visit(pathToFileURL(at('own.html')).href)]) {
      await each.evaluate('morula.ready');
      expect((await textOf(each, '.morula')).split(tag).length - 1).toBe(12);
      expect(await each.locator('img').count()).toBe(0);
    }
  });

  it('fits a narrow screen, and follows the dark', async () => {
    const { page } = await openPlain('', {
      viewport: { width: 340, height: 700 },
      colorScheme: 'dark',
    });
    const look = () =>
      page
        .locator('.morula')
        .evaluate((view) => [view.scrollWidth <= innerWidth, getComputedStyle(view).colorScheme]);
    expect(await look()).toEqual([true, 'dark']);
    expect((await both(page))[0].share).toBeGreaterThan(0.01);
    await press(page, 'Light or dark');
    expect(await look()).toEqual([true, 'light']);
  });

  let many;
  async function openMany() {
    const page = await visit('about:blank');
    many ??= await bundle(new URL('./pages/many.ts', import.meta.url), {
      format: 'iife',
      globalName: 'many',
    });
    await page.addScriptTag({ content: many });
    return page;
  }

  it('takes calls in order, also while it loads, and starts nothing once it is disposed', async () => {
    const page = await openMany();
    const { digests, expected, problems, workers } = await page.evaluate('many.hurry()');
    expect(digests).toEqual(expected);
    expect([problems, workers]).toEqual(['', 1]);
  });

  it('can be mounted many times in any element, and leaves nothing behind', async () => {
    const page = await openMany();
    const { digests, expected, steps } = await page.evaluate('many.mountMany(20)');
    expect(digests).toEqual(expected);
    expect(steps).toEqual([0, 1]);
    expect(patchOf(await pixelsOf(page)).share).toBeGreaterThan(0.2);
    await page.evaluate('many.disposeAll()');
    expect(await page.locator('.morula').count()).toBe(0);
  });
});
