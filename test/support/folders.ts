import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Gives the paths of names in a new folder, which goes when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'morula-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name) => join(folder, name);
}
