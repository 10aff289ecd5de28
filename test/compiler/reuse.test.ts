import { component, f64, model, param, rule, total } from 'morula';
import { grid } from 'morula/spaces';
import { expect, it, onTestFinished, vi } from 'vitest';
import { begin, digestAfter, project, reportsOf } from './support.js';

/** The code that is generated from now on. */
function watchGeneration() {
  const texts = [];
  const construct = (target, args) => {
    texts.push(args.at(-1));
    return new target(...args);
  };
  // A rule's function must be made by what the engine knows as Function, so the prototype stays.
  const { constructor } = Function.prototype;
  const watched = new Proxy(Function, { construct });
  vi.stubGlobal('Function', watched);
  Object.defineProperty(constructor.prototype, 'constructor', { value: watched });
  onTestFinished(() => {
    vi.unstubAllGlobals();
    Object.defineProperty(constructor.prototype, 'constructor', { value: constructor });
  });
  return texts;
}

/** A new model each time, with components and functions of its own. */
function town() {
  const Resident = component('Resident', { wealth: f64 });
  const trade = rule('trade', [Resident], (me, { space, rate, taxes, share }) => {
    for (const other of space.neighbors(me)) me.wealth += share(other.wealth + 1, rate);
    taxes.add(me.wealth);
  });
  return model({
    params: { side: param.int(4), rate: param.number(0.1) },
    setup(sim, { side, rate }) {
      const space = sim.add(grid(Resident, { size: [side, side] }));
      sim.schedule(trade({ space, rate, taxes: sim.add(total('taxes')), share: (a, b) => a * b }));
      sim.populate(() => space.sites().forEach((site) => space.spawn(site)));
    },
  });
}

it('generates code once for all simulations of a shape, and keeps their values apart', () => {
  const texts = watchGeneration();
  const settings = [4, 5, 6, 7].map((side) => ({ params: { side, rate: side / 70 } }));
  const sims = settings.map((options) => begin(town(), options));
  sims.push(sims[0].fork());
  for (let step = 0; step < 3; step++) for (const sim of sims) sim.step();
  expect(texts).toHaveLength(1);
  expect(sims.map((sim) => sim.digest())).toEqual(
    [...settings, settings[0]].map((options) =>
      digestAfter(3, begin(town(), { ...options, rules: 'plain' })),
    ),
  );
});

it("keeps a user's names and texts out of the code", () => {
  const texts = watchGeneration();
  const Secret = component('Zq1', { zq2: f64 });
  const mark = rule('zq3', [Secret], (zq4, { zq5 }) => {
    if (zq5 !== 'zq6') zq4.zq2 = `zq7${zq5}`.length;
  });
  const sim = begin(model({ setup: (each) => each.schedule(mark({ zq5: 'zq8' })) }));
  const agent = sim.agents(Secret).spawn();
  sim.step();
  expect([agent.zq2, reportsOf(sim).zq3.compiled, texts.length > 0]).toEqual([6, true, true]);
  expect(texts.join()).not.toMatch(/zq\d/i);
});

it('lets go of dropped simulations, also the one that the code was made for, and those that failed', async () => {
  const alive = await project({
    'main.js': `import { component, explain, f64, model, rule, simulate, u8 } from 'morula';
      import { grid } from 'morula/spaces';
      const Bug = component('Bug', { mass: f64, legs: u8 });
      const outside = 1;
      const eat = rule('eat', [Bug], { order: 'simultaneous' }, (me, { space, bite, legs, random }) => {
        for (const other of space.neighbors(me)) me.mass += random.uniform() * other.id;
        if (me.id === 3) me.mass += bite();
        me.legs = legs;
      });
      const refused = rule('refused', [Bug], (me, { space }) => void (me.mass += space.countAt(me) * outside));
      function drop(legs, options) {
        const sim = simulate(model({ setup(sim) {
          const space = sim.add(grid(Bug, { size: [9] }));
          sim.schedule(eat({ space, legs, bite: () => sim.time }), refused({ space }));
          sim.populate(() => space.sites().forEach((site) => space.spawn(site)));
          return sim.add({ attach: (engine) => engine });
        } }), { seed: 1, ...options });
        explain(sim);
        try {
          sim.run({ steps: 2 });
        } catch ({ cause }) {
          cause.stack;
        }
        return new WeakRef(sim.parts);
      }
      const dropped = [6, 999].flatMap((legs) => [drop(legs, { threads: 1 }), drop(legs, { threads: 2, forceThreads: true })]);
      for (let round = 0; round < 20 && dropped.some((each) => each.deref()); round++) {
        await new Promise((resolve) => setTimeout(resolve, 10));
        gc();
      }
      console.log(JSON.stringify(dropped.map((each) => each.deref() !== undefined)));`,
  }).node('--expose-gc', 'main.js');
  expect(alive).toEqual([false, false, false, false]);
});
