import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { model, param, system } from 'morula';
import { factorial, sobol } from 'morula/analysis';
import { mergeShards, sweepInto } from 'morula/analysis/node';
import { afterAll, describe, expect, it } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'morula-sweep-report-'));
afterAll(() => rmSync(root, { recursive: true }));

/** With `mortal`, each step kills a run by chance, which ends it. */
const toy = model({
  params: {
    a: param.number(0),
    b: param.number(0),
    c: param.number(0),
    label: param.text(''),
    mortal: param.boolean(false),
  },
  steps: 4,
  setup(sim, { a, b, c, label, mortal }) {
    let [alive, luck] = [1, 0];
    sim.schedule(
      system('live', ({ random }) => {
        if (a < 0) throw new Error(`No ${label}`);
        luck = random.uniform();
        if (mortal && luck < 0.3) alive = 0;
      }),
    );
    sim.measure({ alive: () => alive, sum: () => a + 10 * b + 100 * c, luck: () => luck });
    sim.stopWhen(() => alive === 0);
  },
});

async function reportOf(name, options) {
  const folder = join(root, name);
  const report = await sweepInto(folder, toy, {
    identity: { name: 'toy', version: '1' },
    seed: 1,
    ...options,
  });
  return { ...report, folder, text: readFileSync(join(folder, 'report.html'), 'utf8') };
}

const figureIn = (text, title) =>
  text.split('<figure>').find((part) => part.startsWith(`<figcaption>${title}`));
const tipsIn = (figure) =>
  Array.from(figure.matchAll(/<title>(.*?)<\/title>/g), (match: string[]) => match[1]);

describe("a sweep's report", () => {
  it('maps each pair, averaged over the rest, and is the same from merged shards', async () => {
    const options = { design: factorial({ a: [2, 1], b: [1, 2], c: [0, 1] }), repeats: 2, every: 1 };
    const { text, files } = await reportOf('whole', options);
    expect(files).toContain('report.html');
    expect(tipsIn(figureIn(text, 'Final sum by a and b'))).toEqual([
      '1; 1: 61',
      '2; 1: 62',
      '1; 2: 71',
      '2; 2: 72',
    ]);
    expect(text).toContain('show 6 of the 8 cases');
    expect(text).not.toMatch(/are missing|failed\./);
    const first = await reportOf('first', { ...options, shard: { index: 1, count: 2 } });
    const second = await reportOf('second', { ...options, shard: { index: 2, count: 2 } });
    expect(first.text).toContain('8 of 16 runs are missing');
    mergeShards([first.folder, second.folder], join(root, 'merged'));
    expect(readFileSync(join(root, 'merged', 'report.html'), 'utf8')).toBe(text);
  });

  it("gives the summary's means and intervals", async () => {
    const { text, summary } = await reportOf('words', {
      design: factorial({ label: ['x', 'y'] }),
      repeats: 5,
    });
    const [mean, low, high] = ['mean', 'low', 'high'].map((part) =>
      String(Number(summary.numbers(`luck.${part}`)[1].toPrecision(6))).replace('-', '−'),
    );
    expect(figureIn(text, 'Final luck by label')).toContain(
      `<td>y</td><td>${mean}</td><td>${low} to ${high}</td>`,
    );
  });

  it('keeps runs that ended early in the means over time', async () => {
    const { text } = await reportOf('mortal', { params: { mortal: true }, repeats: 400, every: 1 });
    const figure = figureIn(text, 'alive over time');
    expect(figure).toMatch(/\d+ of 400 runs ended early/);
    // The axis has 0 at 196 and 1 at 12. Of the survivors alone, 0.7 would be alive at every step.
    const heights = /class="line" d="M([^"]*)"/
      .exec(figure)[1]
      .split(' ')
      .map((pair) => (196 - +pair.split(',')[1]) / 184);
    expect(heights).toHaveLength(5);
    heights.forEach((height, step) => expect(Math.abs(height - 0.7 ** step)).toBeLessThan(0.075));
  });

  it('bins a sampled design', async () => {
    const { text } = await reportOf('sampled', {
      design: sobol({ a: { min: 0, max: 8 }, b: { min: 1e-4, max: 1, log: true } }, 256),
    });
    expect(tipsIn(figureIn(text, 'Final sum by a and b'))).toHaveLength(64);
    expect(figureIn(text, 'Final sum by b')).toContain('log₁₀ of b');
  });

  it("names failed runs, and keeps users' text as text", async () => {
    const { text } = await reportOf('failed', {
      design: factorial({ a: [-1, 1], label: ['<script>', '"><img>'] }),
    });
    expect(text).toContain('2 of 4 runs failed');
    expect(text).toContain('No &#60;script&#62;');
    expect(text).not.toMatch(/<script|<img/);
    expect((await reportOf('none', { params: { a: -1 } })).text).not.toContain('<figure');
  });
});
