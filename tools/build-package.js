// Builds the workspace in the current folder. Its declarations are written twice: whole for its siblings, and in
// `dist/public`, which is what users get, without the members that are marked as internal.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleForNode } from './bundle-package.js';

const tsc = fileURLToPath(new URL('../node_modules/typescript/bin/tsc', import.meta.url));

rmSync('dist', { recursive: true, force: true });
if (existsSync('kernels')) await import('./build-kernels.js');
const forUsers = '--stripInternal --emitDeclarationOnly --noCheck --declarationDir dist/public'.split(' ');
try {
  for (const options of [[], forUsers])
    execFileSync(process.execPath, [tsc, ...options], { stdio: 'inherit' });
} catch {
  // The compiler has said what is wrong.
  process.exit(1);
}
await bundleForNode();
