import { describe, expect, it } from 'vitest';
import { AGING, folderWith } from './command.js';

const DOSED = `
import { model, param } from 'morula';
export default model({
  params: { start: param.number(0), rate: param.number(1), dose: param.number(1) },
  ticks: false,
  duration: 10,
  setup(sim, { start, rate, dose }) {
    sim.measure({ level: () => start + rate * dose * sim.time });
  },
});`;

describe('morula fit', () => {
  it('recovers the parameters of a model without ticks, goes on from its log, and refuses another fit', async () => {
    const { morula, read } = folderWith({
      'dosed.ts': DOSED,
      'all.json': '{ "start": 1, "dose": 9 }',
      'data.csv': 'time,dose,level\n0.5,1,4.3\n2,1,\n2.5,1,5.5\n0.5,3,NA\n2,3,7.6\n',
    });
    const line =
      'fit dosed.ts --params all.json --data data.csv --vary start=0:10 --vary rate=0.01:10:log --workers 1 --out fit --json';
    expect(await morula(`${line} --seed 1 --generations 10`)).toMatchObject({ status: 0, stderr: '' });
    const early = read('fit/log.csv');
    const { status, stdout } = await morula(`${line} --generations 80`);
    expect([status, JSON.parse(stdout).seed]).toEqual([0, 1]);
    expect(read('fit/log.csv').startsWith(early)).toBe(true);
    expect(JSON.parse(read('fit/best.json'))).toEqual({
      start: expect.closeTo(4, 3),
      rate: expect.closeTo(0.6, 3),
    });
    expect(await morula(`${line} --repeats 2`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/different fit/),
    });
  });
});

describe('morula sensitivity', () => {
  it('writes the effects, also of a parameter that --params has', async () => {
    const { morula, read } = folderWith({ 'aging.ts': AGING, 'best.json': '{ "rate": 2 }' });
    const { status, stdout } = await morula(
      'sensitivity aging.ts --params best.json --metric meanAge --vary rate=1:3 --vary coat=red,blue --samples 4 --workers 1 --out a/b --json',
    );
    expect(status).toBe(0);
    expect(JSON.parse(stdout).indices).toMatchObject([
      { parameter: 'rate', mean: expect.closeTo(10, 9) },
      { parameter: 'coat', mean: 0 },
    ]);
    expect(read('a/b/sensitivity.csv')).toMatch(/^parameter,meanSize,.*\nrate,.*\ncoat,0,/);
  });
});
