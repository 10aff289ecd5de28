import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '@morula/ecs-core';
import { declareBundle } from '@morula/ecs-core/internal';
import { build, type BuildFailure, type Plugin, transform } from 'esbuild';
import { root } from '../installation.js';

const ours = createRequire(join(root, 'package.json'));
/** Tables can be imported as text, which works in a page too. */
export const DATA_LOADERS = { '.csv': 'text', '.tsv': 'text' } as const;
const AGAIN = Symbol('resolving');

/**
 * Leaves packages out of the bundle, under their full paths, so that it runs from any folder. `morula` is always
 * this installation: two copies of the core would not know each other's components.
 */
const packages: Plugin = {
  name: 'packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (kind === 'entry-point' || pluginData === AGAIN) return undefined;
      if (isBuiltin(path)) return { external: true };
      const link = (file: string): object => ({
        path: kind === 'require-call' ? file : pathToFileURL(file).href,
        external: true,
      });
      if (/^morula(\/|$)/.test(path)) {
        try {
          return link(ours.resolve(path));
        } catch {
          return { errors: [{ text: `morula has no entry point '${path}'` }] };
        }
      }
      let found = await bundler.resolve(path, { kind, resolveDir, pluginData: AGAIN });
      // Outside a project, a model can still import bitecs and rxjs.
      if (found.errors.length > 0)
        found = await bundler.resolve(path, { kind, resolveDir: root, pluginData: AGAIN });
      if (found.errors.length > 0)
        return { errors: [{ text: `The package '${path}' is not installed here` }] };
      return /\.[cm]?js$/.test(found.path) && found.path.includes('node_modules')
        ? link(found.path)
        : { path: found.path };
    });
  },
};

/**
 * Gives each file its own `import.meta`, so that it finds the data beside it and not beside the bundle.
 * @param shared gets the addresses of the files that worker threads may ask for
 */
const ownPlaces = (shared: string[]): Plugin => ({
  name: 'own places',
  setup(bundler) {
    bundler.onLoad({ filter: /\.[cm]?[jt]s$/ }, async ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (!source.includes('import.meta')) return undefined;
      if (source.includes('shareable')) shared.push(pathToFileURL(path).href);
      const { code } = await transform(source, {
        loader: path.endsWith('ts') ? 'ts' : 'js',
        sourcefile: path,
        sourcemap: 'inline',
        define: {
          'import.meta.url': JSON.stringify(pathToFileURL(path).href),
          'import.meta.filename': JSON.stringify(path),
          'import.meta.dirname': JSON.stringify(dirname(path)),
        },
      }).catch(() => ({ code: undefined }));
      // The bundler reports a fault of syntax, with its place.
      return code === undefined ? undefined : { contents: code };
    });
  },
});

/** Bundles that worker threads may yet load. */
const kept: string[] = [];

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
}

function removeAtExit(folder: string): void {
  if (kept.push(folder) === 1) process.once('exit', () => kept.forEach(remove));
}

export interface Imported {
  readonly exports: Record<string, unknown>;
  /** The address of the bundle. */
  readonly bundle: string;
  /** The paths of the files in that. */
  readonly files: readonly string[];
  /** Of the text of all of them, wherever they lie and whatever their line endings. */
  readonly hash: string;
}

const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/**
 * Imports a TypeScript or JavaScript file. Stack traces point into it, and nothing is written beside it.
 * @param keep whether the bundle must stay until the process ends
 */
export async function importSource(path: string, keep: boolean): Promise<Imported> {
  const file = resolve(path);
  const url = JSON.stringify(pathToFileURL(file).href);
  const folder = mkdtempSync(join(tmpdir(), 'morula-'));
  const outfile = join(folder, 'model.mjs');
  const shared: string[] = [];
  // esbuild's default is the folder in which it was loaded, and it names its inputs from there.
  const absWorkingDir = process.cwd();
  try {
    const { metafile } = await build({
      metafile: true,
      absWorkingDir,
      entryPoints: [file],
      outfile,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      conditions: [],
      loader: DATA_LOADERS,
      sourcemap: 'inline',
      logLevel: 'silent',
      banner: { js: `const require = (await import('node:module')).createRequire(${url});` },
      plugins: [packages, ownPlaces(shared)],
    }).catch((failure: BuildFailure) => {
      if (!failure.errors?.length) throw failure;
      const [{ text, location }] = failure.errors;
      const place = location ? `${location.file}:${location.line}:${location.column + 1}` : path;
      throw new InputError(`Cannot read the model: ${place}: ${text}`);
    });
    process.setSourceMapsEnabled(true);
    const bundle = pathToFileURL(outfile).href;
    declareBundle({ url: bundle, modules: shared });
    const files = Object.keys(metafile.inputs)
      .map((input) => resolve(absWorkingDir, input))
      .filter((input) => existsSync(input));
    const hashes = keep
      ? files.map((input) => hashOf(readFileSync(input, 'utf8').replaceAll('\r\n', '\n')))
      : [];
    return {
      exports: (await import(bundle)) as Record<string, unknown>,
      bundle,
      files,
      hash: hashOf(hashes.toSorted().join()),
    };
  } finally {
    if (keep || shared.length > 0) removeAtExit(folder);
    else remove(folder);
  }
}
