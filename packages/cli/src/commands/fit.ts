import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  beeColony,
  cmaEs,
  distanceFrom,
  genetic,
  gridSearch,
  type InputTable,
  type FitLog,
  type Method,
  minimize,
  particleSwarm,
  Table,
} from '@morula/analysis';
import { metricsOf, toJson, writeAtomically } from '@morula/analysis/internal';
import { fitLog, readTableFile } from '@morula/analysis/node';
import { InputError, type Model, type Params } from '@morula/ecs-core';
import { checkChoice, drawSeed } from '@morula/ecs-core/internal';
import type { Command } from 'commander';
import { packModel } from '../load/load-model.js';
import { alignColumns } from '../terminal/columns.js';
import { wholeNumber } from './arguments.js';
import { paramsBesides } from './fixed-params.js';
import {
  addStudyOptions,
  executorOf,
  interruptibly,
  parseVaried,
  repeatable,
  type StudyFlags,
} from './studies.js';

const METHODS = { 'cma-es': cmaEs, swarm: particleSwarm, bees: beeColony, genetic, grid: gridSearch };

interface Flags extends StudyFlags {
  readonly data: string;
  readonly method?: keyof typeof METHODS;
  readonly population?: number;
  readonly generations?: number;
  readonly start?: string;
}

function methodOf({ method = 'cma-es', population, generations }: Flags): Method {
  if (method !== 'grid') return METHODS[method]({ population, generations });
  if ((population ?? generations) === undefined) return gridSearch();
  throw new InputError(
    'A grid has no population or generations. Give its points with --vary name=from:to:step.',
  );
}

/** Under the model's own names, with each cell checked where it stands. */
function dataIn(file: InputTable, { params }: Model, metrics: readonly string[] | undefined): Table {
  if (!metrics) return file.toTable();
  const columns = [
    ...file.match([
      ...new Set([
        'time',
        'step',
        ...metrics,
        ...metrics.map((name) => `${name}.sd`),
        ...Object.keys(params),
      ]),
    ]),
  ];
  const rows = Array.from({ length: file.length }, (_, row) =>
    columns.map(([name, column]) => {
      if (Object.hasOwn(params, name) && !metrics.includes(name)) return column.param(row, params[name]);
      return column.isMissing(row) && name !== 'time' && name !== 'step' ? null : column.number(row);
    }),
  );
  return Table.from({ columns: columns.map(([name]) => name), rows });
}

function startIn(file: InputTable, declared: Params, names: readonly string[]): Table {
  const columns = names.map((name) => file.column(name));
  return Table.from({
    columns: names,
    rows: Array.from({ length: file.length }, (_, row) =>
      columns.map((column, k) => column.param(row, declared[names[k]])),
    ),
  });
}

/** Throws if the folder holds a fit whose scores meant something else. Returns the seed to use, and what notes this fit there. */
function claim(
  out: string,
  question: object,
  { seed, overwrite }: Flags,
): { seed: string; begin: () => void } {
  const path = join(out, 'question.json');
  const hash = createHash('sha256').update(toJson(question)).digest('hex');
  let found: { hash?: string; seed?: string } = {};
  try {
    if (!overwrite) found = JSON.parse(readFileSync(path, 'utf8')) as typeof found;
  } catch {
    // There is none, or it is not ours.
  }
  const isOurs = found?.hash === hash && (seed ?? found.seed) === found.seed;
  if (
    !overwrite &&
    !isOurs &&
    ['question.json', 'log.csv', 'fit.json'].some((name) => existsSync(join(out, name)))
  ) {
    throw new InputError(
      `'${out}' holds a different fit: of another model, data, seed or setting. Choose another folder, or add --overwrite.`,
    );
  }
  const chosen = seed ?? found.seed ?? String(drawSeed());
  return {
    seed: chosen,
    begin() {
      if (isOurs) return;
      for (const name of ['log.csv', 'fit.json', 'best.json']) rmSync(join(out, name), { force: true });
      writeAtomically(path, [`${toJson({ hash, seed: chosen }, 2)}\n`]);
    },
  };
}

/** The folder changes only once the search has been checked, and begins. */
function logIn(out: string, prepare: () => void, overwrite: boolean | undefined): FitLog {
  const log = fitLog(join(out, 'log.csv'), { overwrite });
  const begin = log.begin.bind(log);
  log.begin = (seed, names) => {
    prepare();
    begin(seed, names);
  };
  return log;
}

