import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The nearest folder above this file that is the package `morula`: a checkout, or an installed copy. */
function findRoot(): { root: string; version: string } {
  for (let folder = fileURLToPath(import.meta.url); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (!existsSync(manifest)) continue;
    const { name, version } = JSON.parse(readFileSync(manifest, 'utf8')) as { name: string; version: string };
    if (name === 'morula') return { root: folder, version };
  }
  throw new Error('The command line is not inside the package morula. Install that again.');
}

export const { root, version } = findRoot();
export const examplesFolder = join(root, 'examples');

/** Whether a file is part of morula or of some other package, and so of no model. The examples are models. */
export function isOurs(file: string): boolean {
  if (file.startsWith(examplesFolder + sep)) return false;
  return (
    file.includes(`${sep}node_modules${sep}`) ||
    ['packages', 'bin', 'lib'].some((folder) => file.startsWith(join(root, folder) + sep))
  );
}
