// Installs morula outside the checkout, from its tarball and from its git address, and uses it as a newcomer would.
// The git address gives the last commit. Both need the registry, for morula's dependencies.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'morula-install-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
// What `npm run` sets would lead the inner npm back to the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package_|lifecycle_|config_local_prefix)/.test(name),
  ),
);
env.PATH = env.PATH?.split(':')
  .filter((folder) => !folder.startsWith(root))
  .join(':');

/**
 * @param {string} cwd
 * @param {string[]} args
 */
const npm = (cwd, ...args) =>
  execFileSync('npm', ['--loglevel=error', '--no-audit', '--no-fund', '--prefer-offline', ...args], {
    cwd,
    env: { ...env, NO_COLOR: '1' },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });

/**
 * @param {string} cwd
 * @param {string} line of a program that is installed there
 */
const run = (cwd, line) => npm(cwd, 'exec', '--no', '--', ...line.split(' '));

const ON_THREADS = `
import { simulate } from 'morula';
import { loadModel } from 'morula/cli';
const sim = simulate(await loadModel('spheroid'), { seed: 1, threads: 2, forceThreads: true });
await sim.ready();
sim.run({ steps: 20 });
console.log(JSON.stringify({ chunks: sim.chunksByThread, digest: sim.digest() }));
sim.dispose();`;

/**
 * @param {string} folder
 * @param {string} digest of the checkout's spheroid
 */
function checkSpheroid(folder, digest) {
  const report = JSON.parse(run(folder, 'morula run spheroid --seed 1 --steps 20 --threads 2 --json'));
  assert.deepEqual([report.threads, report.digest], [2, digest]);
  writeFileSync(join(folder, 'threads.mjs'), ON_THREADS);
  const forced = JSON.parse(
    execFileSync(process.execPath, ['threads.mjs'], { cwd: folder, encoding: 'utf8' }),
  );
  assert.equal(forced.digest, digest);
  assert.ok(forced.chunks[1] > 0, 'The worker did no work.');
}

/**
 * Every entry point, with morula's own declarations checked too, and a misspelled field.
 * @param {string} project
 */
function checkTypes(project) {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const imports = Object.keys(exports).map(
    (path, k) => `export * as entry${k} from 'morula${path.slice(1)}';`,
  );
  const typo = `import { Position } from 'morula/spaces';\n// @ts-expect-error\nPosition.w;`;
  writeFileSync(join(project, 'entries.ts'), [...imports, typo].join('\n'));
  run(
    project,
    'tsc --ignoreConfig --noEmit --strict --module nodenext --target es2022 --types node entries.ts',
  );
  npm(project, 'run', 'typecheck');
}

/**
 * @param {string} name
 * @param {string} source what to hand to `npm install`
 * @param {string} options of `morula new`
 * @param {string} digest
 */
function checkSource(name, source, options, digest) {
  const [folder, project] = [join(scratch, name), join(scratch, `${name}-project`)];
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  npm(folder, 'install', source);
  checkSpheroid(folder, digest);
  run(folder, `morula new ../${name}-project ${options}`.trim());
  rmSync(folder, { recursive: true });
  npm(project, 'install');
  npm(project, 'start');
  assert.ok(readdirSync(join(project, 'out')).includes('final.png'));
  assert.match(npm(project, 'test'), /Tests +\d+ passed/);
  checkTypes(project);
  console.log(
    `Installed from the ${name}: the spheroid runs on threads, the types resolve, and a new project passes.`,
  );
}

const spheroid = ['bin/morula.js', ...'run spheroid --seed 1 --steps 20 --threads 1 --json'.split(' ')];
const { digest } = JSON.parse(execFileSync(process.execPath, spheroid, { cwd: root, encoding: 'utf8' }));
npm(root, 'pack', '--pack-destination', scratch);
checkSource('tarball', join(scratch, readdirSync(scratch)[0]), '', digest);
checkSource('repository', `git+${pathToFileURL(root).href.replace(/\/$/, '')}`, '--from schelling', digest);
