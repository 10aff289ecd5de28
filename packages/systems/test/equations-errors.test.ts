import { component, every, f32, total } from 'morula';
import { continuous, field, open, Position } from 'morula/spaces';
import { adamsBashforth, equations, globalEquations, rk4, siteEquations, solve } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { reportsOf, WAYS } from '../../../test/compiler/support.js';
import { thrownBy } from '../../../test/support/models.js';
import { ADAPTIVE, Pool, simulated, using, withAgents, withState, Y } from './equations-support.js';

/** One step of Euler for two agents with a = 1 and 2: their values of a, or the error. */
function outcomeOf(body, way) {
  const kept = [];
  const setup = (sim) => {
    const line = sim.add(continuous(Y, [open]));
    const inputs = {
      line,
      Y,
      u: sim.add(field('u', { shape: [2] })),
      sum: sim.add(total('sum')),
      key: 'a',
      push: (rates, by) => (rates.a += by),
      keep: (rates) => (kept[0] = rates),
      pushKept: (by) => (kept[0].a += by),
    };
    sim.schedule(
      solve(equations('body', [Y], { variables: [Y.a, Position.x] }, body)(inputs), using('euler')),
    );
    sim.populate(() => line.agents.spawnMany(2, { a: [1, 2] }));
    return line.agents;
  };
  try {
    const sim = simulated(setup, way);
    return { values: sim.parts.get(Y.a), compiled: reportsOf(sim).body.compiled };
  } catch (error) {
    return { error: error.message };
  }
}

describe('plain, compiled and on threads, equations', () => {
  it.each([
    ['start from 0', (me, { d }) => void (d.a += me.a), [2, 4], true],
    [
      'read what they set',
      (me, { d }) => {
        d.x = 3;
        d.a = d.x * me.a;
        d.a++;
      },
      [5, 9],
      true,
    ],
    [
      'return early',
      (me, { d }) => {
        d.a = 1;
        if (me.a > 1) return;
        d.a = 5;
      },
      [6, 3],
      true,
    ],
    ['reach d through the second argument', (me, rates) => void (rates.d.a = me.a), [2, 4], true],
    ['name a rate by an input', (me, { d }, { key }) => void (d[key] = me.a), [2, 4], true],
    ['hand d to an input', (me, { d }, { push }) => void (push(d, me.a), push(d, 1)), [3, 5], true],
    [
      'let d escape',
      (me, { d }, { keep, pushKept }) => {
        keep(d);
        pushKept(me.a);
        d.a++;
      },
      [3, 5],
      false,
    ],
    ['list the rates', (_, { d }) => void (d.a = Object.keys(d).length), [3, 4], false],
    [
      'choose between outputs',
      (me, { d, noise }) => void ((me.a > 0 ? d : noise).a = 1),
      [2, 3],
      expect.any(Boolean),
    ],
    [
      'destructure d',
      (me, { d }) => {
        d.a = me.a;
        const { a } = d;
        d.a = 7;
        d.a += a;
      },
      [9, 11],
      true,
    ],
  ])('can %s', (_, body, values, compiled) => {
    for (const way of WAYS)
      expect(outcomeOf(body, way)).toEqual({ values, compiled: way.rules !== 'plain' && compiled });
  });

  it.each([
    ['give a text', (me, { d }) => void (d.a = me.a > 1 ? '1' : 1), /agent 2 .*d\.a must be a number/],
    ['give a boolean', (me, { d }) => void (d.a = me.a > 1), /agent 1 .*d\.a must be a number/],
    ['give nothing', (_, { d }) => void (d.a = undefined), /d\.a must be a number/],
    ['give NaN', (me, { d }) => void (d.a = Math.sqrt(1 - me.a)), /agent 2 .*rate of 'a' is NaN at time 0/],
    ['set an undeclared rate', (_, { d }) => void (d.b = 1), /no variable 'b'/],
    ['read an undeclared rate', (_, { d }) => void (d.a = d.b), /no variable 'b'/],
    ['set undeclared noise', (_, { noise }) => void (noise.a = 1), /no variable with noise 'a'/],
    ['set an undeclared trigger', (_, { trigger }) => void (trigger.hit = 1), /no event 'hit'/],
    ['misname the outputs', (_, { rate }) => void (rate.a = 1), /no output 'rate'/],
    ['replace d', (_, rates) => void (rates.d = { a: 1 }), /read only/],
    ['use dt', (_, { d }, { dt }) => void (d.a = dt), /no input 'dt'/],
    ['draw', (_, { d }, { random }) => void (d.a = random.uniform(0, 1)), /cannot draw/],
    ['draw a normal', (_, { d }, { random }) => void (d.a = random.normal(0, 1)), /cannot draw/],
    ['give birth', (me) => void me.clone(), /cannot add or remove agents/],
    ['remove', (me) => me.remove(), /cannot add or remove agents/],
    ['drop a component', (me, _, inputs) => me.drop(inputs.Y), /cannot add or remove agents/],
    ['deposit', (_, __, { u }) => u.deposit(0, 1), /add to a field or a total/],
    ['add to a total', (_, __, { sum }) => sum.add(1), /add to a field or a total/],
    ['assign to a variable', (me) => void (me.a = 1), /agent 2 .*assigns to the variable 'a'/],
    ['move', (me, _, { line }) => line.moveBy(me, 1), /agent 1 .*assigns to the variable 'x'/],
  ])('cannot %s', (_, body, message) => {
    const [plain, ...others] = WAYS.map((way) => outcomeOf(body, way));
    expect(plain.error).toMatch(message);
    for (const other of others) expect(other).toEqual(plain);
  });

  it.each(WAYS)('cannot assign to a variable of a site or of the model, with %j', (way) => {
    const set = siteEquations('set', { variables: ['u'] }, (site, _, { u }) => u.set(site, site));
    expect(() =>
      simulated((sim) => sim.schedule(solve(set({ u: sim.add(field('u', { shape: [3] })) }))), way),
    ).toThrow(/site 1 .*assigns to the variable 'u'/);
    const own = globalEquations('own', Y, { variables: [Y.b] }, (y) => void (y.b = 1));
    expect(() => simulated(withState(own(), {}), way)).toThrow("assigns to the variable 'b'");
  });
});

