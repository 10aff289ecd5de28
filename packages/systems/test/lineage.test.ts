import { component, enumOf, f64, model, rule, simulate } from 'morula';
import { Cell, divide, lax, lineage, population, strict, thinning } from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { lattice } from './domains.js';
import { Bug, colony, KINDS } from './lives-support.js';

const Yeast = component('Yeast', { mass: f64, kind: enumOf('a', 'b') });

function turn(me, { random, keepId }) {
  me.mass += 1;
  const luck = random.uniform();
  if (luck < 0.2) me.divide([{ mass: 0.25 * me.mass }, { mass: 0.75 * me.mass }], { keepId });
  else if (luck < 0.3) me.clone({ mass: 0, kind: 'b' });
  else if (luck < 0.55) me.remove();
}

function yeast({ founders = 30, keepId = true, order = {}, prune = false, ...compute } = {}) {
  const definition = model({
    setup(sim) {
      sim.schedule(rule('turn', [Yeast], order, turn)({ keepId }));
      sim.populate(() => sim.agents(Yeast).spawnMany(founders));
      return sim.add(lineage(Yeast, { record: [Yeast.mass, Yeast.kind], prune }));
    },
  });
  const sim = simulate(definition, { seed: 1, threads: 1, ...compute });
  return { sim, tree: sim.parts };
}

const nameOf = (parentName, agent, time) => `${parentName}/${agent}@${time}`;

/** Each life as text with its whole descent, from the streams alone. Returns a function that lists them. */
function listen(sim) {
  const lives = [];
  const current = new Map();
  function open(agent, parent, time) {
    current.set(agent, { name: nameOf(parent?.name ?? '', agent, time), parent, end: null, fate: 'alive' });
    lives.push(current.get(agent));
  }
  for (const { id } of sim.agents()) open(id, undefined, sim.time);
  sim.births$.subscribe(({ id, parent, time }) => open(id, current.get(parent), time));
  sim.deaths$.subscribe(({ id, time }) => Object.assign(current.get(id), { end: time, fate: 'gone' }));
  sim.divisions$.subscribe(({ mother, daughters, time }) => {
    const life = Object.assign(current.get(mother), { end: time, fate: 'divided' });
    if (daughters.includes(mother)) open(mother, life, time);
  });
  return () => lives.map(({ name, end, fate }) => `${name} ${end} ${fate}`).toSorted();
}

function livesIn(tree) {
  const names = new Map([[null, '']]);
  const texts = tree.nodes().map(({ id, parent, agent, birthTime, endTime, fate, generation }) => {
    names.set(id, nameOf(names.get(parent), agent, birthTime));
    expect(generation).toBe(names.get(id).split('/').length - 2);
    return `${names.get(id)} ${endTime} ${fate === 'died' || fate === 'culled' ? 'gone' : fate}`;
  });
  return texts.toSorted();
}

function expectAsHeard(sim, tree, until) {
  const heard = listen(sim);
  sim.run({ until });
  expect(tree.size).toBeGreaterThan(50);
  expect(livesIn(tree)).toEqual(heard());
}

const RULES = [true, false].flatMap((keepId) =>
  ['sequential', 'simultaneous'].flatMap((mode) =>
    ['plain', 'compiled'].map((rules) => ({ keepId, mode, rules })),
  ),
);

