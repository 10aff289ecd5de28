import { describe, expect, it } from 'vitest';
import { AGING, folderWith } from './command.js';

const MIXED = `
import { component, every, f64, model, param, rule, stage, system, u8 } from 'morula';
const Bug = component('Bug', { mass: f64.default(1), legs: u8 });
const together = { order: 'simultaneous' } as const;
let appetite = 2;
const eat = rule('eat', [Bug], (me) => void (me.mass += appetite++));
const walk = rule('walk', [Bug], (me, { legs, step }: any) => void (me.legs = step * legs));
const wave = rule('wave', [Bug], together, (me, { tools }: any) => {
  const { cos } = Math;
  me.mass = Math.sin(me.mass) ** 2 + Math['tanh'](1) + cos(1) + tools.fade(Math.sqrt(2));
});
const ask = rule('ask', [Bug], together, (me, { hunger }: any) => void (me.mass += hunger()));
const bud = rule('bud', [Bug], together, (me) => void (me.id === 1 && me.clone()));
export default model({
  description: 'A bit of everything',
  params: { legs: param.int(1, { min: 0, unit: 'legs', description: 'Gained in a step' }) },
  steps: 6,
  setup(sim, { legs }) {
    console.log('hello');
    sim.schedule(
      eat(),
      walk({ legs }),
      stage('slow', every(4, wave({ tools: { fade: (x: number) => Math.exp(-x) } }))),
      ask({ hunger: () => appetite }),
      bud(),
      system('rest', () => {}),
    );
    sim.populate(() => sim.agents(Bug).spawnMany(2));
  },
});`;

const CLOCK = `
import { event, model } from 'morula';
export default model({
  ticks: false,
  duration: 10.5,
  setup(sim) {
    const strike = sim.add(event('strike', () => strike.after(1)));
    sim.populate(() => strike.after(1));
  },
});`;

const { morula } = folderWith({
  'mixed.ts': MIXED,
  'clock.ts': CLOCK,
  'aging.ts': AGING,
  'endless.ts': AGING.replace('steps: 10,', ''),
});
const json = async (line) => JSON.parse((await morula(`${line} --json`)).stdout);

describe.concurrent('morula explain', () => {
  it('shows the parameters, the schedule with its times, and a note only where something can be mended', async () => {
    const { status, stdout } = await morula('explain mixed.ts --set legs=2');
    const [schedule, notes] = stdout.split(/Notes\n|On a GPU/);
    expect(status).toBe(0);
    expect(schedule).toMatch(
      /mixed: A bit of everything\n\nParameters\n +legs +2 legs +int from 0 +Gained in a step/,
    );
    expect(schedule).toMatch(/timed over 6 steps/);
    expect(schedule).toMatch(/\n {2}eat +rule: plain, sequential +6 runs +[\d.]+ ms +\d+%\n/);
    expect(schedule).toMatch(/\n {2}walk +rule: compiled, sequential /);
    expect(schedule).toMatch(/every 4 ticks\n {4}wave +rule: compiled, threaded +2 runs/);
    expect(schedule).toMatch(/\n {2}ask +rule: compiled, one thread /);
    expect(schedule).toMatch(/\n {2}rest +system +6 runs/);
    expect(notes.trimEnd().split('\n')).toEqual([
      expect.stringMatching(/'eat' runs plain, because it uses 'appetite' from outside itself. Hand that in/),
      expect.stringMatching(/'wave' uses .*Math.sin.*may not replay/),
      expect.stringMatching(/'ask' runs on one thread, because .*hunger/),
      expect.stringMatching(/'bud' takes a turn again on the main thread if it comes to `me.clone\(\)`/),
    ]);
  });

  it('prints JSON and nothing else, with all unportable maths', async () => {
    const { params, schedule, steps, seconds } = await json('explain mixed.ts --steps 5');
    const byName = Object.fromEntries(schedule.map((line) => [line.name, line]));
    expect([params.legs.value, steps, byName.wave.every, byName.wave.runs]).toEqual([1, 5, 4, 2]);
    expect(byName.wave.rule.unportable.toSorted()).toEqual([
      '**',
      'Math.cos',
      'Math.exp',
      'Math.sin',
      'Math.tanh',
    ]);
    expect(byName.walk.rule).toEqual({
      simultaneous: false,
      compiled: true,
      threaded: false,
      unportable: [],
    });
    expect(schedule.filter((line) => line.seconds > 0)).toHaveLength(6);
    expect(schedule.reduce((sum, line) => sum + line.seconds, 0)).toBeLessThanOrEqual(seconds);
  });

  it('runs nothing with --steps 0', async () => {
    expect((await morula('explain aging.ts --steps 0')).stdout).toMatch(
      /Schedule\n +age +rule: compiled, sequential\n\n/,
    );
  });

  it('stops at a time, and at the condition of a model without a length', async () => {
    expect((await json('explain aging.ts --until 2')).steps).toBe(4);
    expect((await json('explain endless.ts --set limit=8')).steps).toBe(16);
  });

  it("times the events of a model without ticks, up to the model's duration", async () => {
    expect((await morula('explain clock.ts')).stdout).toMatch(
      /over 10 events.*\n +strike +event +10 runs +[\d.]+ ms/,
    );
    const [strike] = (await json('explain clock.ts --until 3')).schedule;
    expect(strike.runs).toBe(3);
    expect(strike.seconds).toBeGreaterThan(0);
  });

  it('explains a model that fails, and then shows the error', async () => {
    const { status, stdout, stderr } = await morula('explain mixed.ts --set legs=100');
    expect(stdout).toMatch(/walk +rule: compiled, sequential\n/);
    expect(stderr).toMatch(/Rule 'walk' failed for agent 1 at step 3.*\n.*mixed.ts:7:/);
    expect(status).toBe(1);
  });

  it.each([
    ['explain', /missing required argument 'model'/],
    ['explain spheriod', /'spheroid'/],
    ['explain aging.ts --steps -1', /--steps must be/],
    ['explain aging.ts --set rat=1', /'rate'/],
    ['explain aging.ts --until soon', /'soon'/],
    ['explain clock.ts --steps 3', /no ticks.*--until/],
    ['run aging.ts --rules plane', /--rules.*compiled, plain/],
  ])('refuses: %s', async (line, message) => {
    expect(await morula(line)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});

describe.concurrent('--rules plain', () => {
  it('turns compiling off', async () => {
    const [{ rule }] = (await json('explain aging.ts --rules plain')).schedule;
    expect(rule).toMatchObject({ compiled: false, whyPlain: expect.stringMatching(/'plain'/) });
  });

  it('reaches the simulation of a run, and changes no digest', async () => {
    const spy = AGING.replace(
      'sim.measure({',
      "const { rules } = sim.add({ attach: (engine) => engine }); $& plain: () => +(rules === 'plain'),",
    );
    const folder = folderWith({ 'spy.ts': spy });
    const [plain, compiled] = await Promise.all(
      ['plain', 'compiled'].map(async (rules) =>
        JSON.parse((await folder.morula(`run spy.ts --seed 1 --json --rules ${rules}`)).stdout),
      ),
    );
    expect([plain.metrics.plain, compiled.metrics.plain]).toEqual([1, 0]);
    expect(plain.digest).toBe(compiled.digest);
  });
});
