import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, type Seed } from '@morula/ecs-core';
import { checkOptions, show } from '@morula/ecs-core/internal';
import type { ParamSet } from '../../designs/range.js';
import { type FileSink, fileSink, writing } from '../../files/file-sink.js';
import type { TableCell } from '../../tables/batch.js';
import { csvCell } from '../../writers/csv.js';
import type { FitLog } from '../minimize.js';

/** A CSV file with a row for each evaluation: `seed`, `generation`, the parameters and `score`. */
class FileLog implements FitLog {
  readonly seed: Seed | undefined;
  /** Its whole lines, and how far they have been gone through. */
  private readonly earlier: string;
  private at = 0;
  private sink: FileSink | undefined;
  private lineOf!: (generation: number, point: ParamSet) => string;

  constructor(
    private readonly path: string,
    overwrite: boolean,
  ) {
    const text = !overwrite && existsSync(path) ? writing(path, () => readFileSync(path, 'utf8')) : '';
    if (!text.startsWith('seed,generation,') && !'seed,generation,'.startsWith(text)) this.refuse();
    this.earlier = text.slice(0, text.lastIndexOf('\n') + 1);
    // This undoes what csvCell does to text.
    const [, quoted, bare] = /^.*\n(?:"((?:[^"]|"")*)"|([^,\n]+)),/.exec(this.earlier) ?? [];
    this.seed = (quoted?.replaceAll('""', '"') ?? bare)?.replace(/^'/, '');
  }

  begin(seed: Seed, names: readonly string[]): void {
    const join = (cells: readonly TableCell[]): string => cells.map((cell) => csvCell(cell)).join(',');
    const header = `${join(['seed', 'generation', ...names, 'score'])}\n`;
    this.lineOf = (generation, point) => `${join([seed, generation, ...names.map((name) => point[name])])},`;
    this.at = header.length;
    if (this.earlier === '') this.open().write(header);
    else if (!this.earlier.startsWith(header)) this.refuse();
  }

  recall(generation: number, point: ParamSet): number | undefined {
    const { earlier, at } = this;
    if (at >= earlier.length) return undefined;
    const line = this.lineOf(generation, point);
    if (!earlier.startsWith(line, at)) this.refuse();
    this.at = earlier.indexOf('\n', at + line.length) + 1;
    const cell = earlier.slice(at + line.length, this.at - 1);
    if (csvCell(Number(cell)) !== cell)
      throw new InputError(
        `'${this.path}' has the score ${show(cell)} in generation ${generation}, which no search wrote. Remove the lines from there on.`,
      );
    return Number(cell);
  }

  write(generation: number, points: readonly ParamSet[], scores: readonly number[]): void {
    if (points.length > 0)
      this.open().write(
        points.map((point, k) => `${this.lineOf(generation, point)}${csvCell(scores[k])}\n`).join(''),
      );
  }

  close(): void {
    this.sink?.close();
  }

  private open(): FileSink {
    const { path, earlier } = this;
    if (!this.sink) writing(path, () => mkdirSync(dirname(path), { recursive: true }));
    return (this.sink ??= fileSink(path, earlier === '' ? undefined : Buffer.byteLength(earlier)));
  }

  private refuse(): never {
    throw new InputError(
      `'${this.path}' is the log of a different search. Give the same ranges, method and seed, choose another file, or overwrite it.`,
    );
  }
}

/** A log for one `minimize`, written as it goes. If the file is there, the search goes on from it; it cannot tell if your function has changed. */
export function fitLog(path: string, options: { readonly overwrite?: boolean } = {}): FitLog {
  checkOptions('fitLog()', options, ['overwrite']);
  return new FileLog(path, options.overwrite === true);
}
