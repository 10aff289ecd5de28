import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { writing } from '@morula/analysis/internal';
import { InputError } from '@morula/ecs-core';
import { checkOptions, show } from '@morula/ecs-core/internal';
import { examplesFolder } from '../installation.js';
import { filesOfModel } from '../load/load-model.js';
import { packInstallation } from './pack.js';
import { scaffolding } from './scaffolding.js';

/** For `createProject`. */
export interface ProjectOptions {
  /** A built-in name, or the path of a model's file. The default is a small model to start from. */
  readonly from?: string;
}

type Files = Map<string, string | Uint8Array>;

const starter = (name: string): [string, Uint8Array] => [
  name,
  readFileSync(join(examplesFolder, 'starter', name)),
];

/** The model's file, named `model`, and the files that it imports, at their places beside it. */
async function copyOf(nameOrPath: string): Promise<Files> {
  const [main, ...imported] = await filesOfModel(nameOrPath);
  const files: Files = new Map([
    [/^\.m?ts$/.test(extname(main)) ? 'model.ts' : 'model.js', readFileSync(main)],
    starter('model.test.ts'),
  ]);
  for (const file of imported) {
    const name = relative(dirname(main), file);
    if (name.startsWith(`..${sep}`) || /^model(\.test)?\.[jt]s$/.test(name)) {
      throw new InputError(
        `'${nameOrPath}' imports '${name}', which has no place in the project. ` +
          "Keep the files of a model in its own folder or below, and name none of the others 'model'.",
      );
    }
    files.set(name, readFileSync(file));
  }
  return files;
}

function checkFree(folder: string): void {
  const found = statSync(folder, { throwIfNoEntry: false });
  if (!found) return;
  if (!found.isDirectory()) throw new InputError(`'${folder}' is a file. Name a new or empty folder.`);
  if (readdirSync(folder).some((name) => name !== '.git'))
    throw new InputError(`'${folder}' is not empty. Name a new or empty folder.`);
}

/**
 * Starts a project in a new or empty folder: a model, its tests, and a packed copy of this morula to install. If it
 * fails it leaves no file there.
 * @returns the files, from the folder
 */
export async function createProject(folder: string, options: ProjectOptions = {}): Promise<string[]> {
  checkOptions('createProject()', options, ['from']);
  if (typeof folder !== 'string' || !folder.trim())
    throw new InputError(`A project needs the name of a folder, not ${show(folder)}.`);
  writing(folder, () => checkFree(folder));
  const sources: Files =
    options.from === undefined
      ? new Map(['model.ts', 'model.test.ts', 'rules.test.ts'].map(starter))
      : await copyOf(options.from);
  const { name: tarball, bytes } = packInstallation();
  const about = {
    name: basename(resolve(folder)),
    model: [...sources.keys()][0],
    morula: `vendor/${tarball}`,
  };
  const files: Files = new Map([...scaffolding(about), ...sources, [about.morula, bytes]]);

  const isNew = !existsSync(folder);
  try {
    for (const [name, content] of files) {
      const path = join(folder, name);
      writing(path, () => {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, content);
      });
    }
  } catch (error) {
    const made = isNew ? [''] : [...files.keys()].map((name) => name.split(/[\\/]/)[0]);
    for (const name of made.filter((each) => existsSync(join(folder, each))))
      rmSync(join(folder, name), { recursive: true });
    throw error;
  }
  return [...files.keys()].toSorted();
}
