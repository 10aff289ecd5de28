// Checks morula against each reference file in a folder. Usage: npm run validate [-- DIR]
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { agentModelCases } from './agents/agent-models.js';
import { spacesCases } from './agents/spaces.js';
import { latticeCases } from './cells/lattice.js';
import { populationCases } from './cells/populations.js';
import { dsmtsCases, outsideDsmts } from './cells/dsmts.js';
import { type Case, messageOf } from './compare.js';
import { diffusionCases } from './tissue/diffusion.js';
import { mechanicsCases } from './tissue/mechanics.js';
import { softSpheresCases } from './tissue/soft-spheres.js';
import { spheroidCases } from './tissue/spheroid.js';

const CHECKS = new Map<string, (file: never) => Iterable<Case>>([
  ['agent-models', agentModelCases],
  ['diffusion', diffusionCases],
  ['dsmts', dsmtsCases],
  ['lattice', latticeCases],
  ['mechanics', mechanicsCases],
  ['populations', populationCases],
  ['soft-spheres', softSpheresCases],
  ['spaces', spacesCases],
  ['spheroid', spheroidCases],
]);

interface File {
  workload?: string;
  rules?: string;
}

/** What a file is for: it says so, or its form or its name does. */
function kindOf(file: File, path: string): string {
  if (file.workload !== undefined) return file.workload;
  if (file.rules === 'agent-models.md') return 'agent-models';
  if ('scenarios' in file) return 'lattice';
  return 'grids' in file ? 'spaces' : basename(path, '.json');
}

const counts = { passed: 0, failed: 0 };

function report(passed: boolean, name: string, detail: string): void {
  counts[passed ? 'passed' : 'failed']++;
  console.log(`${passed ? 'ok  ' : 'MISS'} ${name}: ${detail}`);
}

function checkFile(path: string): void {
  const name = basename(path);
  const file = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')) as File;
  const check = CHECKS.get(kindOf(file, path));
  if (!check) return console.log(`--   ${name}: not checked, being none of ${[...CHECKS.keys()].join(', ')}`);
  let cases = 0;
  for (const { name: title, tally } of check(file as never)) {
    report(tally.passed, `${name}, ${title}`, tally.describe());
    cases++;
  }
  if (cases === 0) report(false, name, 'it holds no case');
}

function listFiles(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => name.endsWith('.json'));
  } catch {
    return [];
  }
}

const ours = fileURLToPath(new URL('../../validation/reference', import.meta.url));
// npm starts its scripts in the package's folder, and INIT_CWD is where it was called.
const folder = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? ours);
for (const name of listFiles(folder).toSorted()) {
  try {
    checkFile(join(folder, name));
  } catch (error) {
    report(false, name, messageOf(error));
  }
}
if (folder === ours) outsideDsmts(checkFile, report);
if (counts.passed + counts.failed === 0) {
  console.error(`There is no reference file in ${folder}. Give a folder that holds some, such as ${ours}.`);
  process.exitCode = 2;
} else {
  console.log(`${counts.passed} passed, ${counts.failed} failed`);
  process.exitCode = counts.failed > 0 ? 1 : 0;
}
