import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { agentRows, type Destination, type Format, type Table, writeTable } from '@morula/analysis';
import { FORMATS, toJson, vtkFilesIn, writeAtomically, writing } from '@morula/analysis/internal';
import {
  fileSink,
  type FolderMark,
  type TableFolder,
  tableFolder,
  type VtkMark,
  type VtkSeries,
  vtkSeries,
} from '@morula/analysis/node';
import { InputError, type Simulation } from '@morula/ecs-core';
import { drawPicture, type MetricHistory, toPng } from '@morula/view';
import { runPage } from '../report/run-page.js';
import type { RunReport } from './report.js';

/** Holds the id of the run, if that can be resumed. */
const OWNER = '.morula-run';
/** The folder of the series for ParaView. */
const VTK = 'vtk';
const WRITTEN_LAST = ['run.json', 'final.png', 'report.html', ...FORMATS.map((format) => `agents.${format}`)];
const ALWAYS = [
  ...WRITTEN_LAST,
  ...FORMATS.flatMap((format) => [`metrics.${format}`, `agent-series.${format}`]),
  OWNER,
];

/** The files of one run. Nothing on disk changes before `begin`. */
export class OutputFolder {
  /** The names of what it has written. */
  readonly files: string[] = [];
  /** Whether the run that is being resumed has written here. */
  readonly isOwn: boolean;
  private tables: TableFolder;
  private frames: VtkSeries | undefined;

  /** @param resumed the id of that run */
  constructor(
    readonly path: string,
    private readonly format: Format,
    private readonly overwrite: boolean,
    resumed: string | undefined,
  ) {
    if (writing(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory() === false) {
      throw new InputError(`'${path}' is a file. Give the name of a folder for the output.`);
    }
    const owner = join(path, OWNER);
    this.isOwn = existsSync(owner) && readFileSync(owner, 'utf8').trim() === resumed;
    this.tables = tableFolder(path, format);
    this.checkFree([...ALWAYS, ...this.vtkFiles().toReversed()]);
  }

  /**
   * Clears away what an earlier run has left, or this one after its checkpoint.
   * @param run its id, if it can be resumed
   * @param tables the names of those that will be streamed
   */
  begin(run: string | undefined, tables: readonly string[], from: FolderMark | undefined): void {
    const { path, format } = this;
    const own = tables.map((table) => `${table}.${format.name}`);
    const taken = own.find((name) => name === `metrics.${format.name}` || name === `agents.${format.name}`);
    if (taken)
      throw new InputError(`A table of the model would be written over by '${taken}'. Rename the table.`);
    this.checkFree(own);
    const kept = this.isOwn ? (from ?? {}) : {};
    writing(path, () => {
      mkdirSync(path, { recursive: true });
      for (const file of ALWAYS)
        if (!Object.hasOwn(kept, file) && !(this.isOwn && file === OWNER))
          rmSync(join(path, file), { force: true });
    });
    if (run !== undefined && !this.isOwn) writeAtomically(join(path, OWNER), [`${run}\n`]);
    this.tables = tableFolder(path, format, kept);
  }

  /** @param fileOf the name of a table's file, without its ending */
  destination(fileOf: (table: string) => string): Destination {
    return {
      columnsOf: (table) => this.tables.columnsOf(fileOf(table)),
      open: (table, columns) => {
        this.files.push(`${fileOf(table)}.${this.format.name}`);
        return this.tables.open(fileOf(table), columns);
      },
    };
  }

  /** The metrics are not among these tables: they are in the checkpoint, and are written anew from there. */
  metricsDestination(): Destination {
    this.files.push(`metrics.${this.format.name}`);
    return {
      open: (_, columns) => {
        const writer = tableFolder(this.path, this.format).open('metrics', columns);
        return {
          write: (batch) => {
            writer.write(batch);
            this.frames?.record();
          },
          flush: () => writer.flush(),
          mark: () => writer.mark(),
          close: () => writer.close(),
        };
      },
    };
  }

  /**
   * From now on each row of metrics brings a VTK frame, if those are wanted. Any other series is cleared away.
   * @param earlier what the checkpoint says of the series, if the run is being resumed
   */
  beginFrames(sim: Simulation, wanted: boolean, earlier: { readonly vtk?: VtkMark } | undefined): void {
    const folder = join(this.path, VTK);
    if (wanted) {
      this.frames = vtkSeries(sim, folder, this.isOwn ? earlier?.vtk : undefined);
      this.files.push(...this.frames.indexes.map((name) => join(VTK, name)));
      if (!earlier) this.frames.record();
      return;
    }
    const old = this.vtkFiles();
    writing(folder, () => {
      for (const file of old) rmSync(join(this.path, file));
      if (old.length > 0 && readdirSync(folder).length === 0) rmSync(folder, { recursive: true });
    });
  }

  markFrames(): VtkMark | undefined {
    return this.frames?.mark();
  }

  mark(): FolderMark {
    return this.tables.mark();
  }

  /** The picture comes last, so that a fault in a portrayal loses no numbers. */
  end(sim: Simulation, report: RunReport, metrics: Table, history: MetricHistory | undefined): void {
    const agents = `agents.${this.format.name}`;
    writeTable(agentRows(sim), this.format, fileSink(join(this.path, agents)));
    this.files.push(agents);
    this.put('run.json', `${toJson(report, 2)}\n`);
    let png: Uint8Array | undefined;
    try {
      this.put('final.png', (png = toPng(drawPicture(sim, { history }))));
    } finally {
      this.put('report.html', runPage(sim.model, report, metrics, png));
    }
  }

  private vtkFiles(): string[] {
    return vtkFilesIn(join(this.path, VTK)).map((name) => join(VTK, name));
  }

  private put(name: string, content: string | Uint8Array): void {
    writeAtomically(join(this.path, name), [content]);
    this.files.push(name);
  }

  private checkFree(files: readonly string[]): void {
    const taken = files.find((file) => existsSync(join(this.path, file)));
    if (taken === undefined || this.overwrite || this.isOwn) return;
    throw new InputError(
      `'${this.path}' already holds a run (${taken}). Choose another folder, or add --overwrite.`,
    );
  }
}
