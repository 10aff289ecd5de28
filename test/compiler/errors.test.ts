import { component, f64, model, ref, rule, siteRule, total, u8 } from 'morula';
import { field, grid, layer } from 'morula/spaces';
import { describe, expect, it } from 'vitest';
import { thrownBy } from '../support/models.js';
import { begin, project, reportsOf, ROOT, WAYS } from './support.js';

const TOGETHER = { order: 'simultaneous' };
const Bug = component('Bug', { mass: f64, legs: u8, friend: ref() });

/** Agents 1 to 90 in a row. */
function row(scheduled) {
  return model({
    setup(sim) {
      const space = sim.add(grid(Bug, { size: [90] }));
      const moss = sim.add(layer('moss', space, u8));
      const soil = sim.add(field('soil', { shape: [2] }));
      sim.schedule(scheduled({ space, moss, soil, sum: sim.add(total('sum')) }));
      sim.populate(() => {
        for (const site of space.sites().toReversed()) space.spawn(site);
      });
    },
  });
}
const forBugs = (body) => rule('act', [Bug], TOGETHER, body);

describe('a sequential rule notices that its agent has gone', () => {
  it.each([
    [
      'after the first branch',
      (me) => {
        if (me.id === 3) me.remove();
        else me.mass = 2;
        me.mass = 1;
      },
      /agent 3 .*removed/,
    ],
    [
      'after the second branch',
      (me) => {
        if (me.id !== 3) me.mass = 2;
        else me.remove();
        me.mass = 1;
      },
      /agent 3 .*removed/,
    ],
    [
      'in the next round of a loop',
      (me) => {
        for (let round = 0; round < 2; round++) {
          me.mass++;
          if (me.id === 3 && round === 0) me.remove();
        }
      },
      /agent 3 .*removed/,
    ],
    [
      'after a loop that it left early',
      (me, { space, moss }) => {
        for (const other of space.neighbors(me)) {
          if (me.id !== 3 || other.id !== 4) continue;
          me.remove();
          break;
        }
        moss.set(me, 1);
      },
      /agent 3 .*removed/,
    ],
    [
      'from the grid',
      (me, { space, moss }) => {
        if (me.id === 3) space.takeOff(me);
        me.mass = moss.at(me);
      },
      /agent 3 .*on no site/,
    ],
  ])('%s', (_, body, pattern) => {
    const sims = WAYS.slice(0, 2).map((way) => begin(row(rule('act', [Bug], body)), way));
    expect(reportsOf(sims[1]).act.compiled).toBe(true);
    const [plain, compiled] = sims.map((sim) => thrownBy(() => sim.step()).message);
    expect(plain).toMatch(pattern);
    expect(compiled).toBe(plain);
  });
});

describe('an error in a simultaneous rule is that of the lowest id, on any number of threads', () => {
  it.each([
    [
      'writing to a neighbor',
      forBugs((me, { space }) => {
        if (me.id >= 41) for (const other of space.neighbors(me)) other.mass = 1;
      }),
      /Rule 'act' failed for agent 41 .*'mass'.*simultaneous/,
    ],
    [
      'writing through a reference',
      forBugs((me, { space }) => {
        me.friend = space.neighbors(me).random();
        if (me.id % 40 === 35) me.friend.legs++;
      }),
      /agent 35 .*'legs'.*simultaneous/,
    ],
    [
      'removing a neighbor',
      forBugs((me, { space }) => {
        if (me.id > 70) for (const other of space.neighbors(me)) other.remove();
      }),
      /agent 71 .*simultaneous/,
    ],
    ['a value out of range', forBugs((me) => void (me.legs = 4 * me.id)), /agent 64 .*'legs'.*256/],
    ['a bad chance', forBugs((me, { random }) => void random.chance(me.id / 50)), /agent 51 .*chance/],
    [
      'a point outside a field',
      forBugs((me, { soil }) => soil.add({ x: me.id / 40 }, 1)),
      /agent 81 .*'soil'/,
    ],
    ['a deposit of NaN', forBugs((me, { sum }) => sum.add(Math.sqrt(33 - me.id))), /agent 34 .*'sum'.*NaN/],
    [
      'a null reference',
      forBugs((me) => void (me.mass = me.id > 61 ? me.friend.mass : 0)),
      /agent 62 .*null/,
    ],
    [
      'its own throw',
      forBugs((me) => {
        if (me.id % 30 === 29 && me.id > 30) throw new RangeError(`no ${me.id}`);
      }),
      /agent 59 .*no 59/,
    ],
    [
      'setting another site',
      siteRule('act', (site, { moss }) => moss.set(site < 47 ? site : 0, 1)),
      /site 47 .*'moss' at site 0/,
    ],
    ['deposits that overflow a layer', forBugs((me, { moss }) => moss.add(3, me.id)), /'moss'.*276/],
  ])('%s', (_, scheduled, message) => {
    const sims = WAYS.map((way) => begin(row(scheduled), way));
    expect(reportsOf(sims[3]).act).toMatchObject({ compiled: true, threaded: true });
    const [plain, ...others] = sims.map((sim) => {
      const { message: said, place, cause } = thrownBy(() => sim.step());
      return { said, place, type: cause.name, masses: sim.agents(Bug).sum(Bug.mass) };
    });
    expect(plain.said).toMatch(message);
    expect(others).toEqual([plain, plain, plain]);
  });

  it('after which a snapshot goes on', () => {
    const settings = { fails: true };
    const once = forBugs((me, { sum, switches }) => {
      me.mass += me.id;
      sum.add(me.mass);
      if (switches.fails && me.id === 80) me.legs = -1;
    });
    const definition = row((parts) => once({ ...parts, switches: settings }));
    const sim = begin(definition, WAYS[3]);
    const saved = sim.snapshot();
    expect(() => sim.step()).toThrow(/agent 80/);
    settings.fails = false;
    sim.restore(saved);
    const plain = begin(definition, WAYS[0]);
    for (const each of [sim, plain]) each.step();
    expect(sim.digest()).toBe(plain.digest());
  });
});

