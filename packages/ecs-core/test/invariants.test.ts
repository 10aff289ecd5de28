import {
  bool,
  component,
  event,
  f32,
  f64,
  i53,
  InputError,
  invariant,
  InvariantError,
  law,
  model,
  ref,
  simulate,
  system,
  vec,
} from 'morula';
import { continuous, field, grid, layer, noOverlap, periodic } from 'morula/spaces';
import { describe, expect, it } from 'vitest';

const Cell = component('Cell', {
  mass: f64.default(1),
  single: f32.default(1),
  count: i53,
  flag: bool,
  push: vec(2),
  mate: ref(),
});
const Queen = component('Queen', {});
const Bank = component('Bank', { cash: f64 });

/** Three cells on a ring. The changes are the systems 'first' and 'second'. */
function start(declare, changes, { before = () => {}, ...options } = {}) {
  const definition = model({
    setup(sim) {
      const ring = sim.add(grid(Cell, { size: [4, 1], wrap: true }));
      const parts = {
        ring,
        queens: sim.agents(Queen),
        bank: sim.state(Bank),
        sugar: sim.add(layer('sugar', ring, f64.default(2))),
        ink: sim.add(field('ink', { shape: [3], initial: 1 })),
      };
      const world = () => ({ ...parts, a: sim.agent(1), b: sim.agent(2), c: sim.agent(3) });
      sim.schedule(...changes.map((change, k) => system(['first', 'second'][k], () => void change(world()))));
      sim.populate(() => {
        for (const site of [0, 1, 2]) ring.spawn(site);
        before(world());
      });
      sim.assert(declare(parts));
      return parts;
    },
  });
  return simulate(definition, { seed: 1, threads: 1, check: true, ...options });
}

function errorOf(sim) {
  try {
    sim.step();
  } catch (error) {
    return error;
  }
  return undefined;
}

const pair = ({ a, b, c }) => ([a.mate, b.mate, c.mate] = [b, a, c]);