const timeIn = ({ message }) => Number(/at time ([\d.e-]+\d)/.exec(message)[1]);

describe.each(['euler', 'heun', 'rk4', 'eulerHeun', ...ADAPTIVE])('by %s', (name) => {
  const options = { ...using(name, 1e-6), maxStep: 0.001 };
  function expectStop(setup, culprit, time) {
    const error = thrownBy(() => simulated(setup, { steps: 4, dt: 0.3 }));
    expect(error.message).toMatch(culprit);
    expect(Math.abs(timeIn(error) - time)).toBeLessThan(0.02);
  }

  it('a blow-up names the variable, the agent and the time', () => {
    const burst = equations('burst', [Y], { variables: [Y] }, (me, { d }) => void (d.b = me.b * me.b));
    expectStop(withAgents(burst(), options, { b: 0.5 }, { b: 2 }, { b: 1 }), /agent 2 .*'b'/, 0.5);
  });

  it('a blow-up names the site', () => {
    const burst = siteEquations(
      'burst',
      { variables: ['u'] },
      (site, { d }, { u }) => void (d.u = u.at(site) * u.at(site)),
    );
    const initial = (site) => (site === 3 ? 2 : 1);
    expectStop(
      (sim) => sim.schedule(solve(burst({ u: sim.add(field('u', { shape: [5], initial })) }), options)),
      /site 3 .*'u'/,
      0.5,
    );
  });

  it('a rate that turns NaN is blamed on its own agent', () => {
    const root = equations('root', [Y], { variables: [Y] }, (me, { d }) => {
      d.a = -1;
      d.c = Math.sqrt(me.a);
    });
    expectStop(withAgents(root(), options, { a: 9 }, { a: 8 }, { a: 0.4 }), /agent 3 .*'c'/, 0.4);
  });
});

describe('at set-up', () => {
  const still = equations('still', [Y], { variables: [Y] }, () => {});
  const Rough = component('Rough', { rough: f32 });
  const fields = (sim) => ({
    u: sim.add(field('u', { shape: [2] })),
    v: sim.add(field('v', { shape: [3] })),
  });

  it.each([
    ['equations without their inputs', () => solve(still), 'Call them with their inputs'],
    ['no equations', () => solve([]), 'at least one'],
    ['a misspelled option', () => solve(still(), { maxstep: 1 }), 'maxStep'],
    ['a method of move', () => solve(still(), { integrator: adamsBashforth }), 'a name and a step()'],
    ['a tolerance for fixed steps', () => solve(still(), { integrator: rk4, tolerance: {} }), 'no tolerance'],
    ['a tolerance of 0', () => solve(still(), { tolerance: { absolute: 0 } }), 'absolute tolerance'],
    ['a maxStep of 0', () => solve(still(), { maxStep: 0 }), 'maxStep'],
    [
      'a variable of single precision',
      () => solve(equations('e', [Rough], { variables: [Rough] }, () => {})()),
      'f64',
    ],
    [
      'a variable of another component',
      () => solve(globalEquations('e', Y, { variables: [Pool] }, () => {})()),
      'no field of Y',
    ],
    [
      'a variable that is no input',
      () => solve(siteEquations('e', { variables: ['u'] }, () => {})({})),
      'give it a field',
    ],
    [
      'variables of two media',
      (sim) => solve(siteEquations('e', { variables: ['u', 'v'] }, () => {})(fields(sim))),
      'one medium',
    ],
    ['a list of events', () => equations('e', [Y], { events: [() => {}] }, () => {}), 'handlers by name'],
    ["each agent's own interval", () => every(Y.a, solve(still())), 'agent by agent'],
  ])('%s is refused', (_, make, message) => {
    expect(() => simulated((sim) => sim.schedule(make(sim)), { steps: 0, dt: 1 })).toThrow(message);
  });
});
