import { randomUUID } from 'node:crypto';
import { type Batch, type Collector, collector } from '@morula/analysis';
import { collectorsOf } from '@morula/analysis/internal';
import { saveCheckpoint } from '@morula/analysis/node';
import { InputError, type Interval, type Simulation } from '@morula/ecs-core';
import { engineOf, Watch } from '@morula/ecs-core/internal';
import type { Notes } from './notes.js';
import type { OutputFolder } from './output-folder.js';

export interface RecordingOptions {
  readonly folder: OutputFolder | undefined;
  readonly every: Interval | undefined;
  readonly agentSeries: boolean;
  readonly vtk: boolean;
  readonly checkpoint:
    { readonly path: string; readonly every: Interval | undefined; readonly overwrite: boolean } | undefined;
  /** What the notes of checkpoints are to say of the run. */
  readonly about: Pick<Notes, 'recipe' | 'params' | 'backend' | 'format'>;
  /** Of the checkpoint that the run goes on from. A fork's name no folder. */
  readonly earlier: Notes | undefined;
}

/** All that a run records as it goes: its metrics, the model's own tables, and its checkpoints. */
export class Recording {
  readonly metrics: Collector;
  /** Ours, which also record at the start and the end, and then all. */
  private readonly ours: Collector[];
  private readonly all: readonly Collector[];
  /** A resumed run goes on only in the folder with this id, since no other has all the rows. */
  private readonly folderId: string | undefined;
  private saving = 0;
  private savedAt = [NaN, NaN];

  constructor(
    private readonly sim: Simulation,
    private readonly options: RecordingOptions,
  ) {
    const { folder, every, checkpoint, earlier } = options;
    const own = collectorsOf(sim);
    // A frame is written with each row of metrics. A watch that does not say what it reads brings all back from a GPU.
    if (options.vtk && every !== undefined && sim.backend.name === 'gpu')
      new Watch(engineOf(sim), every, () => {}).resume(sim.time);
    this.metrics = collector(sim, { model: 'metrics', every });
    this.ours = [this.metrics, ...(options.agentSeries ? [collector(sim, { agents: 'all', every })] : [])];
    this.all = [...own, ...this.ours];
    if (earlier) this.takeUp(earlier);
    else for (const each of this.ours) if (Number.isNaN(each.last[0])) each.collect();

    const fileOf = (each: Collector) => (table: string) => {
      if (each === this.ours[1]) return 'agent-series';
      const name = table === 'agents' ? 'agent-reports' : table;
      return own.indexOf(each) > 0 ? `${name}-${own.indexOf(each) + 1}` : name;
    };
    const streamed = this.all.filter((each) => each !== this.metrics);
    if (folder ? folder.isOwn : streamed.length === 0 && !options.vtk) this.folderId = earlier?.folder;
    else if (folder && checkpoint) this.folderId = randomUUID();
    folder?.begin(
      this.folderId,
      streamed.flatMap((each) => each.names.map(fileOf(each))),
      earlier?.tables,
    );
    if (folder) this.metrics.writeTo(folder.metricsDestination(), { keep: true });
    folder?.beginFrames(sim, options.vtk, earlier);
    for (const each of streamed) {
      if (folder) each.writeTo(folder.destination(fileOf(each)));
      else each.discard();
    }
    if (checkpoint?.every === undefined) return;
    new Watch(engineOf(sim), checkpoint.every, () => this.save()).resume(sim.time);
    this.save();
  }

  /** The time that it has taken. */
  get seconds(): number {
    return this.all.reduce((sum, { seconds }) => sum + seconds, this.saving);
  }

  flush(): void {
    for (const each of this.all) each.flush();
  }

  /** The checkpoint comes before the last rows, which a run that goes on must not have. */
  end(): void {
    this.save();
    for (const each of this.all) {
      if (this.ours.includes(each) || (each.watch && this.options.folder)) each.finish();
      else each.close();
    }
  }

  /** After an error: keeps the rows of each table that can still be written. */
  abandon(): void {
    for (const each of this.all) {
      try {
        each.close();
      } catch {
        // The first error is the one to tell.
      }
    }
  }

  private keyOf(each: Collector): string {
    return ['metrics', 'agent series'][this.ours.indexOf(each)] ?? `collector ${this.all.indexOf(each) + 1}`;
  }

  private isNow([step, time]: readonly number[]): boolean {
    return step === this.sim.steps && time === this.sim.time;
  }

  private save(): void {
    const { sim } = this;
    const { checkpoint, folder, about, agentSeries } = this.options;
    const rows = this.metrics.model.length;
    if (!checkpoint || (this.isNow(this.savedAt) && this.savedAt[2] === rows)) return;
    const start = performance.now();
    const metrics: Batch[] = [];
    this.metrics.model.forEachBatch((batch) => metrics.push(batch));
    const collectors = Object.fromEntries(this.all.map((each) => [this.keyOf(each), each.mark()]));
    const notes: Notes = {
      ...about,
      agentSeries,
      metrics,
      collectors,
      folder: this.folderId,
      tables: folder?.mark() ?? {},
      vtk: folder?.markFrames(),
    };
    saveCheckpoint(sim, checkpoint.path, { overwrite: checkpoint.overwrite, notes: { morulaRun: notes } });
    this.savedAt = [sim.steps, sim.time, rows];
    this.saving += (performance.now() - start) / 1000;
  }

  /** Puts the collectors where they were. */
  private takeUp({ collectors, metrics }: Notes): void {
    const names = (columns: readonly { name: string }[]): string =>
      JSON.stringify(columns.map((column) => column?.name));
    if (metrics.some(({ columns }) => names(columns) !== names(this.metrics.model.columns))) {
      throw new InputError(
        'The model had other metrics at the checkpoint, so its table cannot go on. Resume it with the model as it was.',
      );
    }
    for (const each of this.all) {
      const saved = collectors[this.keyOf(each)];
      if (saved) each.takeUp(saved);
    }
    const { columns } = this.metrics.model;
    for (const batch of metrics) this.metrics.model.append({ ...batch, columns });
  }
}
