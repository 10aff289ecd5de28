import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { InputError, type Model, type Params, type Seed } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import type { ParamSet } from '../../designs/range.js';
import { fileSink, writing } from '../../files/file-sink.js';
import { toJson } from '../../json/to-json.js';
import { dispatch, type Executor, thisThread } from '../../runs/executor.js';
import type { Outcome } from '../../runs/job.js';
import { contain } from '../../runs/node/contain.js';
import type { ModelIdentity } from '../../runs/node/redis.js';
import { seedsOf } from '../../runs/seeds.js';
import { Table } from '../../tables/table.js';
import { csv } from '../../writers/csv.js';
import { FORMATS } from '../../writers/formats.js';
import { type Format, type Sink, writeTable } from '../../writers/writer.js';
import { sweepPage } from '../report.js';
import { caseOf, type Runs, Study, type StudyOptions } from '../study.js';
import { STUDY_OPTIONS } from '../sweep.js';
import { SweepTables } from '../tables.js';
import { JournalIndex, JournalWriter, Status } from './journal.js';
import { differenceOf, idOf, MANIFEST, type Manifest, manifestOf, readManifest } from './manifest.js';

/** Shard i of n, from 1, has the runs i, i + n, i + 2n and so on. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** For `sweepInto`. */
export interface FolderSweepOptions<P extends Params = Params> extends StudyOptions<P> {
  /** Tells this version of the model from others. `packModel` in `morula/cli` gives one. */
  readonly identity: ModelIdentity;
  /** Makes the executor, once the sweep has been checked and has runs to do. That is closed at the end. The default is this thread. */
  readonly executor?: (study: string) => Executor | Promise<Executor>;
  readonly shard?: Shard;
  /** Of the tables. The default is CSV. */
  readonly format?: Format;
  /** Whether to start anew in a folder that holds a sweep. A shard leaves the runs of this sweep's other shards. */
  readonly overwrite?: boolean;
  /** Whether to try again the runs that have failed. */
  readonly retry?: boolean;
  /** Told the runs that are done, and how many of those were before this call. */
  readonly onProgress?: (done: number, all: number, earlier: number) => void;
  readonly signal?: AbortSignal;
}

/** What a sweep's folder holds. A failed run is counted here, and does not throw. */
export interface SweepReport {
  readonly model: string;
  readonly seed: Seed;
  /** The runs of the whole sweep; of those, the ones that are in the folder, and that failed. */
  readonly runs: number;
  readonly done: number;
  readonly failed: number;
  readonly firstFailure: { readonly run: number; readonly cause: string } | null;
  readonly interrupted: boolean;
  readonly files: readonly string[];
  readonly cases: number;
  /** The summary of the first 4096 cases. Its file has them all. */
  readonly summary: Table;
}

const TABLES = ['runs', 'results', 'summary', 'failures', 'agents'] as const;
const OUTPUTS = ['report.html', ...TABLES.flatMap((table) => FORMATS.map((format) => `${table}.${format}`))];
const JOURNAL = /^journal-(\d+)-of-(\d+)\.bin$/;

const journalsIn = (folder: string): string[] =>
  (existsSync(folder) ? writing(folder, () => readdirSync(folder)) : [])
    .filter((name) => JOURNAL.test(name))
    .toSorted()
    .map((name) => join(folder, name));

/** Shards may share a folder, so each writes under a name of its own, and then renames. */
function replace(path: string, write: (sink: Sink) => void): void {
  const partial = `${path}.${hostname()}-${process.pid}.partial`;
  const sink = fileSink(partial);
  try {
    write(sink);
    sink.close();
    writing(path, () => renameSync(partial, path));
  } finally {
    sink.close();
    rmSync(partial, { force: true });
  }
}

function writeManifest(folder: string, manifest: Manifest): void {
  writing(folder, () => mkdirSync(folder, { recursive: true }));
  replace(join(folder, MANIFEST), (sink) => sink.write(`${toJson(manifest, 2)}\n`));
}

/** Throws unless the folder is free, or holds this very sweep. */
function claim(folder: string, manifest: Manifest, overwrite: boolean): void {
  const journals = journalsIn(folder);
  if (overwrite) {
    for (const path of [...journals, ...[...OUTPUTS, MANIFEST].map((name) => join(folder, name))])
      rmSync(path, { force: true });
    return;
  }
  const found = readManifest(folder);
  const difference = found
    ? differenceOf(found, manifest)
    : [...OUTPUTS, 'run.json'].find((name) => existsSync(join(folder, name)));
  if (difference === undefined) return;
  throw new InputError(
    `'${folder}' holds ${found ? `a different sweep, with ${difference}` : `other results (${difference})`}. Choose another folder, or add --overwrite.`,
  );
}

