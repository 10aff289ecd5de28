import { existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { factorial } from 'morula/analysis';
import { sweepInto } from 'morula/analysis/node';
import { packModel } from 'morula/cli';
import { vi } from 'vitest';
import { WALK } from '../../../test/support/sweep-models.js';
import { folderWith } from './command.js';

export const until = (condition) => vi.waitUntil(condition, { timeout: 50_000, interval: 20 });

/** A sweep into `out` that is held part-way until `open()`, as a command and as a call, and the results that it must give. */
export async function gatedSweep() {
  const folder = folderWith({ 'walk.ts': WALK, gate: '' });
  const at = (name) => join(folder.path, name);
  const packed = await packModel(at('walk.ts'));
  const options = {
    identity: packed.identity,
    seed: 1,
    design: factorial({ size: [1, 2, 3, 4, 5] }),
    repeats: 8,
  };
  await sweepInto(at('expected'), packed.model, options);
  const journal = () => statSync(at('out/journal-1-of-1.bin'), { throwIfNoEntry: false });
  return {
    ...folder,
    ...packed,
    at,
    line: 'sweep walk.ts --seed 1 --vary size=1:5:1 --repeats 8 --set gate=gate --out out',
    call: (more) => sweepInto(at('out'), packed.model, { ...options, params: { gate: 'gate' }, ...more }),
    expected: folder.read('expected/results.csv'),
    held: () => until(() => existsSync(at('gate.reached')) && journal()?.size > 0),
    forget: () => rmSync(at('gate.reached')),
    open: () => rmSync(at('gate')),
  };
}
