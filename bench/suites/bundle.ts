import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { table } from '../table.js';

export const CORE_AND_GRID = "export * from 'morula'; export { grid } from 'morula/spaces';";

const PAGES = {
  'Core and `grid`': CORE_AND_GRID,
  'Core and all spaces': "export * from 'morula'; export * from 'morula/spaces';",
  'Core, spaces and systems':
    "export * from 'morula'; export * from 'morula/spaces'; export * from 'morula/systems';",
};

/** A module with all that it imports, minified for a browser. An import of Node's fails to resolve. */
export function bundleOf(contents: string): { code: string; gzippedBytes: number; imports: string[] } {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  const code = outputFiles[0].text;
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports.map(({ path }) => path));
  return { code, gzippedBytes: gzipSync(code).length, imports };
}

export function bundle(): void {
  const row = table('Bundles for a browser, in kB of 1,000 bytes', ['Exports', 'Minified', 'Gzipped']);
  for (const [name, contents] of Object.entries(PAGES)) {
    const { code, gzippedBytes } = bundleOf(contents);
    row(name, Buffer.byteLength(code) / 1000, gzippedBytes / 1000);
  }
}
