import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { collectorsOf, type Format, type FormatName, tableFormat, vtkDataSets } from '@morula/analysis';
import { changedSince, checkMaySave, readCheckpoint } from '@morula/analysis/node';
import { type Duration, InputError, type Model, type Simulation } from '@morula/ecs-core';
import { checkOptions, engineOf } from '@morula/ecs-core/extend';
import { version } from '../installation.js';
import { type Course, courseOf, intervalOf } from './course.js';
import { type Notes, notesOf } from './notes.js';
import { OutputFolder } from './output-folder.js';
import { Recording } from './recording.js';
import type { Recipe, RunReport } from './report.js';
import { start, type Start } from './start.js';

export interface RunProgress {
  readonly steps: number;
  /** From 0 to 1; NaN if only a condition ends the run. */
  readonly done: number;
  readonly time: number;
  readonly agents: number;
}

export interface RunModelOptions extends Omit<Start, 'world' | 'forceThreads'> {
  /** Where to stop, counted from the start: at the earlier of the two, or without either at the model's own length. */
  readonly steps?: number;
  readonly until?: Duration;
  /** Metrics are recorded at the start, at the end, and every so many steps or so much time. A resumed run keeps its interval. */
  readonly every?: number;
  readonly everyTime?: Duration;
  /** A folder for `run.json`, the tables, the picture and the report. */
  readonly out?: string;
  /** Of the tables. The default is CSV. */
  readonly format?: FormatName;
  /** Whether to write all the agents whenever the metrics are recorded. */
  readonly agentSeries?: boolean;
  /** Whether to write the agents, fields and layers for ParaView at those times. */
  readonly vtk?: boolean;
  /** Whether it may replace another run's folder or checkpoint. */
  readonly overwrite?: boolean;
  /** A file for the state at the end; with an interval also at the start, and at that. */
  readonly checkpoint?: string;
  readonly checkpointEvery?: number;
  readonly checkpointEveryTime?: Duration;
  /** A checkpoint to go on from. With another `seed` the run is a fork. */
  readonly resume?: string;
  /** The files that the model and the agents came from, for the report. */
  readonly inputs?: Pick<Recipe, 'source' | 'agents'>;
  /** Ends the run after the present step, with its checkpoint and all its output. */
  readonly signal?: AbortSignal;
  /** Called before the first step, and then many times a second. */
  readonly onProgress?: (progress: RunProgress) => void;
  /** Told the name of each file in the folder, at the end. */
  readonly onWritten?: (files: readonly string[]) => void;
}

const OPTIONS = [
  ...([
    'params',
    'seed',
    'agents',
    'threads',
    'rules',
    'memoryLimitMB',
    'steps',
    'until',
    'every',
    'everyTime',
  ] as const),
  ...([
    'out',
    'format',
    'agentSeries',
    'vtk',
    'overwrite',
    'checkpoint',
    'checkpointEvery',
    'checkpointEveryTime',
    'resume',
  ] as const),
  ...(['inputs', 'signal', 'onProgress', 'onWritten'] as const),
];

/** Stepping blocks the thread, so it pauses this often for signals and the progress bar. */
const PAUSE_EVERY_MS = 50;

async function stepToEnd(
  sim: Simulation,
  course: Course,
  recording: Recording | undefined,
  { signal, onProgress }: RunModelOptions,
) {
  const recordedBefore = recording?.seconds ?? 0;
  let stepping = 0;
  let lastPause = -Infinity;
  let stopReason: RunReport['stopReason'] = 'end';
  do {
    if (performance.now() - lastPause > PAUSE_EVERY_MS) {
      recording?.flush();
      onProgress?.({ steps: sim.steps, done: course.done(), time: sim.time, agents: sim.agents().size });
      await setImmediate();
      lastPause = performance.now();
    }
    if (signal?.aborted) stopReason = 'interrupted';
    else {
      const began = performance.now();
      stopReason = course.advance();
      stepping += performance.now() - began;
    }
  } while (stopReason === 'end' && !course.isOver());
  return {
    stopReason,
    stepping: Math.max(0, stepping / 1000 - ((recording?.seconds ?? 0) - recordedBefore)),
  };
}

function checkCombinations({
  out,
  format,
  agentSeries,
  vtk,
  checkpoint,
  checkpointEvery,
  checkpointEveryTime,
}: RunModelOptions): void {
  if (checkpoint === undefined && (checkpointEvery ?? checkpointEveryTime) !== undefined)
    throw new InputError('--checkpoint-every needs a file. Name it with --checkpoint.');
  if (out !== undefined && checkpoint !== undefined && resolve(out) === resolve(checkpoint))
    throw new InputError('--out names a folder and --checkpoint a file. Give them different names.');
  if (out === undefined && (format !== undefined || agentSeries))
    throw new InputError('Tables need a folder to go to. Name it with --out.');
  if (out === undefined && vtk) throw new InputError('--vtk needs a folder to go to. Name it with --out.');
}

