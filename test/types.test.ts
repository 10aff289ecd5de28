import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

test.each([
  ['sets and events', 'typed-model.ts'],
  ['collectors and checkpoints', 'typed-collector.ts'],
  ['equations', 'typed-equations.ts'],
  ['the inputs of rules, and inheritance', 'typed-inputs.ts'],
  ['matchers', 'typed-matchers.ts'],
])('types flow through %s without casts, and mistakes fail to compile', (_, file) => {
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023'.split(
    ' ',
  );
  const tsc = pathOf('../node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, pathOf(`support/${file}`)], {
    encoding: 'utf8',
  });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