describe('a lineage', () => {
  it.each(RULES)('records a $mode, $rules rule with keepId $keepId', ({ mode, ...options }) => {
    const order = mode === 'simultaneous' ? { order: mode } : {};
    const [heard, unheard] = [0, 1].map(() => yeast({ order, ...options }));
    expectAsHeard(heard.sim, heard.tree, 15);
    unheard.sim.run({ until: 15 });
    const nodes = unheard.tree.nodes();
    expect(nodes).toEqual(heard.tree.nodes());
    for (const { id, fate, atBirth, atEnd, birthTime, endTime, parent } of nodes) {
      if (fate === 'alive') continue;
      expect(atEnd.mass).toBe(atBirth.mass + endTime - birthTime + (parent === null ? 1 : 0));
      if (fate !== 'divided') continue;
      const children = nodes.filter((node) => node.parent === id);
      expect(children.reduce((sum, child) => sum + child.atBirth.mass, 0)).toBe(atEnd.mass);
    }
  });

  it('records divisions on a lattice', () => {
    let tree;
    const { sim, domain } = lattice([9, 9], (grid, own) => {
      tree = own.add(lineage(Cell));
      return [rule('ripen', [Cell], (me) => void (me.divisionPending = true))(), divide(grid)];
    });
    domain.spawn(40, { displacementLimit: 4 });
    expectAsHeard(sim, tree, 6);
  });

  it.each([
    ['lax', lax(30, { adaptEvery: 0.5 })],
    ['strict', strict(20, { copy: false })],
  ])('records a population under %s, with its fields at each end', (_, control) => {
    const declare = (sim) => sim.add(lineage(Bug, { record: [Bug.x] }));
    const { sim, parts: tree } = colony({ ...KINDS.ode, control }, { founders: 20, declare });
    expectAsHeard(sim, tree, 5);
    const ended = tree.nodes().filter(({ atEnd }) => atEnd);
    expect(new Set(ended.map(({ fate }) => fate))).toEqual(new Set(['divided', 'culled']));
    for (const { atEnd, birthTime, endTime } of ended)
      expect(atEnd.x).toBeCloseTo(4 * Math.expm1((endTime - birthTime) / 4), 5);
  });

  it('takes no death for the cull of an outsider that had the slot', () => {
    const declare = (sim) => sim.add(lineage(Yeast));
    const { sim, parts: tree } = colony({ life: 100, control: thinning(5) }, { declare });
    sim.run();
    sim.agents(Yeast).spawn().remove();
    expect(tree.node(1).fate).toBe('died');
  });

  it("is refused with strict's copying", () => {
    const setup = (sim) => [sim.add(population(Bug, { life: 1, control: strict(5) })), sim.add(lineage(Bug))];
    expect(() => simulate(model({ ticks: false, setup }))).toThrow(/copy: false/);
  });

  it('gives ancestors, descendants, the living of the past, means and a table', () => {
    const { sim, tree } = yeast();
    const idsNow = () => [...sim.agents(Yeast)].map(({ id }) => id);
    const past = Array.from({ length: 12 }, () => [idsNow(), sim.step()][0]);
    const agentsAt = (time) => tree.aliveAt(time).map(({ agent }) => agent);
    past.forEach((ids, time) => expect(agentsAt(time).toSorted((a, b) => a - b)).toEqual(ids));
    expect(() => tree.aliveAt(13)).toThrow(/only 12/);
    const nodes = tree.nodes();
    const above = ({ parent }) => (parent === null ? [] : [nodes[parent - 1], ...above(nodes[parent - 1])]);
    for (const node of nodes) {
      expect(tree.ancestors(node)).toEqual(above(node));
      expect(tree.descendants(node.id)).toEqual(nodes.filter((other) => above(other).includes(node)));
    }
    for (const agent of sim.agents(Yeast))
      expect(tree.node(agent)).toMatchObject({ agent: agent.id, fate: 'alive' });

    const lengths = nodes.filter(({ atEnd }) => atEnd).map((node) => node.endTime - node.birthTime);
    const moment = (power) => lengths.reduce((sum, length) => sum + length ** power, 0);
    expect(tree.mean((node) => node.endTime - node.birthTime)).toBeCloseTo(moment(1) / moment(0), 12);
    expect(tree.mean((node) => node.endTime - node.birthTime, 'time')).toBeCloseTo(moment(2) / moment(1), 12);

    const { columns, rows } = tree.table();
    expect(rows.map((row) => Object.fromEntries(columns.map((name, k) => [name, row[k]])))).toEqual(
      nodes.map(({ atBirth, atEnd, ...own }) => ({
        ...own,
        massAtBirth: atBirth.mass,
        massAtEnd: atEnd?.mass ?? null,
        kindAtBirth: atBirth.kind,
        kindAtEnd: atEnd?.kind ?? null,
      })),
    );
  });

  it.each([false, true])('is restored, with prune %s', (prune) => {
    const { sim, tree } = yeast({ prune });
    sim.run({ until: 8 });
    const [snapshot, fork] = [sim.snapshot(), sim.fork()];
    sim.run({ until: 20 });
    const [nodes, digest] = [tree.nodes(), sim.digest()];
    sim.restore(snapshot);
    for (const each of [sim, fork]) {
      each.run({ until: 20 });
      expect([each.parts.nodes(), each.digest()]).toEqual([nodes, digest]);
    }
  });
});

