// Installs the locked dependencies if they are missing or out of date, then builds everything.
// It is plain JavaScript because it runs before anything is installed. Arguments go to turbo.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// An installed copy has no sources, and is built. npm comes here when it packs or links one.
if (!existsSync('packages')) process.exit(0);

/**
 * Runs a command with its output on standard error, which keeps standard output for results.
 * @param {string} command
 * @param {string[]} args
 */
function run(command, args) {
  const { status } = spawnSync(command, args, {
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32' && command === 'npm',
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1' },
  });
  if (status !== 0) process.exit(status ?? 1);
}

const stamp = 'node_modules/.morula-lock';
const lock = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
// Under `npm pack` and a git install, npm has installed the dependencies itself.
const installedByNpm = process.env.npm_lifecycle_event === 'prepare';
if (!installedByNpm && (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock)) {
  console.error('Installing dependencies...');
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}
writeFileSync(stamp, lock);

const tasks = ['run', 'build', 'build:programs', '--output-logs=errors-only'];
run(process.execPath, ['node_modules/turbo/bin/turbo', ...tasks, ...process.argv.slice(2)]);
