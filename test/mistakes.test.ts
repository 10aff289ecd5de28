// Model files run without a type check, so each of these mistakes must end in an error that says how to mend it.
import {
  agentSet,
  component,
  enumOf,
  event,
  f64,
  InputError,
  invariant,
  model,
  rule,
  simulate,
  system,
  total,
  u32,
} from 'morula';
import { continuous, field, grid, hexGrid, layer, network, radiusOfGyration, walled } from 'morula/spaces';
import {
  culture,
  decay,
  diffuse,
  equations,
  exchange,
  harmonic,
  lineage,
  move,
  push,
  reactions,
  starve,
  substrate,
} from 'morula/systems';
import { describe, expect, it } from 'vitest';

const Ant = component('Ant', { e: f64, eggs: u32, task: enumOf('nurse', 'forager') });
const ground = (sim) => sim.add(grid(Ant, { size: [3, 3] }));
const grass = (sim) => sim.add(layer('grass', ground(sim), f64));
const scent = (sim) => sim.add(field('scent', { shape: [3, 3] }));

function attempt(setup) {
  const sim = simulate(model({ setup }), { seed: 1, threads: 1 });
  sim.step();
  sim.metrics();
}

describe('a part that was not added', () => {
  const parts = [
    ['a grid', () => grid(Ant, { size: [3, 3] })],
    ['a hexagonal grid', () => hexGrid(Ant, { size: [3, 3] })],
    ['a network', () => network(Ant, { graph: [[0, 1]] })],
    ['a continuous space', () => continuous(Ant, [walled(0, 1)])],
    ['a culture', () => culture(Ant)],
    ['a lineage', () => lineage(Ant)],
    ["layer 'grass'", (sim) => layer('grass', ground(sim), f64)],
    ["substrate 'trail'", (sim) => substrate('trail', ground(sim))],
    ["field 'scent'", () => field('scent', { shape: [3] })],
    ["event 'hatch'", () => event('hatch', () => {})],
    ["total 'eaten'", () => total('eaten')],
    ["set 'guards'", () => agentSet('guards')],
  ] as const;

  it.each(parts)('says so when %s is used', (noun, declare) => {
    const use = rule('use', [Ant], (me, { part }) => void (me.e = part.at(me)));
    const inRule = (sim) => {
      sim.schedule(use({ part: declare(sim) }));
      sim.populate(() => sim.agents(Ant).spawn());
    };
    expect(() => attempt(inRule)).toThrow(`only the declaration of ${noun}. Pass it to sim.add()`);
    expect(() => attempt((sim) => sim.schedule(declare(sim)))).toThrow(`of ${noun}. Pass it to sim.add()`);
  });
});

it.each([
  ['a rule', () => rule('rest', [Ant], () => {})()],
  ['a system', () => system('rest', () => {})],
  ['a built-in system', (sim) => diffuse(scent(sim), { coefficient: 1 })],
])('refuses to add %s, which would never run', (_, make) => {
  expect(() => attempt((sim) => sim.add(make(sim)))).toThrow('Pass it to sim.schedule()');
});

it.each([
  [/List them one by one/, () => [system('rest', () => {})]],
  [/use system\(name, fn\)/, () => () => {}],
  [/which solve\(\) makes/, () => equations('age', [Ant], { variables: [Ant.e] }, () => {})()],
  [/which react\(\) makes/, () => reactions(Ant, [{ to: { eggs: 1 }, rate: 1 }])],
])('says how to schedule what is no system: %s', (remedy, make) => {
  expect(() => attempt((sim) => sim.schedule(make()))).toThrow(remedy);
});

it.each([
  [/^diffuse\(\).*not layer 'grass'.*use a substrate/, (sim) => diffuse(grass(sim), { coefficient: 1 })],
  [/^decay\(\).*not layer 'grass'/, (sim) => decay(grass(sim), { rate: 1 })],
  [/^starve\(\).*not layer 'grass'/, (sim) => starve(grass(sim), { below: 1 })],
  [/^exchange\(\) takes a continuous space.*not a grid/, (sim) => exchange(scent(sim), ground(sim), {})],
  [/^push\(\) takes a continuous space.*not a grid/, (sim) => push(ground(sim), harmonic({ stiffness: 1 }))],
  [/^move\(\) takes a continuous space.*not a grid/, (sim) => move(ground(sim))],
  [/continuous space, and not a grid/, (sim) => radiusOfGyration(ground(sim))],
  [
    /square grid or a culture, and not a hexagonal grid/,
    (sim) => substrate('trail', sim.add(hexGrid(Ant, { size: [2, 2] }))),
  ],
  [/not the enum field Ant\.task/, () => invariant.neverFalls(Ant.task)],
  [/not the component Ant/, () => invariant.conserved(Ant)],
])('names what it was given: %s', (message, setup) => {
  expect(() => attempt(setup)).toThrow(message);
  expect(() => attempt(setup)).toThrow(InputError);
});

it('names an agent that stands in the place of a delay', () => {
  const setup = (sim) => {
    const hatch = sim.add(event('hatch', [Ant], () => {}));
    sim.populate(() => hatch.after(sim.agents(Ant).spawn(), 1));
  };
  expect(() => attempt(setup)).toThrow('must be a finite number, but is agent 1');
});

it('refuses to count by a field of labels, which all agents would pass', () => {
  const setup = (sim) => sim.measure({ foragers: () => sim.agents(Ant).count(Ant.task, 'forager') });
  expect(() => attempt(setup)).toThrow("such as (me) => me.task === 'nurse'");
});

it('does not take one letter for a misspelling of another', () => {
  const setup = (sim) => sim.populate(() => sim.agents(Ant).spawn({ x: 1 }));
  expect(() => attempt(setup)).toThrow('Choose from: e, eggs, task');
});