/** Each with a change that keeps it, one that then breaks it, the problem and the agents at fault. */
// prettier-ignore
const CASES = [
  ['a conserved field', () => invariant.conserved(Cell.mass), ({ a, b }) => ((a.mass += 0.1), (b.mass -= 0.1)), ({ c }) => (c.mass += 1e-7), /total was 3/, [3]],
  ['a conserved field and a death', () => invariant.conserved(Cell.mass), () => {}, ({ b }) => b.remove(), /and is 2/, [2]],
  ['a conserved field that overflows', () => invariant.conserved(Cell.mass), () => {}, ({ b }) => (b.mass = Infinity), /is Infinity/, [2]],
  ['a conserved field within 1%', () => invariant.conserved(Cell.mass, { within: 0.01 }), ({ a }) => (a.mass += 0.02), ({ a }) => (a.mass += 0.02), /total/, [1]],
  ['single precision', () => invariant.conserved(Cell.single), ({ a, b }) => ((a.single += 0.1), (b.single -= 0.3), (b.single += 0.2)), ({ a }) => (a.single += 0.001), /total/, [1]],
  ['large whole numbers', () => invariant.conserved(Cell.count), ({ a, b }) => ((a.count += 1e15), (b.count -= 1e15)), ({ c }) => c.count++, /was 0, and is 1/, [3]],
  ['reals that are whole by rounding', () => invariant.conserved(Cell.mass), ({ a, b }) => ((a.mass += 1e17), (b.mass -= 1e17)), ({ c }) => (c.mass = 1e10), /total/, [3]],
  ['a number of flags', () => invariant.conserved(Cell.flag), () => {}, ({ a }) => (a.flag = true), /and is 1/, [1]],
  ['each part of a vector', () => invariant.conserved(Cell.push), ({ a, b }) => ([a.push, b.push] = [[1, 2], [-1, -2]]), ({ c }) => (c.push = [1, -1]), /total/, [3]],
  ['a conserved layer', ({ sugar }) => invariant.conserved(sugar), ({ sugar }) => (sugar.add(0, 1), sugar.add(1, -1)), ({ sugar }) => sugar.set(3, 0), /was 8, and is 6/, []],
  ['a function with a scale', ({ bank }) => invariant.conserved(() => bank.cash, { name: 'cash', scale: 1e3 }), ({ bank }) => (bank.cash = 1e-7), ({ bank }) => (bank.cash = 1e-5), /total/, []],
  ['a bounded field', () => invariant.bounded(Cell.mass, { min: 0, max: 2 }), ({ a, b }) => ([a.mass, b.mass] = [0, 2]), ({ a, c }) => ([a.mass, c.mass] = [-1, NaN]), /-1 for agent 1/, [1, 3]],
  ['bounds with room for rounding', () => invariant.bounded(Cell.mass, { min: 0, max: 2, within: 0.01 }), ({ a }) => (a.mass = 2.015), ({ a, c }) => ([a.mass, c.mass] = [2.025, -1e-300]), /2.025 for agent 1/, [1, 3]],
  ['a bounded vector', () => invariant.bounded(Cell.push, { max: 1 }), ({ a }) => (a.push = [-5, 1]), ({ b }) => (b.push = [0, 2]), /2 for agent 2/, [2]],
  ['a bounded state', () => invariant.bounded(Bank.cash, { min: 0 }), ({ bank }) => (bank.cash = 5), ({ bank }) => (bank.cash = -1), /cash is -1/, []],
  ['a bounded scalar field', ({ ink }) => invariant.bounded(ink, { max: 1 }), ({ ink }) => ink.fill(0.5), ({ ink }) => ink.fill((site) => site), /2 at site 2/, []],
  ['one finite field', () => invariant.finite(Cell.mass), ({ a }) => (a.single = NaN), ({ b }) => (b.mass = -Infinity), /-Infinity/, [2]],
  ['finite vectors', () => invariant.finite(), () => {}, ({ c }) => (c.push = [0, NaN]), /push is NaN/, [3]],
  ['a finite state', () => invariant.finite(), () => {}, ({ bank }) => (bank.cash = NaN), /cash is NaN/, []],
  ['finite layers', () => invariant.finite(), () => {}, ({ sugar }) => sugar.set(1, Infinity), /sugar is Infinity at site 1/, []],
  ['a field that never falls', () => invariant.neverFalls(Cell.mass), ({ a, b, ring }) => (a.remove(), b.mass++, (ring.spawn(3).mass = 0)), ({ b }) => b.mass--, /1 for agent 2, and was 2/, [2]],
  ['a fall from infinity', () => invariant.neverFalls(Cell.mass), ({ a }) => (a.mass = Infinity), ({ a }) => (a.mass = 5), /was Infinity/, [1]],
  ['a layer that never rises', ({ sugar }) => invariant.neverRises(sugar), ({ sugar }) => sugar.set(1, 0), ({ sugar }) => sugar.set(1, 1), /1 at site 1, and was 0/, []],
  ['references', () => invariant.references(Cell.mate), ({ a, b }) => (a.mate = b), ({ b }) => b.remove(), /has been removed/, [1, 2]],
  ['required references', () => invariant.references(Cell.mate, { required: true }), () => {}, ({ c }) => (c.mate = null), /is null/, [3], pair],
  ['mutual references', () => invariant.references(Cell.mate, { mutual: true }), pair, ({ a, c }) => (c.mate = a), /refer back/, [3, 1]],
  ['references to a type', () => invariant.references(Cell.mate, { to: Queen }), ({ a, queens }) => (a.mate = queens.spawn()), ({ b, c }) => (b.mate = c), /another type/, [2, 3]],
  ['a test of each', ({ ring }) => invariant.each('light', ring.agents, (me) => me.mass < 3), ({ a }) => a.mass++, ({ c }) => (c.mass = 3), /agent 3/, [3]],
  ['any test', ({ ring }) => invariant.holds('a crowd', () => ring.agents.size > 1), ({ a }) => a.remove(), ({ b }) => b.remove(), /false/, []],
  ['no overlap on a grid', ({ ring }) => noOverlap(ring), ({ ring, c }) => ring.moveTo(c, 3), ({ ring, c }) => ring.moveTo(c, 0), /site 0 holds 2/, [1, 3]],
].map(([name, declare, keeps, breaks, problem, agents, before]) => ({ name, declare, keeps, breaks, problem, agents, before }));