/** Whether a folder holds this very sweep. One whose manifest cannot be read does not. */
function holds(folder: string, manifest: Manifest): boolean {
  try {
    const found = readManifest(folder);
    return found !== undefined && differenceOf(found, manifest) === undefined;
  } catch {
    return false;
  }
}

function writeOutputs(
  folder: string,
  manifest: Manifest,
  runs: Runs,
  index: JournalIndex,
  format: Format,
): Omit<SweepReport, 'interrupted'> {
  const tables = new SweepTables(runs, () => index.outcomes());
  const failed = index.count(Status.failed);
  const wanted = TABLES.filter((table) =>
    table === 'failures' ? failed > 0 : table !== 'agents' || manifest.plan.agents,
  );
  const files = wanted.map((table) => `${table}.${format.name}`);
  wanted.forEach((table, k) =>
    replace(join(folder, files[k]), (sink) => writeTable(tables[table], format, sink)),
  );
  replace(join(folder, 'report.html'), (sink) => sink.write(sweepPage(tables, manifest)));
  files.push('report.html');
  for (const name of OUTPUTS) if (!files.includes(name)) rmSync(join(folder, name), { force: true });
  const summary = new Table();
  tables.summary.forEachBatch((batch) => summary.length === 0 && summary.append(batch));
  let firstFailure: SweepReport['firstFailure'] = null;
  for (const { run, cause } of failed > 0 ? index.outcomes() : [])
    if (cause !== null && (firstFailure = { run, cause })) break;
  return {
    model: manifest.model.name,
    seed: manifest.seed,
    runs: runs.size,
    done: runs.size - index.count(Status.missing),
    failed,
    firstFailure,
    files,
    cases: runs.cases.size,
    summary,
  };
}

/**
 * A sweep in flat memory, which notes each run in a folder as it ends, and at last writes its tables there. The same call
 * again finishes one that was interrupted or killed. Without a `seed` it takes the folder's.
 */
export async function sweepInto<P extends Params>(
  folder: string,
  model: Model<P>,
  options: FolderSweepOptions<NoInfer<P>>,
): Promise<SweepReport> {
  checkOptions('A sweep', options, [
    ...STUDY_OPTIONS,
    'identity',
    'executor',
    'shard',
    'format',
    'overwrite',
    'retry',
    'onProgress',
    'signal',
  ]);
  const { shard = { index: 1, count: 1 }, overwrite = false, format = csv, signal } = options;
  checkNumber('The number of shards', shard.count, { min: 1, integer: true });
  checkNumber('The number of the shard', shard.index, { min: 1, max: shard.count, integer: true });
  if (shard.count > 1 && options.seed === undefined)
    throw new InputError('The shards of a sweep must all have one seed. Give it with --seed.');
  const seed = options.seed ?? (overwrite ? undefined : readManifest(folder)?.seed);
  const study = new Study(model, { ...options, seed }, contain);
  const manifest = manifestOf(study, options.identity);
  const id = idOf(manifest);
  if (!overwrite) claim(folder, manifest, false);
  const before = new JournalIndex(overwrite ? [] : journalsIn(folder), id, study.size);
  const own = new Int32Array(Math.max(0, Math.ceil((study.size - shard.index + 1) / shard.count))).map(
    (_, k) => shard.index + k * shard.count,
  );
  const left = own.filter(
    (run) =>
      before.statuses[run - 1] === Status.missing ||
      (options.retry && before.statuses[run - 1] === Status.failed),
  );

  const path = join(folder, `journal-${shard.index}-of-${shard.count}.bin`);
  const executor =
    left.length > 0
      ? await (options.executor?.(`${id}-${shard.index}-${shard.count}`) ?? thisThread(model))
      : undefined;
  try {
    if (overwrite && shard.count > 1 && holds(folder, manifest)) {
      const isSibling = (each: string): boolean => each !== path && each.endsWith(`-of-${shard.count}.bin`);
      for (const each of journalsIn(folder)) if (!isSibling(each)) rmSync(each, { force: true });
    } else if (overwrite) claim(folder, manifest, true);
    writeManifest(folder, manifest);
    const journal = new JournalWriter(path, id, before.whole.get(path) ?? 0);
    const earlier = own.length - left.length;
    let done = earlier;
    try {
      options.onProgress?.(done, own.length, earlier);
      const take = (outcomes: Outcome[]): void => {
        // Each carries its case, so that a merge needs no model.
        journal.append(outcomes.map((outcome) => ({ ...outcome, point: caseOf(study, outcome.run) })));
        options.onProgress?.((done += outcomes.length), own.length, earlier);
      };
      if (executor)
        await dispatch(executor, study.plan, left.length, (k) => study.job(left[k]), take, signal);
    } finally {
      journal.close();
    }
  } finally {
    await executor?.close();
  }
  const interrupted = signal?.aborted === true;
  const scan = (): JournalIndex => new JournalIndex(journalsIn(folder), id, study.size);
  let index = scan();
  if (!interrupted && own.some((run) => index.statuses[run - 1] === Status.missing))
    throw new Error(
      `Some runs have gone from '${path}'. See that nothing else writes there; the same command then does them again.`,
    );
  let report = writeOutputs(folder, manifest, study, index, format);
  // The last shard may have ended meanwhile, and these tables have then replaced its whole ones.
  if (shard.count > 1 && report.done < report.runs && (index = scan()).count(Status.missing) === 0)
    report = writeOutputs(folder, manifest, study, index, format);
  return { ...report, interrupted };
}

