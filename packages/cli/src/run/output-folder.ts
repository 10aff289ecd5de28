import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { agentTable, CsvWriter, toJson } from '@morula/analysis';
import { fileSink } from '@morula/analysis/node';
import { InputError, type Simulation } from '@morula/ecs-core';
import { drawPicture, toPng } from '@morula/view';

export const OUTPUT_FILES = ['run.json', 'metrics.csv', 'agents.csv', 'final.png'];

function orRefuse<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot write to '${path}' (${(error as NodeJS.ErrnoException).code}). Choose another folder.`,
    );
  }
}

/** The files of one run. Nothing on disk changes before the first row of metrics. */
export class OutputFolder {
  private metrics: CsvWriter | undefined;

  constructor(
    private readonly path: string,
    overwrite: boolean,
  ) {
    if (orRefuse(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory() === false) {
      throw new InputError(`'${path}' is a file. Give the name of a folder for the output.`);
    }
    const taken = OUTPUT_FILES.find((file) => existsSync(join(path, file)));
    if (taken && !overwrite) {
      throw new InputError(
        `'${path}' already holds a run (${taken}). Choose another folder, or add --overwrite.`,
      );
    }
  }

  record(step: number, time: number, metrics: Record<string, number>): void {
    this.metrics ??= orRefuse(this.path, () => {
      mkdirSync(this.path, { recursive: true });
      for (const file of OUTPUT_FILES) rmSync(join(this.path, file), { force: true });
      return new CsvWriter(fileSink(join(this.path, 'metrics.csv')), [
        'step',
        'time',
        ...Object.keys(metrics),
      ]);
    });
    this.metrics.write([step, time, ...Object.values(metrics)]);
  }

  flush(): void {
    this.metrics?.flush();
  }

  /** The picture comes last, so that a fault in a portrayal loses no numbers. */
  writeEnd(sim: Simulation, report: object): void {
    this.flush();
    writeFileSync(join(this.path, 'run.json'), `${toJson(report, 2)}\n`);
    const { columns, rows } = agentTable(sim);
    const agents = new CsvWriter(fileSink(join(this.path, 'agents.csv')), columns);
    try {
      for (const row of rows) agents.write(row);
    } finally {
      agents.close();
    }
    writeFileSync(join(this.path, 'final.png'), toPng(drawPicture(sim)));
  }

  close(): void {
    this.metrics?.close();
  }
}
