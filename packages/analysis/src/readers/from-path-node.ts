import { readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Params, ParamValue } from '@morula/ecs-core';
import { readBytes } from '../files/checkpoint-file.js';
import type { InputTable } from './input-table.js';
import { type EdgeList, type EdgeOptions, readEdges } from './read-edges.js';
import { type Matrix, type MatrixOptions, readMatrix } from './read-matrix.js';
import { readParams } from './read-params.js';
import { type ReadOptions, readTable } from './read-table.js';

/** All of a file, or of a pipe, which has no size. */
export function readInput(path: string): Uint8Array {
  const bytes = readBytes(path);
  return bytes.length === 0 && !statSync(path).isFile() ? readFileSync(path) : bytes;
}

function contentAndName(path: string | URL): [Uint8Array, string] {
  const name = path instanceof URL ? fileURLToPath(path) : path;
  return [readInput(name), name];
}

/** `readTable` for a file. One that cannot be read is an `InputError`. */
export async function readTableFile(path: string | URL, options?: ReadOptions): Promise<InputTable> {
  return readTable(...contentAndName(path), options);
}

/** `readParams` for a file. One that cannot be read is an `InputError`. */
export async function readParamsFile(
  path: string | URL,
  params: Params,
): Promise<Record<string, ParamValue>> {
  return readParams(...contentAndName(path), params);
}

/** `readMatrix` for a file. One that cannot be read is an `InputError`. */
export function readMatrixFile(path: string | URL, options?: MatrixOptions): Matrix {
  return readMatrix(...contentAndName(path), options);
}

/** `readEdges` for a file. One that cannot be read is an `InputError`. */
export function readEdgesFile(path: string | URL, options?: EdgeOptions): EdgeList {
  return readEdges(...contentAndName(path), options);
}
