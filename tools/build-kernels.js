// Compiles a package's `kernels/index.ts` (AssemblyScript) for shared and for unshared memory, and writes
// both binaries, with each kernel's argument names and types, to `src/kernels.generated.ts`.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';

/**
 * @param {boolean} shared
 * @returns {Promise<string>} the binary, in base 64
 */
async function compile(shared) {
  let binary = '';
  const flags = '-O3 --runtime stub --enable simd,threads --importMemory --noExportMemory --noAssert';
  const memory = `--initialMemory 1 --maximumMemory 65536 --use abort=${shared ? ' --sharedMemory' : ''}`;
  const { error, stderr } = await asc.main(`kernels/index.ts -o out.wasm ${flags} ${memory}`.split(' '), {
    // A decorator on a function is not TypeScript, so the formatter and linter need it to be a comment.
    readFile(name, folder) {
      const path = join(folder, name);
      return existsSync(path) ? readFileSync(path, 'utf8').replaceAll(/^\/\/ @inline$/gm, '@inline') : null;
    },
    writeFile(_name, contents) {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  // oxlint-disable-next-line typescript/no-base-to-string -- the stream gives its text
  if (error) throw new Error(stderr.toString() || error.message);
  return binary;
}

/** Each exported function that starts with `from`, `to` and `thread`, with its other parameters. */
function findKernels() {
  const source = readdirSync('kernels', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .toSorted()
    .map((name) => readFileSync(join('kernels', name), 'utf8'))
    .join('\n');
  const kernel = /export function (\w+)\(\s*_?from: i32,\s*_?to: i32,\s*_?thread: i32,([^)]*)\): f64/g;
  return [...source.matchAll(kernel)].map(([, name, list]) => ({
    name,
    parameters: [...list.matchAll(/(\w+): (\w+)/g)].map(([, key, type]) => ({ key, type })),
  }));
}

/** @type {Record<string, string>} */
const types = { usize: 'Address', bool: 'boolean', i32: 'number', f64: 'number' };
const kernels = findKernels();
const signatures = kernels.map(
  ({ name, parameters }) =>
    `  ${name}: { ${parameters.map((p) => `${p.key}: ${types[p.type]}`).join('; ')} };`,
);
const parameters = Object.fromEntries(kernels.map((k) => [k.name, k.parameters.map((p) => p.key)]));

writeFileSync(
  'src/kernels.generated.ts',
  `// Generated from ../kernels by tools/build-kernels.js.
import type { Address, KernelModule } from '@morula/ecs-core/internal';

export type Signatures = {
${signatures.join('\n')}
};

export const kernelModule: KernelModule<Signatures> = {
  parameters: ${JSON.stringify(parameters)},
  unshared: '${await compile(false)}',
  shared: '${await compile(true)}',
};
`,
);
