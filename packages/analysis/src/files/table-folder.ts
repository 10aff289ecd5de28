import { existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import { crc32 } from '../checkpoints/crc.js';
import type { Destination } from '../collector/collector.js';
import type { ColumnSpec } from '../tables/batch.js';
import type { Format, TableWriter } from '../writers/writer.js';
import { readBytes } from './checkpoint-file.js';
import { type FileSink, fileSink, writing } from './file-sink.js';

interface TableMark {
  readonly bytes: number;
  /** A checksum of the last of them, which tells this file from another of its name. */
  readonly tail: number;
  readonly columns: readonly ColumnSpec[];
  readonly writer: unknown;
}

/** How far each table had got, by its file. */
export type FolderMark = Readonly<Record<string, TableMark>>;

const TAIL_BYTES = 1 << 16;

const tailOf = (path: string, bytes: number): number =>
  crc32(readBytes(path, Math.max(0, bytes - TAIL_BYTES), Math.min(bytes, TAIL_BYTES)));

/** The first file of a folder that no longer has what it had at the mark. */
export function changedSince(folder: string, mark: FolderMark): string | undefined {
  return Object.entries(mark).find(([name, { bytes, tail }]) => {
    const path = join(folder, basename(name));
    return !existsSync(path) || tailOf(path, bytes) !== tail;
  })?.[0];
}

/** A file for each table, named after it. */
export class TableFolder implements Destination {
  private readonly files = new Map<
    string,
    { sink: FileSink; writer: TableWriter; columns: readonly ColumnSpec[] }
  >();

  /** @param from what `mark` gave: files are cut back to that point, and go on from it */
  constructor(
    private readonly path: string,
    private readonly format: Format,
    private readonly from: FolderMark = {},
  ) {}

  columnsOf(table: string): readonly ColumnSpec[] | undefined {
    return this.markOf(`${table}.${this.format.name}`)?.columns;
  }

  open(table: string, columns: readonly ColumnSpec[]): TableWriter {
    const name = `${table}.${this.format.name}`;
    if (!/^[\p{L}\p{N}_][\p{L}\p{N}_ .-]*$/u.test(table))
      throw new InputError(
        `The table ${show(table)} cannot be a file. Name it with letters, digits, spaces and - _ .`,
      );
    if ([...this.files.keys()].some((taken) => taken.toLowerCase() === name.toLowerCase()))
      throw new InputError(`Two tables would both be '${name}'. Rename one.`);
    const earlier = this.markOf(name);
    if (earlier && JSON.stringify(earlier.columns) !== JSON.stringify(columns)) {
      throw new InputError(
        `'${name}' had other columns at the checkpoint. Go on with the same model and options, or choose another folder.`,
      );
    }
    writing(this.path, () => mkdirSync(this.path, { recursive: true }));
    const sink = fileSink(join(this.path, name), earlier?.bytes);
    const writer = this.format.open(sink, columns, earlier?.writer);
    this.files.set(name, { sink, writer, columns });
    return writer;
  }

  /** @internal Puts all rows so far on the disk. */
  mark(): FolderMark {
    const marks = Array.from(this.files, ([name, { sink, writer, columns }]) => {
      const state = writer.mark();
      sink.sync();
      const tail = tailOf(join(this.path, name), sink.bytes);
      return [name, { bytes: sink.bytes, tail, columns, writer: state }] as const;
    });
    return { ...this.from, ...Object.fromEntries(marks) };
  }

  private markOf(name: string): TableMark | undefined {
    return Object.hasOwn(this.from, name) ? this.from[name] : undefined;
  }
}

/** A place for a collector's tables: a file for each, which replaces any of that name. */
export function tableFolder(path: string, format: Format, from?: FolderMark): TableFolder {
  return new TableFolder(path, format, from);
}
