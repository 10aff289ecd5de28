import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { writeAtomically, writing } from '@morula/analysis/internal';
import { InputError, type ParamValue, type Seed } from '@morula/ecs-core';
import { checkOptions, checkSeed, resolveParams } from '@morula/ecs-core/internal';
import { findModel, loadModel } from '../load/load-model.js';
import { bundleModel, bundlePage } from './bundles.js';
import { documentOf, GENERATOR } from './document.js';
import { noticesFor } from './notices.js';

/** What a view starts with, unless its link says otherwise. */
export interface StartOptions {
  /** Without one, each reader draws their own. */
  readonly seed?: Seed;
  readonly params?: Readonly<Record<string, ParamValue>>;
}

/** For `exportView`. */
export interface ExportOptions extends StartOptions {
  readonly out: string;
  /** Whether it may replace a file that is no export. */
  readonly overwrite?: boolean;
}

function checkMayReplace(path: string, overwrite: boolean): void {
  const found = writing(path, () => statSync(path, { throwIfNoEntry: false }));
  if (found && !found.isFile()) throw new InputError(`'${path}' is no file. Name one, such as model.html.`);
  if (!found?.size || overwrite) return;
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(4096)];
  readSync(file, start);
  closeSync(file);
  if (!start.includes(GENERATOR))
    throw new InputError(`'${path}' is there, and is no export. Choose another name, or add --overwrite.`);
}

/** Writes a model's view as one HTML file, which works from disk and with no network. Returns its size in bytes. */
export async function exportView(nameOrPath: string, options: ExportOptions): Promise<number> {
  checkOptions('exportView()', options, ['out', 'overwrite', 'seed', 'params']);
  const { out, overwrite = false, seed, params = {} } = options;
  if (typeof out !== 'string' || out === '')
    throw new InputError('An export needs the name of a file, such as model.html.');
  checkMayReplace(out, overwrite);
  const [page, worker, model] = [
    await bundlePage(),
    await bundleModel(findModel(nameOrPath)),
    await loadModel(nameOrPath),
  ];
  resolveParams(model.params, params);
  const text = documentOf({
    title: model.name!,
    script: page.content,
    packed: { script: worker.content, seed: seed === undefined ? seed : checkSeed(seed), params },
    notices: noticesFor([...page.inputs, ...worker.inputs]),
  });
  writeAtomically(out, [text]);
  return Buffer.byteLength(text);
}
