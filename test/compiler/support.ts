import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { explain, simulate } from 'morula';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Every way to compute, the definition first. */
export const WAYS = [
  { rules: 'plain' },
  { threads: 1 },
  { threads: 2, forceThreads: true },
  { threads: 3, forceThreads: true },
];

/** A simulation that is disposed of when the test ends. */
export function begin(definition, options = {}) {
  const sim = simulate(definition, { threads: 1, ...(!options.from && { seed: 1 }), ...options });
  onTestFinished(() => sim.dispose());
  return sim;
}

export function digestAfter(steps, sim) {
  sim.run({ steps });
  return sim.digest();
}

export const reportsOf = (sim) =>
  Object.fromEntries(explain(sim).flatMap(({ name, rule }) => (rule ? [[name, rule]] : [])));

export const threadsAtWork = (sim) => sim.chunksByThread.filter((chunks) => chunks > 0).length;

/** A user's project that has morula installed, and these files. `node` gives the JSON that a program prints. */
export function project(files) {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'morula-project-')));
  onTestFinished(() => rmSync(path, { recursive: true }));
  mkdirSync(join(path, 'node_modules'));
  symlinkSync(ROOT, join(path, 'node_modules', 'morula'), 'junction');
  for (const [name, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    writeFileSync(join(path, name), text);
  const run = (args) => promisify(execFile)(process.execPath, args, { cwd: path, timeout: 50_000 });
  return { path, run, node: async (...args) => JSON.parse((await run(args)).stdout) };
}
