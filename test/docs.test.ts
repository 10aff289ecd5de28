import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { simulate } from 'morula';
import { loadModel } from 'morula/cli';
import { drawPicture } from 'morula/view';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

const root = new URL('..', import.meta.url);
const STEPS = 3;
/** The loader wants a model, so a sample that is a script gets an empty one after its last line. */
const EMPTY_MODEL = "export default (await import('morula')).model({ setup() {} });";

function samplesIn(markdown) {
  return Array.from(markdown.matchAll(/^ *```(?:ts|typescript)\b.*\n([^]*?)^ *```/gm), (match) => ({
    line: markdown.slice(0, match.index).split('\n').length,
    code: match[1],
  }));
}

/** Loads a sample as the command line loads a user's file, and steps and draws the model that it exports. */
async function runSample(code) {
  const folder = mkdtempSync(join(tmpdir(), 'morula-docs-'));
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => {
    log.mockRestore();
    rmSync(folder, { recursive: true });
  });
  const isModel = /^ *export default /m.test(code);
  const file = join(folder, 'sample.ts');
  writeFileSync(file, isModel ? code : `${code}\n${EMPTY_MODEL}`);
  const definition = await loadModel(file);
  if (!isModel) return;
  const sim = simulate(definition, { seed: 1, threads: 1 });
  onTestFinished(() => sim.dispose());
  sim.run({ steps: STEPS });
  sim.metrics();
  drawPicture(sim, { width: 400, height: 300 });
}

const pages = readdirSync(new URL('docs', root)).filter((name) => name.endsWith('.md'));
const samples = ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
  samplesIn(readFileSync(new URL(page, root), 'utf8')).map((sample) => ({ page, ...sample })),
);

describe('the samples in the manual', () => {
  it('are found', () => {
    expect(samples.map(({ page }) => page)).toEqual(expect.arrayContaining(['README.md', 'docs/mesa.md']));
  });

  it.each(samples)('$page, line $line, runs', async ({ code }) => {
    await expect(runSample(code)).resolves.toBeUndefined();
  });

  it('would fail if a script or a step threw', async () => {
    await expect(runSample("throw new Error('in a script');")).rejects.toThrow('in a script');
    const broken = `import { model, system } from 'morula';
      export default model({ setup: (sim) => sim.schedule(system('late', ({ step }) => step === 2 && nothing())) });`;
    await expect(runSample(broken)).rejects.toThrow(/nothing is not defined/);
  });
});