it('passes on an error that is frozen, and a thrown value that is none', () => {
  for (const thrown of [Object.freeze(new Error('cold')), 'text']) {
    const raise = rule('raise', [Bug], (_, { what }) => {
      throw what;
    });
    const sim = begin(row(() => raise({ what: thrown })));
    expect(reportsOf(sim).raise.compiled).toBe(true);
    expect(thrownBy(() => sim.step()).cause).toBe(thrown);
  }
});

describe("an error in a compiled rule points into the user's file", () => {
  const MODEL = `import { component, model, param, rule, siteRule, u8, type Inputs } from 'morula';
import { grid, layer } from 'morula/spaces';
interface Padding {
  readonly only: 'moves the lines';
}
const Bug = component('Bug', { legs: u8 });
const methods = {
  walk(me) {
    me.legs = 1;
    me.legs = 303; // method
  },
};
const rules = {
  line: rule('line', [Bug], (me) => void (me.legs = 300)), // line
  block: rule('block', [Bug], { order: 'simultaneous' }, (me, { random }: Inputs) => {
    me.legs = 1;

    if (me.id === 2) random.chance(7); // block
    me.legs = 2;
  }),
  named: rule('named', [Bug], function named(me: any) {
    me.legs = 1;
    if (me.id === 2) throw new Error('mine'); // named
  }),
  method: rule('method', [Bug], methods.walk),
  inlined: rule('inlined', [Bug], (me, { half }: any) => {
    me.legs = 3;
    half(me); // inlined
  }),
  logs: rule('logs', [Bug], (me) => {
    console.log('a turn');
    me.legs = 0.5; // logs
  }),
  loops: siteRule('loops', (site, inputs: any) => {
    let k = 0;
    while (k !== site) k++;
    inputs.moss.set(site, 300 * k); // loops
  }),
};
export default model({
  params: { which: param.text('line') },
  steps: 1,
  setup(sim, { which }) {
    const space = sim.add(grid(Bug, { size: [3] }));
    const moss = sim.add(layer('moss', space, u8));
    sim.schedule(rules[which]({ space, moss, half: (bug) => void (bug.legs /= 2) }));
    sim.populate(() => sim.agents(Bug).spawnMany(3));
  },
});`;
  const lineOf = (name) => MODEL.split('\n').findIndex((line) => line.endsWith(`// ${name}`)) + 1;

  it('whatever the form of its function, and without running it again', async () => {
    const names = ['line', 'block', 'named', 'method', 'inlined', 'logs', 'loops'];
    const found = await project({
      'model.ts': MODEL,
      'main.js': `import { explain, simulate } from 'morula';
        import { loadModel } from 'morula/cli';
        const model = await loadModel('model.ts');
        let logs = 0;
        console.log = () => logs++;
        const lines = ${JSON.stringify(names)}.map((which) => {
          const sim = simulate(model, { seed: 1, params: { which }, threads: 2, forceThreads: true });
          if (!explain(sim)[0].rule.compiled) return 'plain';
          try {
            sim.step();
          } catch ({ cause }) {
            if (cause.stack.includes('morula-compiled-rule')) return cause.stack;
            return Number(/at the rule \\(.*model\\.ts:(\\d+):/.exec(cause.stack)?.[1]);
          }
        });
        process.stdout.write(JSON.stringify({ lines, logs }));`,
    }).node('main.js');
    expect(found).toEqual({ lines: names.map(lineOf), logs: 1 });
  });

  it('and the command shows that line', async () => {
    const { run } = project({ 'model.ts': MODEL });
    const failure = await run([`${ROOT}bin/morula.js`, 'run', 'model.ts', '--set', 'which=block']).catch(
      (error) => error,
    );
    expect(failure.code).toBe(1);
    expect(failure.stderr).toMatch(
      new RegExp(
        `Rule 'block' failed for agent 2 .*\\n.*model.ts:${lineOf('block')}:\\d+\\n.*random.chance\\(7\\)`,
      ),
    );
  });
});