it.each(CASES)('names the culprit for $name', ({ declare, keeps, breaks, problem, agents, before }) => {
  const error = errorOf(start(declare, [keeps, breaks], { before }));
  expect(error).toBeInstanceOf(InvariantError);
  expect(error).toMatchObject({ place: { system: 'second', step: 0 }, agents });
  expect(error.problem).toMatch(problem);
});

describe("with after: 'step'", () => {
  const declare = () => invariant.bounded(Cell.mass, { min: 0, after: 'step' });
  const [borrow, repay] = [({ a }) => (a.mass -= 5), ({ a }) => (a.mass += 5)];

  it('an invariant may be broken between systems, also those that are run one by one', () => {
    const sim = start(declare, [borrow, repay]);
    sim.step();
    sim.runStage('first');
    sim.runStage('second');
    expect(errorOf(sim)).toBeUndefined();
  });

  it('the culprit is the system since which it has been broken', () => {
    expect(errorOf(start(declare, [borrow, () => {}])).place.system).toBe('first');
  });
});

describe('watching', () => {
  const declare = () => invariant.conserved(Cell.mass);

  it('is off unless asked for, and changes nothing', () => {
    expect(errorOf(start(declare, [({ a }) => a.mass++], { check: false }))).toBeUndefined();
    const [watched, free] = [true, false].map((check) => start(declare, [({ a }) => a.count++], { check }));
    for (const sim of [watched, free]) sim.run({ steps: 3 });
    expect(watched.digest()).toBe(free.digest());
  });

  it('does not blame the model for a change between two calls', () => {
    const sim = start(declare, [() => {}]);
    sim.step();
    sim.agent(1).mass = 9;
    expect(errorOf(sim)).toBeUndefined();
  });

  it('blames the starting state for what is wrong in it', () => {
    const sim = start(() => invariant.bounded(Cell.mass, { max: 0 }), [() => {}]);
    expect(errorOf(sim).message).toMatch(/^The starting state breaks/);
  });

  it('refuses a test that writes, or gives no answer', () => {
    const writes = ({ bank }) => invariant.holds('rich', () => ++bank.cash > 0);
    expect(errorOf(start(writes, [])).message).toMatch(/'rich' failed.*leave the run as it is/);
    expect(errorOf(start(() => invariant.holds('mute', () => {}), [])).message).toMatch(/true or false/);
  });

  it('names an event', () => {
    const definition = model({
      ticks: false,
      setup(sim) {
        const bank = sim.state(Bank);
        const rob = sim.add(event('rob', () => bank.cash--));
        sim.populate(() => rob.at(2.5));
        sim.assert(invariant.neverFalls(Bank.cash));
      },
    });
    expect(errorOf(simulate(definition, { check: true })).place).toMatchObject({ system: 'rob', time: 2.5 });
  });
});

it('finds unequal spheres that overlap across a seam, and lets them touch', () => {
  const definition = model({
    setup(sim) {
      const space = sim.add(continuous(Cell, [periodic(0, 10)]));
      sim.populate(() =>
        [
          { x: 0.5, mass: 0.25 },
          { x: 8.25, mass: 2 },
        ].map((each) => space.agents.spawn(each)),
      );
      sim.assert(noOverlap(space, { radius: Cell.mass }));
    },
  });
  const sim = simulate(definition, { check: true });
  expect(errorOf(sim)).toBeUndefined();
  sim.agent(1).x = 0.4;
  expect(errorOf(sim).agents).toEqual([2, 1]);
});

it.each([
  [() => invariant.conserved(Cell.mate), /field of numbers/],
  [() => invariant.conserved(() => 1), /option name/],
  [() => invariant.conserved(Cell.mass, { within: -1 }), /within/],
  [() => invariant.finite(Cell.mass, { after: 'tick' }), /after/],
  [() => invariant.bounded(Cell.mass, { min: 2, max: 1 }), /in that order/],
  [() => invariant.bounded(Cell.mass), /needs a min/],
  [() => invariant.references(Cell.mass), /ref\(\)/],
  [() => invariant.each('odd', Cell, () => true), /sim\.agents/],
  [() => noOverlap({}), /discrete space/],
  [() => law.anyOrder({ systems: [] }), /list of names/],
  [() => law.convergence([]), /list of fields/],
])('refuses %s', (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
