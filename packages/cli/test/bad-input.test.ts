import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { AGING, folderWith } from './command.js';

describe.concurrent('a wrong call gets status 2, a short message and no files', () => {
  it.each([
    ['rum', /Did you mean run/],
    ['run spheriod', /no model 'spheriod'.*'spheroid'/],
    ['run missing.ts', /no file 'missing.ts'/],
    ['run aging.ts --sed 1', /Did you mean .*--seed/],
    ['run aging.ts --set rat=1', /no parameter 'rat'.*'rate'/],
    ['run aging.ts --set rate=-1', /'rate' must be a finite number of at least 0, but is -1/],
    ['run aging.ts --set rate=', /'rate' must be/],
    ['run aging.ts --set rate', /name=value/],
    ['run aging.ts --set coat=blu', /'blue'/],
    ['run aging.ts --set chatty=maybe', /true or false/],
    ['run aging.ts --steps 1.5', /--steps must be a whole number/],
    ['run aging.ts --until soon', /'soon'/],
    ['run aging.ts --threads 0', /--threads must be/],
    ['run aging.ts --every 2 --every-time 1', /not both/],
    ['run aging.ts --out aging.ts', /is a file/],
    ['run aging.ts --out aging.ts/below', /Cannot write to/],
    ['run diffusion --set nx=100000 --set ny=100000', /limit is 4000 MB.*--memory-limit/],
    ['run soft-spheres --memory-limit 1', /limit is 1 MB/],
    ['run spheroid --set gridSize=5', /wider than the box/],
  ])('%s', async (line, message) => {
    const { morula, path } = folderWith({ 'aging.ts': AGING });
    const { status, stdout, stderr } = await morula(line.replace(/^run \S+/, '$& --out out'));
    expect(stderr).toMatch(message);
    expect(stderr.trimEnd().split('\n').length).toBeLessThanOrEqual(3);
    expect([status, stdout, readdirSync(path)]).toEqual([2, '', ['aging.ts']]);
  });
});
