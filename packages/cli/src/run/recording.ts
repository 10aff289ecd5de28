import { type Batch, type Collector, collector, collectorsOf, runOf } from '@morula/analysis';
import { type FolderMark, saveCheckpoint, type VtkMark } from '@morula/analysis/node';
import { InputError, type Interval, type Simulation } from '@morula/ecs-core';
import { engineOf, Watch } from '@morula/ecs-core/extend';
import type { OutputFolder } from './output-folder.js';
import type { Recipe } from './report.js';

/** What a checkpoint of the command line holds besides the state. */
export interface Notes {
  readonly recipe: Recipe;
  readonly format: string;
  readonly agentSeries: boolean;
  /** The rows of metrics so far, without one that only marks the end. */
  readonly metrics: readonly Batch[];
  /** For each collector, when it last looked, and its last step and time. */
  readonly collectors: readonly { readonly lookedAt: number; readonly last: number[] }[];
  readonly tables: FolderMark;
  /** Only if the run writes VTK. */
  readonly vtk?: VtkMark;
}

export interface RecordingOptions {
  readonly folder: OutputFolder | undefined;
  readonly every: Interval | undefined;
  readonly agentSeries: boolean;
  readonly vtk: boolean;
  readonly checkpoint:
    { readonly path: string; readonly every: Interval | undefined; readonly overwrite: boolean } | undefined;
  /** What the notes of checkpoints are to say of the run. */
  readonly about: Pick<Notes, 'recipe' | 'format'>;
  readonly earlier: Notes | undefined;
}

/** All that a run records as it goes: its metrics, the model's own tables, and its checkpoints. */
export class Recording {
  readonly metrics: Collector;
  /** Ours, which also record at the start and the end, and then all. */
  private readonly ours: Collector[];
  private readonly all: readonly Collector[];
  private saving = 0;
  private savedAt = [NaN, NaN];

  constructor(
    private readonly sim: Simulation,
    private readonly options: RecordingOptions,
  ) {
    const { folder, every, checkpoint, earlier } = options;
    const own = collectorsOf(sim);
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
    folder?.begin(
      checkpoint || earlier ? runOf(sim) : undefined,
      streamed.flatMap((each) => each.names.map(fileOf(each))),
      earlier?.tables,
    );
    if (folder) this.metrics.writeTo(folder.metricsDestination(), { keep: true });
    folder?.beginFrames(sim, options.vtk, earlier);
    for (const each of streamed) {
      if (folder) each.writeTo(folder.destination(fileOf(each)));
      else each.watch?.stop();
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
    for (const each of this.ours) if (!this.isNow(each.last)) each.collect();
    for (const each of this.all) each.close();
  }

  private isNow([step, time]: readonly number[]): boolean {
    return step === this.sim.steps && time === this.sim.time;
  }

  private save(): void {
    const { sim } = this;
    const { checkpoint, folder, about, agentSeries, earlier } = this.options;
    const rows = this.metrics.model.length;
    if (!checkpoint || (this.isNow(this.savedAt) && this.savedAt[2] === rows)) return;
    const start = performance.now();
    const metrics: Batch[] = [];
    this.metrics.model.forEachBatch((batch) => metrics.push(batch));
    const collectors = this.all.map(({ watch, last }) => ({ lookedAt: watch?.lookedAt ?? sim.time, last }));
    const notes: Notes = {
      ...about,
      agentSeries,
      metrics,
      collectors,
      tables: folder?.mark() ?? earlier?.tables ?? {},
      vtk: folder ? folder.markFrames() : earlier?.vtk,
    };
    saveCheckpoint(sim, checkpoint.path, { overwrite: checkpoint.overwrite, notes: { morulaRun: notes } });
    this.savedAt = [sim.steps, sim.time, rows];
    this.saving += (performance.now() - start) / 1000;
  }

  /** Puts the collectors where they were. What they have recorded on being made, the earlier run has. */
  private takeUp({ collectors, metrics }: Notes): void {
    const names = (columns: readonly { name: string }[]): string =>
      JSON.stringify(columns.map(({ name }) => name));
    if (names(metrics[0].columns) !== names(this.metrics.model.columns)) {
      throw new InputError(
        'The model had other metrics at the checkpoint, so its table cannot go on. Resume it with the model as it was.',
      );
    }
    this.all.forEach((each, k) => {
      if (k >= collectors.length) return;
      for (const name of each.names) each.table(name).clear();
      each.watch?.resume(collectors[k].lookedAt);
      each.last = collectors[k].last;
    });
    for (const batch of metrics) this.metrics.model.append(batch);
  }
}
