import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));

it('lets types flow from the declarations of spaces and layers, without casts', () => {
  const options = '--ignoreConfig --noEmit --strict --skipLibCheck --module preserve --target es2023'.split(
    ' ',
  );
  const compiler = pathOf('../../../node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(
    process.execPath,
    [compiler, ...options, pathOf('../../../test/support/typed-spaces.ts')],
    { encoding: 'utf8' },
  );
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
