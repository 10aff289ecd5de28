import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { AGING, folderWith } from './command.js';

const page = readFileSync(new URL('../../../docs/testing.md', import.meta.url), 'utf8');
const [market] = /(?<=```ts\n)[^]*?(?=```)/.exec(page);
const [shown] = /(?<=\$ morula check market\.ts\n)[^]*?(?=```)/.exec(page);

const aging = (top, rate) => top + AGING.replace('+= rate * dt', `+= ${rate}`);
const { morula } = folderWith({
  'market.ts': market,
  'mended.ts': market.replace('me.wealth = Math', 'me.wealth -= Math'),
  'aging.ts': AGING,
  'alias.ts': aging('const { random } = Math;', 'Number(random() < 0)'),
  'clock.ts': aging('const { now } = Date;', 'Math.floor(now() / 3_600_000)'),
  'drawn.ts': aging('const luck = Math.random();', 'luck'),
  'dated.ts': aging('const begun = Date.now();', 'begun'),
  'broken.ts': 'export default model({ (',
});
const NO_HURRY = '--seconds 600';

describe('the tutorial', () => {
  it('fails as shown, and its last line shows that again', async () => {
    const first = await morula(`check market.ts ${NO_HURRY}`);
    expect(first.status).toBe(1);
    expect(first.stdout.replace(/\nNote: [^]*/, '')).toBe(shown);
    const again = await morula(/morula (check .*)/.exec(shown)[1].replaceAll("'", ''));
    expect(again.status).toBe(1);
    expect(again.stdout).toBe(shown);
  });

  it('passes when mended', async () => {
    const { status, stdout } = await morula(`check mended.ts --runs 5 --steps 5 --json ${NO_HURRY}`);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      ok: true,
      passed: 5,
      laws: expect.arrayContaining(['wealth is conserved']),
    });
  });

  it('is watched by run --check', async () => {
    const broken = await morula('run market.ts --check --seed 1');
    expect(broken).toMatchObject({ status: 1, stderr: expect.stringMatching(/'share' broke .* at step 0/) });
    expect((await morula('run mended.ts --check --seed 1 --steps 5')).status).toBe(0);
  });
});

describe('a model without invariants', () => {
  it.each([
    ['alias.ts', 'age', /Math\.random/],
    ['clock.ts', 'age', /wall clock is read in 'age'/],
    ['drawn.ts', 'the import of the model', /Math\.random/],
  ])('%s is caught, and the case holds what was set', async (file, system, problem) => {
    const { status, stdout } = await morula(`check ${file} --set coat=blue --json ${NO_HURRY}`);
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      failure: { system, problem: expect.stringMatching(problem), case: { params: { coat: 'blue' } } },
    });
  });

  it('passes with notes on what was not shown, and without its own chatter', async () => {
    const { status, stdout, stderr } = await morula('check dated.ts --runs 1 --set chatty=true');
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(
      /^dated passed 1 case:[^]*clock is read as the model is imported.*\nNote: No invariant/,
    );
  });
});

it.each([
  ['check broken.ts', /Cannot read the model: broken\.ts:1/],
  ['check aging.ts --replay {', /Copy that line whole/],
  ['run aging.ts --check', /declares no invariant/],
])('%s is a wrong call', async (line, message) => {
  const { status, stdout, stderr } = await morula(line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});
