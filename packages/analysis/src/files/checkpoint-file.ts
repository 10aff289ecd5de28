import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, type Simulation } from '@morula/ecs-core';
import { checkOptions, show } from '@morula/ecs-core/internal';
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint, runOf } from '../checkpoints/checkpoint.js';
import { decodeHead, HEAD_BYTES } from '../checkpoints/format.js';
import { fileSink, writing } from './file-sink.js';

/** Up to `most` bytes of a file, from a place. */
export function readBytes(path: string, from = 0, most = 2 ** 32 - 1): Uint8Array {
  let file = -1;
  try {
    file = openSync(path, 'r');
    const bytes = new Uint8Array(Math.max(0, Math.min(most, fstatSync(file).size - from)));
    let done = 0;
    for (let read = 1; read > 0 && done < bytes.length; done += read)
      read = readSync(file, bytes, done, Math.min(1 << 30, bytes.length - done), from + done);
    return bytes.subarray(0, done);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      code === 'ENOENT'
        ? `There is no file '${path}'. Check the path.`
        : `Cannot read '${path}' (${code}). Check that it is a file, and your rights.`,
      { cause: error },
    );
  } finally {
    if (file >= 0) closeSync(file);
  }
}

/** Reads a checkpoint for `resume`. It refuses a damaged one, and runs nothing. */
export function readCheckpoint(path: string): Checkpoint {
  return decodeCheckpoint(readBytes(path), `'${path}'`);
}

/** Throws unless this run may save there, and can. */
export function checkMaySave(path: string, run: string | undefined, overwrite: boolean): void {
  if (typeof path !== 'string' || path === '')
    throw new InputError(`A checkpoint needs the name of a file, and not ${show(path)}.`);
  const found = writing(path, () => statSync(path, { throwIfNoEntry: false }));
  if (found ? !found.isFile() : /[\\/]$/.test(path))
    throw new InputError(`'${path}' is no ordinary file. Give the name of one for the checkpoint.`);
  let folder = dirname(found ? realpathSync(path) : resolve(path));
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  writing(path, () => accessSync(folder, constants.W_OK));
  if (!found || overwrite) return;
  let owner: string | undefined;
  try {
    owner = decodeHead('', readBytes(path, 0, HEAD_BYTES)).run;
  } catch {
    throw new InputError(
      `'${path}' is there already, and is no checkpoint of this run. Choose another name, or add --overwrite.`,
    );
  }
  if (owner !== run)
    throw new InputError(
      `'${path}' is the checkpoint of another run. Resume that, choose another name, or add --overwrite.`,
    );
}

/** Replaces a file so that a crash or a full disk leaves either the old one or the new one, whole. */
export function writeAtomically(given: string, pieces: readonly (Uint8Array | string)[]): void {
  const path = existsSync(given) ? realpathSync(given) : given;
  const partial = `${path}.partial`;
  writing(given, () => mkdirSync(dirname(path), { recursive: true }));
  const sink = fileSink(partial);
  try {
    for (const piece of pieces) sink.write(piece);
    sink.sync();
    sink.close();
    writing(given, () => renameSync(partial, path));
  } catch (error) {
    sink.close();
    rmSync(partial, { force: true });
    throw error;
  }
  // The new name must reach the disk too. Windows cannot open a folder, and needs no such step.
  if (process.platform === 'win32') return;
  let folder = -1;
  try {
    fsyncSync((folder = openSync(dirname(path), 'r')));
  } catch {
    // Some network file systems refuse it.
  } finally {
    if (folder >= 0) closeSync(folder);
  }
}

/** For `saveCheckpoint`. */
export interface SaveOptions {
  /** Whether it may replace a file that is not this run's checkpoint. */
  readonly overwrite?: boolean;
  /** Plain data to keep with it. */
  readonly notes?: unknown;
}

/** Saves the whole state in one file, atomically. */
export function saveCheckpoint(sim: Simulation, path: string, options: SaveOptions = {}): void {
  checkOptions('saveCheckpoint()', options, ['overwrite', 'notes']);
  checkMaySave(path, runOf(sim), options.overwrite === true);
  const pieces = encodeCheckpoint(sim, options.notes);
  try {
    writeAtomically(path, pieces);
  } catch (error) {
    if (!(error instanceof InputError) || !existsSync(path)) throw error;
    throw new InputError(`${error.message} The last checkpoint, '${path}', is whole.`, { cause: error });
  }
}
