import { setImmediate } from 'node:timers/promises';
import {
  type Duration,
  type Model,
  type ParamValue,
  type Seed,
  simulate,
  type Simulation,
  type StopReason,
} from '@morula/ecs-core';
import { checkOptions, engineOf } from '@morula/ecs-core/extend';
import { version } from '../installation.js';
import { courseOf } from './course.js';
import { OutputFolder } from './output-folder.js';

export interface RunProgress {
  readonly steps: number;
  /** From 0 to 1; NaN if only a condition ends the run. */
  readonly done: number;
  readonly time: number;
  readonly agents: number;
}

export interface RunModelOptions {
  readonly params?: Readonly<Record<string, ParamValue>>;
  readonly seed?: Seed;
  /** Where to stop: at the earlier of the two, or without either at the model's own length. */
  readonly steps?: number;
  readonly until?: Duration;
  readonly threads?: number;
  readonly rules?: 'compiled' | 'plain';
  readonly memoryLimitMB?: number;
  /** Metrics are recorded at the start, at the end, and every so many steps or so much time. */
  readonly every?: number;
  readonly everyTime?: Duration;
  /** A folder for `run.json`, `metrics.csv`, `agents.csv` and `final.png`. */
  readonly out?: string;
  readonly overwrite?: boolean;
  /** Ends the run after the present step, with all its output. */
  readonly signal?: AbortSignal;
  /** Called before the first step, and then many times a second. */
  readonly onProgress?: (progress: RunProgress) => void;
}

/** What `run.json` holds. */
export interface RunReport {
  readonly model: string;
  readonly version: string;
  readonly seed: Seed;
  readonly params: Readonly<Record<string, ParamValue>>;
  readonly threads: number;
  readonly backend: 'cpu';
  readonly steps: number;
  readonly time: number;
  readonly stopReason: StopReason | 'interrupted';
  /** With 'extinct' and 'limit': what happened, and what to do about it. */
  readonly stopNote?: string;
  readonly agents: number;
  readonly metrics: Readonly<Record<string, number>>;
  readonly digest: string;
  /** Without loading, metrics and output. */
  readonly seconds: { readonly setup: number; readonly stepping: number };
  /** The largest resident size of the process so far. */
  readonly peakMemoryMB: number;
}

/** Stepping blocks the thread, so it pauses this often for signals and the progress bar. */
const PAUSE_EVERY_MS = 50;

async function stepToEnd(sim: Simulation, options: RunModelOptions, folder: OutputFolder | undefined) {
  const { signal, onProgress } = options;
  const course = courseOf(sim, options);
  let recorded = { steps: sim.steps, time: sim.time };
  const isNew = (): boolean => sim.steps > recorded.steps || sim.time > recorded.time;
  let stepping = 0;
  let lastPause = -Infinity;
  let stopReason: RunReport['stopReason'] = 'end';
  folder?.record(sim.steps, sim.time, sim.metrics());
  do {
    if (performance.now() - lastPause > PAUSE_EVERY_MS) {
      folder?.flush();
      onProgress?.({ steps: sim.steps, done: course.done(), time: sim.time, agents: sim.agents().size });
      await setImmediate();
      lastPause = performance.now();
    }
    if (signal?.aborted) stopReason = 'interrupted';
    else {
      const start = performance.now();
      stopReason = course.advance();
      stepping += performance.now() - start;
    }
    if (folder && isNew() && course.isDue()) {
      recorded = { steps: sim.steps, time: sim.time };
      folder.record(sim.steps, sim.time, sim.metrics());
    }
  } while (stopReason === 'end' && !course.isOver());
  const metrics = sim.metrics();
  if (isNew()) folder?.record(sim.steps, sim.time, metrics);
  return { stopReason, metrics, stepping: stepping / 1000 };
}

/** Runs a model once, as `morula run` does. If the model fails, the metrics recorded so far stay on disk. */
export async function runModel(model: Model, options: RunModelOptions = {}): Promise<RunReport> {
  checkOptions('runModel()', options, [
    'params',
    'seed',
    'steps',
    'until',
    'threads',
    'rules',
    'memoryLimitMB',
    'every',
    'everyTime',
    'out',
    'overwrite',
    'signal',
    'onProgress',
  ]);
  const { params, seed, threads, rules, memoryLimitMB, out, overwrite = false } = options;
  const folder = out === undefined ? undefined : new OutputFolder(out, overwrite);
  const start = performance.now();
  const sim = simulate(model, { params, seed, threads, rules, memoryLimitMB });
  try {
    await sim.ready();
    const setup = (performance.now() - start) / 1000;
    const { stopReason, metrics, stepping } = await stepToEnd(sim, options, folder);
    const { halt } = engineOf(sim);
    const report: RunReport = {
      model: model.name ?? 'model',
      version,
      seed: sim.seed,
      params: { ...sim.params },
      threads: sim.threads,
      backend: 'cpu',
      steps: sim.steps,
      time: sim.time,
      stopReason,
      ...(halt?.reason === stopReason && { stopNote: halt.note }),
      agents: sim.agents().size,
      metrics,
      digest: sim.digest(),
      seconds: { setup, stepping },
      peakMemoryMB: Math.round(process.resourceUsage().maxRSS / 1024),
    };
    folder?.writeEnd(sim, report);
    return report;
  } finally {
    folder?.close();
    sim.dispose();
  }
}
