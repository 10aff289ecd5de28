// The scripts of a page: its own, and that of a model's worker.
import { readFileSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';
import { InputError } from '@morula/ecs-core';
import { build, type BuildFailure, type BuildOptions, type Plugin } from 'esbuild';
import { examplesFolder, isOurs, root } from '../installation.js';
import { DATA_LOADERS } from '../load/import-source.js';
import type { Script } from './browser/packed.js';

const ours = createRequire(join(root, 'package.json'));

/** `morula` is always this installation: two copies of the core would not know each other's components. */
const packages: Plugin = {
  name: 'packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, pluginData }) => {
      if (pluginData) return undefined;
      if (isBuiltin(path) || /^morula\/(cli|analysis\/node)$/.test(path))
        return {
          errors: [
            {
              text: `'${path}' is only in Node, and a page cannot import it. Import data as a .json, .csv or .txt file instead.`,
            },
          ],
        };
      if (!/^morula(\/|$)/.test(path)) return undefined;
      try {
        return await bundler.resolve(ours.resolve(path), { kind, resolveDir: root, pluginData: true });
      } catch {
        return { errors: [{ text: `morula has no entry point '${path}'` }] };
      }
    });
  },
};

const COMMON = {
  bundle: true,
  write: false,
  metafile: true,
  format: 'esm',
  target: 'es2022',
  outfile: 'bundle.js',
  logLevel: 'silent',
  legalComments: 'none',
  define: { 'import.meta.url': '""' },
  // Outside a project, a model can still import bitecs and rxjs.
  nodePaths: ours.resolve.paths('bitecs') ?? [],
} satisfies BuildOptions;

/** `inputs` are the full paths of the files that are in it. */
export interface Bundle<T> {
  readonly content: T;
  readonly inputs: readonly string[];
}

/** A model that cannot be read. `inputs` are the files at fault. */
export class BundleError extends InputError {
  constructor(
    message: string,
    readonly inputs: readonly string[],
  ) {
    super(message);
  }
}

let page: Promise<Bundle<string>> | undefined;

export const bundlePage = (): Promise<Bundle<string>> => (page ??= makePage());

async function makePage(): Promise<Bundle<string>> {
  const entry = fileURLToPath(new URL('browser/main.js', import.meta.url));
  const { outputFiles, metafile } = await build({
    ...COMMON,
    absWorkingDir: root,
    entryPoints: [entry],
    minify: true,
  });
  return { content: outputFiles[0].text, inputs: usedIn(metafile, root) };
}

function usedIn({ outputs }: { outputs: Record<string, { inputs: object }> }, folder: string): string[] {
  return Object.values(outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).map((input) => resolve(folder, input)),
  );
}

/** File names start from the model's folder, so that an export tells nothing of the machine that made it. */
function scriptOf(code: string, map: string, folder: string): Script {
  const starts = [0, ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1)];
  const paths: string[] = [];
  const marks: [number, number, number][] = [];
  const numbers = new Map<string | null, number>([[null, -1]]);
  eachMapping(new TraceMap(map), ({ generatedLine, generatedColumn, source, originalLine }) => {
    if (!numbers.has(source)) {
      const path = resolve(folder, decodeURIComponent(source!));
      numbers.set(source, source!.includes('<stdin>') || isOurs(path) ? -1 : paths.push(path) - 1);
    }
    const file = numbers.get(source)!;
    const line = file < 0 ? 0 : originalLine!;
    if (marks.at(-1)?.[1] !== file || marks.at(-1)![2] !== line)
      marks.push([starts[generatedLine - 1] + generatedColumn, file, line]);
  });
  const files = paths.map((path, file) => {
    const used = new Set(marks.flatMap(([, own, line]) => (own === file ? [line] : [])));
    // Comments have no code, and stay out of an export.
    const lines = readFileSync(path, 'utf8')
      .split(/\r?\n/)
      .map((text, k) => (used.has(k + 1) ? text.trim().slice(0, 200) : ''));
    return { name: relative(folder, path).split(sep).join('/'), lines };
  });
  return { code, marks, files };
}

/** In ms: the coarsest that a file system keeps its times. */
const TIME_GRAIN = 2000;
const examples = new Map<string, { readonly bundle: Bundle<Script>; readonly since: number }>();

function isOlder(path: string, time: number): boolean {
  return path.endsWith('<stdin>') || (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? Infinity) < time;
}

/** An example is bundled once, until it changes. What another model's imports lead to can change with no trace in its files. */
export async function bundleModel(path: string): Promise<Bundle<Script>> {
  const file = resolve(path);
  const kept = examples.get(file);
  if (kept?.bundle.inputs.every((input) => isOlder(input, kept.since))) return kept.bundle;
  const since = Date.now() - TIME_GRAIN;
  const bundle = await makeModel(file);
  if (dirname(file) === examplesFolder) examples.set(file, { bundle, since });
  return bundle;
}

async function makeModel(file: string): Promise<Bundle<Script>> {
  const folder = dirname(file);
  const contents = `
    import { csvDownloads } from 'morula/analysis';
    import { hostModel } from 'morula/view/page';
    const named = ({ default: model }) => model && { ...model, name: model.name ?? ${JSON.stringify(basename(file, extname(file)))} };
    hostModel(import(${JSON.stringify(`./${basename(file)}`)}).then(named), { downloads: csvDownloads });`;
  const { outputFiles, metafile } = await build({
    ...COMMON,
    absWorkingDir: folder,
    stdin: { contents, resolveDir: folder },
    loader: DATA_LOADERS,
    minify: true,
    sourcemap: 'external',
    sourcesContent: false,
    // A script that is no module has no await of its own.
    banner: { js: '"use strict";(async()=>{' },
    footer: { js: '})()' },
    plugins: [packages],
  }).catch((failure: BuildFailure) => {
    if (!failure.errors?.length) throw failure;
    const [{ text, location }] = failure.errors;
    const isInFile = location && location.file !== '<stdin>';
    const place = isInFile ? `${location.file}:${location.line}:${location.column + 1}` : basename(file);
    throw new BundleError(
      `Cannot read the model: ${place}: ${text}`,
      isInFile ? [resolve(folder, location.file)] : [],
    );
  });
  const [map, code] = ['.map', '.js'].map(
    (ending) => outputFiles.find((output) => output.path.endsWith(ending))!.text,
  );
  return { content: scriptOf(code, map, folder), inputs: usedIn(metafile, folder) };
}
