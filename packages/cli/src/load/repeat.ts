import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { readParams } from '@morula/analysis';
import { readInput, readJson } from '@morula/analysis/internal';
import { InputError, type Model } from '@morula/ecs-core';
import { BACKENDS } from '../run/backend.js';
import { type Input, type RunReport, usedGpu } from '../run/report.js';
import { runModel, type RunModelOptions } from '../run/run-model.js';
import { loadInputs } from './inputs.js';

/** A run that can be made again. */
export interface Repeat {
  readonly earlier: RunReport;
  /** Takes the options that change no result, such as where to write. Each stretch runs on the back end that it had, unless `backend` is given. */
  run(options: RunModelOptions): Promise<RunReport>;
}

function reportIn(bytes: Uint8Array, file: string): RunReport {
  const report = readJson(bytes, file) as Partial<RunReport> | null;
  const { changes = [], agents, source } = report?.recipe ?? {};
  const isSeed = (seed: unknown): boolean => typeof seed === 'number' || typeof seed === 'string';
  const checks = {
    digest: typeof report?.digest === 'string',
    seed: isSeed(report?.seed),
    backend: BACKENDS.includes(report?.backend ?? 'cpu'),
    params: report?.params instanceof Object,
    steps: Number.isSafeInteger(report?.steps),
    recipe:
      report?.recipe instanceof Object &&
      [agents, source].every((input) => input === undefined || typeof input?.file === 'string') &&
      Array.isArray(changes) &&
      changes.every(
        (change) => isSeed(change?.seed) && change.params && change.step >= 0 && Number.isFinite(change.time),
      ),
  };
  const [fault] = Object.entries(checks).find(([, holds]) => !holds) ?? [];
  if (!fault) return report as RunReport;
  throw new InputError(
    `${file} is no whole run.json: its '${fault}' is missing or damaged. To take only parameters from a file, use --params.`,
  );
}

/** A path in a report starts from where that run was started, which the report's own folder may have been moved from. */
function findAgents({ file }: Input, report: string): string {
  const found = [file, join(dirname(report), basename(file))].find((path) => existsSync(path));
  if (found !== undefined) return found;
  throw new InputError(
    `The run in ${report} started from ${file}, which is not here. Say where it is with --agents.`,
  );
}

function checkSame(what: string, then: Input | undefined, now: Input | undefined, report: string): void {
  if (then?.sha256 === now?.sha256) return;
  const problem =
    then && now
      ? `${now.file} is not what the run in ${report} had: its SHA-256 differs. Restore ${then.file} as it was`
      : `The run in ${report} took its ${what} from ${then?.file ?? 'no file'}. Give the same`;
  throw new InputError(`${problem}, or use --params and --seed for a new run.`);
}

/**
 * Reads a `run.json`, and checks that the model and the table of agents are the ones that it names.
 * @param nameOrPath what the model was loaded from. The user names it, so that a report never chooses code to run.
 */
export async function loadRepeat(
  file: string,
  model: Model,
  nameOrPath: string,
  agentsFile?: string,
): Promise<Repeat> {
  const bytes = readInput(file);
  const earlier = reportIn(bytes, file);
  const { source, agents: table, steps, until, every, everyTime, changes = [] } = earlier.recipe;
  if (earlier.model !== model.name && !source)
    throw new InputError(
      `${file} is a run of '${earlier.model}', and not of '${model.name}'. Name that model.`,
    );
  const { agents, inputs } = await loadInputs(nameOrPath, agentsFile ?? (table && findAgents(table, file)));
  checkSame('model', source, inputs?.source, file);
  checkSame('agents', table, inputs?.agents, file);
  const params = await readParams(bytes, file, model.params);
  const ticks = model.ticks !== false;
  const wasInterrupted = earlier.stopReason === 'interrupted';
  if (wasInterrupted && !ticks) {
    throw new InputError(
      `The run in ${file} was interrupted between two events, where no other run can be told to stop. Use --params and --seed for a new run.`,
    );
  }
  const end = wasInterrupted ? { steps: earlier.steps } : { steps, until };

  /** Each stretch up to a change is a run of its own, which the next resumes, as it was the first time. */
  async function run(options: RunModelOptions): Promise<RunReport> {
    const { threads, rules, memoryLimitMB, signal, onProgress } = options;
    if (changes.length > 0 && options.agentSeries)
      throw new InputError(
        `The run in ${file} changed on the way, so a series would lack its start. Leave out --agent-series.`,
      );
    const folder = changes.length > 0 ? mkdtempSync(join(tmpdir(), 'morula-')) : '';
    let from: RunModelOptions = { agents, inputs, every, everyTime };
    try {
      for (const [k, { step, time, seed, params: before, backend }] of changes.entries()) {
        const checkpoint = join(folder, `${k}.checkpoint`);
        const stop = ticks ? { steps: step } : { until: time };
        const compute = { threads, rules, memoryLimitMB, signal, onProgress };
        const stretch = await runModel(model, {
          ...compute,
          ...from,
          ...stop,
          seed,
          params: before,
          backend: options.backend ?? backend,
          checkpoint,
        });
        if (stretch.stopReason === 'interrupted') return stretch;
        from = { resume: checkpoint };
      }
      return await runModel(model, {
        ...options,
        ...from,
        ...end,
        seed: earlier.seed,
        params,
        backend: options.backend ?? earlier.backend,
      });
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
  }
  return { earlier, run };
}

function likelyCause(earlier: RunReport, report: RunReport): string {
  if (earlier.version !== report.version)
    return `That run was made by version ${earlier.version}, and this is ${report.version}.`;
  if (usedGpu(earlier) || usedGpu(report))
    return 'A GPU rounds differently from the CPU and from other GPUs, so compare the metrics instead.';
  return 'Check the files that the model imports or reads, and see docs/replay.md.';
}

/** Whether a repeat came out the same, in words. */
export function verdictOn(earlier: RunReport, report: RunReport, file: string): string {
  if (report.digest === earlier.digest) return `The digest is the same as in ${file}.`;
  return `The digest differs: ${file} has ${earlier.digest}, and this run ${report.digest}. ${likelyCause(earlier, report)}`;
}
