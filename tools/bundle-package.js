import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

/** Files that a thread or a process starts from, which their starters expect beside themselves. */
const STARTED = /(worker-node|lane-host|lane-worker)\.js$/;

/**
 * Joins the built files of the workspace in the current folder into a few, for its exports with a `node` condition.
 * Node spends more on finding a file than on reading it, and hundreds of them would be half of a short run.
 */
export async function bundleForNode() {
  /** @type {{ exports: Record<string, { node?: string, default: string }> }} */
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.values(exports).flatMap(({ node, default: file }) =>
    node ? { in: file, out: basename(node, '.js') } : [],
  );
  if (entries.length === 0) return;
  const started = readdirSync('dist', { recursive: true, encoding: 'utf8' })
    .filter((file) => STARTED.test(file))
    .map((file) => ({ in: join('dist', file), out: basename(file, '.js') }));
  await build({
    entryPoints: [...entries, ...started],
    outdir: 'dist/bundled',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    // A file may do nothing but give a class its forms.
    ignoreAnnotations: true,
    logLevel: 'warning',
  });
}
