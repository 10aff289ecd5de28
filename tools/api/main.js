// Compares the built API with its listing in `api/`, or with `--write` renews the listing.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listCommands, listModels } from './commands.js';
import { listDeclarations } from './declarations.js';
import { root } from './modules.js';

const { pages, undocumented } = listDeclarations();
pages.set('commands', listCommands()).set('models', listModels());

const listing = join(root, 'api');
const folder = process.argv.includes('--write') ? listing : mkdtempSync(join(tmpdir(), 'morula-api-'));
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
for (const [name, text] of pages) writeFileSync(join(folder, `${name}.txt`), `${text}\n`);

if (folder !== listing) {
  const { status } = spawnSync('git', ['--no-pager', 'diff', '--no-index', listing, folder], {
    stdio: 'inherit',
  });
  rmSync(folder, { recursive: true });
  if (status !== 0) {
    console.error(
      "The API differs from its listing. If no program can break by that, run 'npm run api -- --write'.",
    );
    process.exitCode = 1;
  }
}
if (undocumented.length > 0) {
  console.error(`These exports need a doc comment:\n  ${undocumented.join('\n  ').replaceAll(root, '')}`);
  process.exitCode = 1;
}