describe('pruning', () => {
  it('keeps just the living, the marked and their ancestors, under their ids, whenever it happens', () => {
    const [whole, pruned, watched] = [false, true, true].map((prune) => yeast({ prune, founders: 200 }));
    watched.sim.steps$.subscribe(() => watched.tree.size);
    const kept = new Set();
    for (const until of [10, 30]) {
      for (const { sim, tree } of [whole, pruned, watched]) {
        sim.run({ until });
        if (until === 10) tree.mark();
      }
      for (const agent of whole.sim.agents(Yeast))
        for (const { id } of [whole.tree.node(agent), ...whole.tree.ancestors(agent)]) kept.add(id);
    }
    const expected = whole.tree.nodes().filter(({ id }) => kept.has(id));
    expect(whole.tree.size - expected.length).toBeGreaterThan(1024);
    whole.tree.prune();
    for (const { tree } of [whole, pruned, watched]) expect(tree.nodes()).toEqual(expected);
    expect(watched.sim.digest()).toBe(pruned.sim.digest());
  });

  it('keeps a tree that has died out, until there is new life', () => {
    const [whole, unread, read] = [false, true, true].map((prune) => yeast({ prune, founders: 2 }));
    for (const { sim } of [whole, unread, read]) {
      sim.agent(1).remove();
      sim.agent(2).divide([{}], { keepId: false })[0].remove();
    }
    whole.tree.prune();
    expect(whole.tree.size).toBe(3);
    expect(read.tree.nodes().map(({ id }) => id)).toEqual([2, 3]);
    for (const { sim, tree } of [unread, read]) {
      sim.agents(Yeast).spawn();
      expect(tree.nodes().map(({ id }) => id)).toEqual([4]);
    }
  });

  it("grows only with the surviving line, and keeps the cells of a population's snapshots", () => {
    const { sim, flask, parts } = colony(
      { life: { distribution: 'gamma', mean: 1 }, control: strict(20, { copy: false }), saveAt: [50] },
      { founders: 20, declare: (own) => own.add(lineage(Bug, { prune: true })) },
    );
    sim.run({ until: 1000 });
    expect(flask.simulated).toBeGreaterThan(25_000);
    expect(parts.size).toBeLessThan(2000);
    expect(parts.aliveAt(50)).toHaveLength(20);
  });
});

describe('Newick', () => {
  /** By label: the distance from the root, and the labels below. */
  function parse(text) {
    const tokens = text.match(/[(),;]|[^(),;]+/g);
    const found = new Map();
    function subtree() {
      const below = [];
      while (tokens[0] === (below.length === 0 ? '(' : ',')) below.push((tokens.shift(), subtree()));
      if (below.length > 0) expect(tokens.shift()).toBe(')');
      const [label, length] = tokens.shift().split(':');
      const inside = below.flat();
      if (label) found.set(+label, { depth: 0, inside });
      const all = label ? [+label, ...inside] : inside;
      for (const id of all) found.get(id).depth += +length;
      return all;
    }
    subtree();
    expect(tokens).toEqual([';']);
    return found;
  }

  it('reads back with each node at its time, under its mother, and with buds off her branch', () => {
    const { sim, tree } = yeast();
    sim.run({ until: 15 });
    const lines = tree.newick().trimEnd().split('\n');
    expect(lines).toHaveLength(30);
    const found = new Map(lines.flatMap((line) => [...parse(line)]));
    expect(found.size).toBe(tree.size);
    for (const node of tree.nodes()) {
      expect(found.get(node.id).depth).toBe(node.endTime ?? 15);
      if (node.parent === null) continue;
      const isBud = node.atBirth.mass === 0;
      expect(found.get(node.parent).inside.includes(node.id)).toBe(!isBud);
    }
  });

  it('writes a line a million deep', () => {
    const { sim, parts: tree } = colony(
      { life: 1, offspring: 1, onEnd: undefined },
      { declare: (own) => own.add(lineage(Bug)) },
    );
    sim.run({ until: 999_999.5 });
    const text = tree.newick();
    expect(text.lastIndexOf('(')).toBe(999_998);
    expect(text.slice(999_999, 1_000_019)).toBe('1000000:0.5)999999:1');
    expect(text.slice(-10)).toBe(')2:1)1:1;\n');
  }, 60_000);
});