/** The folder for the output. A resumed run goes on in its own, if that still has the rows up to the checkpoint. */
function folderAt(out: string, format: Format, overwrite: boolean, earlier: Notes | undefined): OutputFolder {
  const folder = new OutputFolder(out, format, overwrite, earlier?.folder);
  if (!folder.isOwn || !earlier) return folder;
  const changed = changedSince(out, earlier.tables);
  if (changed === undefined && earlier.format === format.name) return folder;
  if (overwrite) return new OutputFolder(out, format, overwrite, undefined);
  throw new InputError(
    changed === undefined
      ? `The tables in '${out}' are ${earlier.format}. Leave out --format, or choose another folder.`
      : `'${changed}' in '${out}' no longer has the rows that it had at the checkpoint. Put it back, or choose another folder.`,
  );
}

/** Runs a model once, as `morula run` does. If the model fails, the rows so far and the last checkpoint stay on disk. */
export async function runModel(model: Model, options: RunModelOptions = {}): Promise<RunReport> {
  checkOptions('runModel()', options, OPTIONS);
  checkCombinations(options);
  const {
    params,
    seed,
    agents,
    threads,
    rules,
    memoryLimitMB,
    steps,
    until,
    out,
    overwrite = false,
  } = options;
  const saved = options.resume === undefined ? undefined : readCheckpoint(options.resume);
  const sameRun =
    saved && (seed === undefined || String(seed) === String(saved.state.seed)) ? saved.run : undefined;
  const notes = notesOf(saved);
  const earlier = notes && sameRun === undefined ? { ...notes, folder: undefined } : notes;
  const format = await tableFormat(options.format ?? earlier?.format ?? 'csv');
  const folder = out === undefined ? undefined : folderAt(out, format, overwrite, earlier);
  if (options.checkpoint !== undefined) checkMaySave(options.checkpoint, sameRun, overwrite);

  const began = performance.now();
  const {
    sim,
    params: given,
    changes,
  } = start(model, saved, { params, seed, agents, threads, rules, memoryLimitMB }, earlier?.params);
  let recording: Recording | undefined;
  try {
    await sim.ready();
    const setup = (performance.now() - began) / 1000;
    const { every, everyTime } =
      (options.every ?? options.everyTime) === undefined && earlier ? earlier.recipe : options;
    const allChanges = [...(earlier?.recipe.changes ?? []), ...changes];
    const recipe: Recipe = {
      ...earlier?.recipe,
      source: options.inputs?.source ?? earlier?.recipe.source,
      agents: options.inputs?.agents ?? earlier?.recipe.agents,
      steps,
      until,
      every,
      everyTime,
      changes: allChanges.length > 0 ? allChanges : undefined,
    };
    const course = courseOf(sim, options);
    const interval = intervalOf(sim, '--every', every, everyTime);
    const checkpoint =
      options.checkpoint === undefined
        ? undefined
        : {
            path: options.checkpoint,
            every: intervalOf(
              sim,
              '--checkpoint-every',
              options.checkpointEvery,
              options.checkpointEveryTime,
            ),
            overwrite,
          };
    const agentSeries = options.agentSeries === true || earlier?.agentSeries === true;
    const vtk = options.vtk ?? earlier?.vtk !== undefined;
    // A model without positions is refused before the folder is cleared.
    if (vtk) vtkDataSets(sim);
    // Nobody would see what the model's own collectors record.
    if (!folder && !checkpoint) for (const each of collectorsOf(sim)) each.discard();
    recording =
      folder || checkpoint
        ? new Recording(sim, {
            folder,
            every: interval,
            agentSeries,
            vtk,
            checkpoint,
            about: { recipe, params: given, format: format.name as FormatName },
            earlier,
          })
        : undefined;
    const { stopReason, stepping } = await stepToEnd(sim, course, recording, options);
    recording?.end();
    const { halt } = engineOf(sim);
    const report: RunReport = {
      model: model.name ?? 'model',
      version,
      seed: sim.seed,
      params: given,
      threads: sim.threads,
      backend: 'cpu',
      steps: sim.steps,
      time: sim.time,
      stopReason,
      ...(halt?.reason === stopReason && { stopNote: halt.note }),
      agents: sim.agents().size,
      metrics: sim.metrics(),
      digest: sim.digest(),
      seconds: { setup, stepping },
      peakMemoryMB: Math.round(process.resourceUsage().maxRSS / 1024),
      recipe: Object.fromEntries(Object.entries(recipe).filter(([, value]) => value !== undefined)),
    };
    folder?.end(sim, report, recording!.metrics.model);
    if (folder) options.onWritten?.(folder.files);
    return report;
  } finally {
    recording?.abandon();
    sim.dispose();
  }
}