async function fit(name: string, flags: Flags): Promise<void> {
  const { steps, until, repeats, timeout, population, out, json } = flags;
  const report = await interruptibly(async (signal, bar) => {
    const packed = await packModel(name);
    const { model, identity } = packed;
    const [ranges, method] = [parseVaried(model.params, flags.vary), methodOf(flags)];
    const names = Object.keys(ranges);
    if (names.length === 0)
      throw new InputError('Say which parameters to fit, with their ranges, as in --vary rate=0:1.');
    const metrics = metricsOf(model, await paramsBesides([], model.params, flags));
    const data = dataIn(await readTableFile(flags.data), model, metrics);
    const conditions = data.columns.map((column) => column.name).filter((each) => !metrics?.includes(each));
    const params = await paramsBesides([...names, ...conditions], model.params, flags);
    const start =
      flags.start === undefined ? undefined : startIn(await readTableFile(flags.start), model.params, names);
    const question = {
      identity,
      params,
      ranges,
      steps,
      until,
      repeats,
      population,
      method: method.name,
      data: [...data.rows()],
      start: start && [...start.rows()],
    };
    const folder = out === undefined ? undefined : claim(out, question, flags);
    const executor = await executorOf(packed, flags);
    try {
      const objective = distanceFrom(model, data, {
        params,
        steps,
        until,
        repeats,
        timeout,
        memoryLimitMB: flags.memoryLimit,
        executor,
      });
      const log = folder && logIn(out!, folder.begin, flags.overwrite);
      const { best, score, seed, rows, unscored, failures, firstFailure, interrupted } = await minimize(
        objective,
        {
          ranges,
          method,
          start,
          signal,
          seed: folder?.seed ?? flags.seed,
          log,
          onProgress: ({ generation, generations, score: least }) =>
            bar.update(
              `generation ${generation} of ${generations}`,
              generation / generations,
              `best ${least.toPrecision(4)}`,
            ),
        },
      );
      return {
        model: identity.name,
        method: method.name,
        seed,
        best,
        score,
        evaluations: rows.length,
        unscored,
        failures,
        firstFailure,
        interrupted,
        params: { ...params, ...best },
      };
    } finally {
      await executor.close();
    }
  });
  if (out !== undefined) {
    writeAtomically(join(out, 'fit.json'), [`${toJson(report, 2)}\n`]);
    writeAtomically(join(out, 'best.json'), [`${toJson(report.params, 2)}\n`]);
  }
  if (report.failures > 0) {
    process.stderr.write(
      `morula: ${report.failures} of the runs failed, and their points rank last. The first said: ${report.firstFailure}\n`,
    );
    process.exitCode ??= 1;
  } else if (report.unscored > 0) {
    process.stderr.write(
      `morula: ${report.unscored} of the points have no score, and rank last: a metric was NaN, or a run failed before the fit was resumed.\n`,
    );
  }
  const lines = [
    `${report.model}: the best of ${report.evaluations} points by ${report.method}, with seed ${report.seed}, is at distance ${Number(report.score.toPrecision(6))}.${report.interrupted ? ' The search was interrupted.' : ''}`,
    alignColumns(Object.entries(report.best).map(([key, value]) => [`  ${key}`, String(value)])),
    ...(out === undefined ? [] : [`Wrote fit.json, log.csv and best.json, which --params takes, to ${out}`]),
  ];
  process.stdout.write(`${json ? toJson(report, 2) : lines.join('\n\n')}\n`);
}

export function addFit(program: Command): void {
  addStudyOptions(program.command('fit').description('search for parameters that match a table of data'))
    .requiredOption('--data <file>', 'a table with a column time or step, and columns named as metrics')
    .option(
      '--vary <name=range>',
      'from:to or from:to:log; for grid and genetic also a,b,c or from:to:step; repeatable',
      repeatable,
    )
    .option('--method <method>', `${Object.keys(METHODS).join(', ')} (default: cma-es)`, (text) =>
      checkChoice('--method', text, Object.keys(METHODS)),
    )
    .option('--population <n>', 'the candidates in a generation', wholeNumber('--population', { min: 2 }))
    .option(
      '--generations <n>',
      'the most generations; raise it to go on with a fit',
      wholeNumber('--generations', { min: 1 }),
    )
    .option('--start <file>', 'a table of points for the first generation')
    .option('--out <dir>', 'write fit.json, best.json and log.csv there; the same command then resumes')
    .action(fit);
}
