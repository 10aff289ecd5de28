import { resolve } from 'node:path';
import { type Format, type FormatName, tableFormat, vtkDataSets } from '@morula/analysis';
import { changedSince, checkMaySave, collectorsOf } from '@morula/analysis/internal';
import { readCheckpoint } from '@morula/analysis/node';
import { type Duration, InputError, type Model } from '@morula/ecs-core';
import { checkOptions, engineOf } from '@morula/ecs-core/internal';
import { showsCharts } from '@morula/view';
import { version } from '../installation.js';
import { type Animated, Animation, checkAnimationPath } from './animation.js';
import { type BackendChoice, backendFor, gpuReportOf } from './backend.js';
import { courseOf, intervalOf } from './course.js';
import { historyOf, sampleMetrics } from './metric-history.js';
import { type Notes, notesOf } from './notes.js';
import { OutputFolder } from './output-folder.js';
import { Recording } from './recording.js';
import type { Recipe, RunReport } from './report.js';
import { start, type Start } from './start.js';
import { type Listeners, stepToEnd } from './stepping.js';

/** For `runModel`, as the flags of `morula run`. */
export interface RunModelOptions extends Omit<Start, 'world' | 'forceThreads' | 'backend'>, Listeners {
  /** The default is the CPU, also for a checkpoint that a GPU saved. */
  readonly backend?: BackendChoice;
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
  /** A GIF file for about 100 pictures of the run, or for one whenever the metrics are recorded at an interval. */
  readonly animate?: string;
  /** Whether it may replace another run's folder, checkpoint or animation. */
  readonly overwrite?: boolean;
  /** A file for the state at the end; with an interval also at the start, and at that. */
  readonly checkpoint?: string;
  readonly checkpointEvery?: number;
  readonly checkpointEveryTime?: Duration;
  /** A checkpoint to go on from. With another `seed` the run is a fork. */
  readonly resume?: string;
  /** The files that the model and the agents came from, for the report. */
  readonly inputs?: Pick<Recipe, 'source' | 'agents'>;
  /** Told the name of each file in the folder, at the end. */
  readonly onWritten?: (files: readonly string[]) => void;
  /** Told about the animation, once it is whole. */
  readonly onAnimated?: (animated: Animated) => void;
}

const OPTIONS = [
  ...([
    'params',
    'seed',
    'agents',
    'threads',
    'rules',
    'check',
    'backend',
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
    'animate',
    'overwrite',
    'checkpoint',
    'checkpointEvery',
    'checkpointEveryTime',
    'resume',
  ] as const),
  ...(['inputs', 'signal', 'onProgress', 'onWritten', 'onAnimated'] as const),
];

function checkCombinations({
  out,
  format,
  agentSeries,
  vtk,
  animate,
  checkpoint,
  checkpointEvery,
  checkpointEveryTime,
}: RunModelOptions): void {
  if (checkpoint === undefined && (checkpointEvery ?? checkpointEveryTime) !== undefined)
    throw new InputError('--checkpoint-every needs a file. Name it with --checkpoint.');
  if (out !== undefined && checkpoint !== undefined && resolve(out) === resolve(checkpoint))
    throw new InputError('--out names a folder and --checkpoint a file. Give them different names.');
  if (
    typeof animate === 'string' &&
    [out, checkpoint].some((other) => other && resolve(other) === resolve(animate))
  )
    throw new InputError(
      '--animate needs a file of its own. Give it another name than --out and --checkpoint.',
    );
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
    animate,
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
  if (animate !== undefined) checkAnimationPath(animate, overwrite);
  const backend = await backendFor(options.backend);

  const began = performance.now();
  const {
    sim,
    params: given,
    changes,
  } = start(
    model,
    saved,
    { params, seed, agents, threads, rules, memoryLimitMB, backend, check: options.check },
    earlier,
  );
  let recording: Recording | undefined;
  let animation: Animation | undefined;
  try {
    if (options.check && !engineOf(sim).assertions.some(({ kind }) => kind === 'invariant'))
      throw new InputError(
        'The model declares no invariant for --check to watch. Add one in its setup, such as sim.assert(invariant.finite()).',
      );
    await sim.ready();
    // A model that is too large for the GPU is refused before the folder is cleared.
    await sim.upload();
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
    if (animate !== undefined) animation = new Animation(sim, animate, course, interval);
    const charted = folder !== undefined && showsCharts(sim);
    const samples = charted && interval === undefined ? sampleMetrics(sim, course) : undefined;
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
            about: { recipe, params: given, backend: sim.backend.name, format: format.name as FormatName },
            earlier,
          })
        : undefined;
    animation?.begin();
    samples?.glances.begin();
    const onlookers = [animation, samples?.glances];
    const { stopReason, stepping } = await stepToEnd(sim, course, recording, onlookers, options);
    await sim.download();
    recording?.end();
    const gpu = gpuReportOf(sim);
    const { halt } = engineOf(sim);
    const report: RunReport = {
      model: model.name ?? 'model',
      version,
      seed: sim.seed,
      params: given,
      threads: sim.threads,
      backend: sim.backend.name,
      ...(gpu && { gpu }),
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
    if (folder) {
      const table = recording!.metrics.model;
      samples?.glances.now();
      folder.end(sim, report, table, charted && interval !== undefined ? historyOf(table) : samples?.history);
      options.onWritten?.(folder.files);
    }
    const animated = animation?.end();
    if (animated) options.onAnimated?.(animated);
    return report;
  } finally {
    recording?.abandon();
    animation?.abandon();
    sim.dispose();
  }
}
