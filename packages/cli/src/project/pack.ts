import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '@morula/ecs-core';
import { root } from '../installation.js';

/** This very morula as a tarball. It is in no registry, and a run replays only in the version that made it. */
export function packInstallation(): { name: string; bytes: Uint8Array } {
  const folder = mkdtempSync(join(tmpdir(), 'morula-'));
  try {
    // Windows starts npm through a shell, so the folder goes by the environment, where it needs no quotes.
    const { status, stderr, error } = spawnSync('npm', ['pack', '--ignore-scripts', '--loglevel=error'], {
      cwd: root,
      env: { ...process.env, npm_config_pack_destination: folder, npm_config_dry_run: 'false' },
      shell: process.platform === 'win32',
      encoding: 'utf8',
    });
    if (error)
      throw new InputError(`Cannot start npm (${error.message}). Put it on the path; it comes with Node.`);
    if (status !== 0) throw new Error(`npm could not pack morula for the project:\n${stderr.trim()}`);
    const [name] = readdirSync(folder);
    return { name, bytes: readFileSync(join(folder, name)) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
