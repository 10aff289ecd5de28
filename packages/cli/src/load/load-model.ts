import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { ModelIdentity } from '@morula/analysis/node';
import { InputError, type Model } from '@morula/ecs-core';
import { suggest } from '@morula/ecs-core/internal';
import { examplesFolder, isOurs, version } from '../installation.js';
import { type Imported, importSource } from './import-source.js';

const SOURCE = /\.[cm]?[jt]s$/;

/** The names of the models that come with morula. */
export function builtInModels(): string[] {
  const files = readdirSync(examplesFolder).filter((file) => file.endsWith('.ts'));
  return files.map((file) => basename(file, '.ts')).toSorted();
}

/** The file of a built-in model, or a file that exists. */
export function findModel(nameOrPath: string): string {
  if (SOURCE.test(nameOrPath)) {
    if (statSync(nameOrPath, { throwIfNoEntry: false })?.isFile()) return nameOrPath;
    throw new InputError(
      `There is no file '${nameOrPath}'. Check the path, or see 'morula list' for the built-in models.`,
    );
  }
  const names = builtInModels();
  if (names.includes(nameOrPath)) return join(examplesFolder, `${nameOrPath}.ts`);
  throw new InputError(
    `There is no model '${nameOrPath}'. ${suggest(nameOrPath, names)} A file of your own must end in .ts or .js.`,
  );
}

/** A model, with what other threads and machines need to run it. */
export interface PackedModel {
  readonly model: Model;
  /** For `threadPool`. It lasts until the process ends. */
  readonly module: string;
  readonly identity: ModelIdentity;
}

async function load(nameOrPath: string, keep: boolean): Promise<PackedModel & Pick<Imported, 'files'>> {
  const file = findModel(nameOrPath);
  const { exports, bundle, files, hash } = await importSource(file, keep);
  const model = exports.default as Partial<Model> | undefined;
  if (typeof model?.setup !== 'function' || !model.params) {
    throw new InputError(
      `'${nameOrPath}' has no model as its default export. End it with: export default model({ … })`,
    );
  }
  const name = model.name ?? basename(file, extname(file));
  return {
    model: { ...(model as Model), name },
    module: bundle,
    files,
    identity: { name, version: `${version}-${hash.slice(0, 24)}` },
  };
}

/** Loads a built-in model by name, or the default export of a `.ts` or `.js` file. That runs the file's code. */
export async function loadModel(nameOrPath: string): Promise<Model> {
  return (await load(nameOrPath, false)).model;
}

/** The same, for a study on worker threads or through a queue. Its version covers the files that it imports, but not data that it reads. */
export async function packModel(nameOrPath: string): Promise<PackedModel> {
  const { model, module, identity } = await load(nameOrPath, true);
  return { model, module, identity };
}

/** The model's own file, and then those that it imports and that belong to no package. */
export async function filesOfModel(nameOrPath: string): Promise<string[]> {
  const { files } = await load(nameOrPath, false);
  const main = realpathSync(findModel(nameOrPath));
  return [main, ...files.map((file) => realpathSync(file)).filter((file) => file !== main && !isOurs(file))];
}