function describeGaps(index: JournalIndex, journals: readonly string[]): string {
  const shards = journals.map((path) => /(\d+)-of-(\d+)\.bin$/.exec(path)!.slice(1).map(Number));
  const count = shards.reduce((most, [, each]) => Math.max(most, each), 1);
  const lacking = new Map<number, number>();
  index.statuses.forEach(
    (status, k) =>
      status === Status.missing && lacking.set(1 + (k % count), 1 + (lacking.get(1 + (k % count)) ?? 0)),
  );
  const gaps = [...lacking]
    .toSorted(([a], [b]) => a - b)
    .map(
      ([shard, runs]) =>
        `shard ${shard}/${count} ${shards.some(([i, n]) => i === shard && n === count) ? `lacks ${runs} of its runs` : 'is missing'}`,
    );
  return gaps.length > 40 ? `${gaps.slice(0, 40).join(', ')}, and ${gaps.length - 40} more` : gaps.join(', ');
}

/** Writes the tables of a whole sweep from the folders of its shards. If any run is lacking, it throws and names the shards. */
export function mergeShards(
  folders: readonly string[],
  out: string,
  options: { readonly format?: Format; readonly overwrite?: boolean } = {},
): SweepReport {
  checkOptions('mergeShards()', options, ['format', 'overwrite']);
  if (folders.length === 0) throw new InputError('Name the folder of at least one shard.');
  // A shard that never began has left no folder. It is named below, with all else that is lacking.
  const begun = folders.filter((folder) => readManifest(folder) !== undefined);
  if (begun.length === 0)
    throw new InputError(`'${folders[0]}' holds no sweep. Give the folders that the shards had as --out.`);
  const manifests = begun.map((folder) => readManifest(folder)!);
  const [manifest] = manifests;
  const odd = manifests.findIndex((each) => differenceOf(each, manifest) !== undefined);
  if (odd >= 0)
    throw new InputError(
      `'${begun[odd]}' holds a different sweep than '${begun[0]}', with ${differenceOf(manifests[odd], manifest)}. Leave it out.`,
    );
  const { varied: names, cases: size, repeats, seed } = manifest;
  const journals = begun.flatMap((folder) => journalsIn(folder));
  const index = new JournalIndex(journals, idOf(manifest), size * repeats);
  if (index.count(Status.missing) > 0)
    throw new InputError(
      `The sweep is not whole: ${describeGaps(index, journals)}. Run those with the same command, and merge again.`,
    );
  if (!holds(out, manifest)) claim(out, manifest, options.overwrite === true);
  writeManifest(out, manifest);
  const points: ParamSet[] = [];
  for (const outcome of index.outcomes()) points[Math.floor((outcome.run - 1) / repeats)] ??= outcome.point!;
  const runs = {
    cases: { names, size, at: (k: number) => points[k] },
    repeats,
    size: size * repeats,
    seedOf: seedsOf(seed),
  };
  return { ...writeOutputs(out, manifest, runs, index, options.format ?? csv), interrupted: false };
}
