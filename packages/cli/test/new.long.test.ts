import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { AGING, folderWith } from './command.js';

// tools/check-install.js installs such projects, and runs their tests.
const digestOf = async (folder, model) =>
  JSON.parse((await folder.morula(`run ${model} --seed 1 --steps 2 --json`)).stdout).digest;

it('copies a built-in model with the files that it imports, and depends on a copy of morula', async () => {
  const folder = folderWith({ 'My_Ball!/.git/HEAD': '' });
  const { status, stdout } = await folder.morula('new My_Ball! --from diffusion');
  expect([status, stdout]).toEqual([0, expect.stringContaining("cd 'My_Ball!'")]);
  expect(await digestOf(folder, 'My_Ball!/model.ts')).toBe(await digestOf(folder, 'diffusion'));
  const { name, dependencies } = JSON.parse(folder.read('My_Ball!/package.json'));
  expect(name).toBe('my-ball');
  expect(existsSync(join(folder.path, 'My_Ball!', dependencies.morula.replace('file:', '')))).toBe(true);
});

it.each([
  ['new full', /'full' is not empty/],
  ['new full/notes.txt', /is a file/],
  ['new full/notes.txt/inner', /notes\.txt/],
  ['new fresh --from sheling', /no model 'sheling'.*schelling/],
  ['new fresh --from full/shared.ts', /no model as its default export/],
  ['new fresh --from full/deep/far.ts', /imports '\.\..shared\.ts'/],
])('%s is refused, and leaves nothing', async (line, message) => {
  const folder = folderWith({
    'full/notes.txt': 'mine',
    'full/shared.ts': 'console.assert(true);',
    'full/deep/far.ts': `import '../shared.js';${AGING}`,
  });
  expect(await folder.morula(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect([readdirSync(folder.path), folder.read('full/notes.txt')]).toEqual([['full'], 'mine']);
});
