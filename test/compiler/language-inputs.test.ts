import { bool, component, enumOf, f32, f64, i8, model, rule, simulate, u8, vec } from 'morula';
import { continuous, field, grid, layer, network, open, periodic, walled } from 'morula/spaces';
import { describe, expect, it, onTestFinished } from 'vitest';
import { functionFrom, outcomeOf } from './grammar-outcome.js';
import { Cell, expectAlike, expectCompiled, sceneWith } from './language-support.js';

describe('inputs that change', () => {
  it('follows a property through values of every type, from step to step', () => {
    const source =
      '(me, { box }) => { const { value } = box; me.a += typeof value === "function" ? value(me.k) : +(value + 1); }';
    for (const values of [
      [1, '2', null],
      [Math.sqrt, (k) => k + 1, [4]],
      [[1], { valueOf: () => 3 }, true],
    ]) {
      const inputs = () => ({ box: { value: values[0], next: 1 } });
      expectCompiled(
        sceneWith(source, { inputs, afterwards: ({ box }) => (box.value = values[box.next++]) }),
      );
    }
  });

  it.each(['birth', 'simultaneous'] as const)(
    'sees a function replaced in mid-rule, in the order %s',
    (order) => {
      const source = '(me, { tools }) => { me.a = tools.shape(me.a); tools.shape = Math.sign; }';
      expectCompiled(sceneWith(source, { order, inputs: () => ({ tools: { shape: Math.sqrt } }) }));
    },
  );

  it('reads a getter each time', () => {
    function inputs() {
      let reads = 0;
      return {
        box: {
          get next() {
            return reads++;
          },
        },
      };
    }
    expectCompiled(sceneWith('(me, { box }) => { me.a = box.next - 2 * box.next; }', { inputs }));
  });

  it.each([
    [Symbol.iterator, 'for (const n of trap) me.a += n;', [1].values.bind([1])],
    [Symbol.toPrimitive, 'me.a += trap;', () => 1],
  ])('notices an agent that is removed by the %s of an input', (symbol, use, result) => {
    const inputs = (sim) => ({
      trap: { [symbol]: () => (sim.agents(Cell).size > 4 && sim.agents(Cell).at(-1).remove(), result()) },
    });
    expectCompiled(sceneWith(`(me, { trap, sum }) => { ${use} sum.add(1); }`, { inputs }));
  });

  it('notices an input that is changed by a getter among the values of a birth', () => {
    function inputs() {
      const box = { count: 0 };
      return {
        box,
        values: {
          get a() {
            return box.count++;
          },
        },
      };
    }
    const source = '(me, { box, values }) => { me.clone(values); me.a = box.count; }';
    expectCompiled(sceneWith(source, { inputs, order: 'simultaneous' }));
  });

  it('sees an agent that is put into a table of numbers', () => {
    const source = '(me, { table }) => { if (table[0].exists) table[0].a += 10; table[0] = me; }';
    expectCompiled(sceneWith(source, { inputs: () => ({ table: [1] }) }));
  });
});

/** One rule for a few agents of a component with one field. */
function modelOf(
  source: string,
  type,
  more: (sim, Thing) => object = () => ({}),
  start = (_agent, _inputs) => {},
) {
  const Thing = component('Thing', { value: type, out: f64 });
  return model({
    setup(sim) {
      const inputs = more(sim, Thing);
      sim.schedule(rule('act', [Thing], functionFrom(source))(inputs));
      sim.populate(() => {
        for (let k = 0; k < 5; k++) start(sim.agents(Thing).spawn(), inputs);
      });
    },
  });
}

describe('one text in several simulations', () => {
  it('follows the type of a field', () => {
    const source = '(me) => { me.value += 100.1; me.value += 100.1; }';
    const errors = [f64, f32, u8, bool, vec(2), f64].map(
      (type) => expectAlike(modelOf(source, type)).error?.message,
    );
    expect(errors.map((message) => message !== undefined)).toEqual([false, false, true, true, true, false]);
  });

  it('follows the labels of an enum', () => {
    const source = '(me) => { me.out += me.value.length; me.value = "on"; }';
    for (const labels of [
      ['off', 'on'],
      ['on', 'off'],
      ['never', 'off', 'on'],
    ])
      expectCompiled(modelOf(source, enumOf(...labels)));
    expect(expectAlike(modelOf(source, enumOf('off'))).error?.message).toMatch(/cannot hold 'on'/);
  });

  it('follows the kind and shape of a space', () => {
    const source =
      '(me, { space }) => { for (const other of space.neighbors(me, 2)) me.out += other.id * space.distance(me, other); }';
    const spaces = [
      (Thing) => grid(Thing, { size: [7] }),
      (Thing) => continuous(Thing, [periodic(0, 5)]),
      (Thing) => continuous(Thing, [walled(0, 5), open]),
      (Thing) =>
        network(Thing, {
          graph: [
            [0, 1],
            [1, 2],
            [2, 3],
            [3, 4],
            [4, 0],
          ],
        }),
      (Thing) => grid(Thing, { size: [3, 2], wrap: true, capacity: 1 }),
    ];
    const place = (agent, { space }) =>
      space.axes ? (agent.x = agent.id - 1) : space.place(agent, agent.id - 1);
    for (const make of spaces)
      expectCompiled(modelOf(source, f64, (sim, Thing) => ({ space: sim.add(make(Thing)) }), place));
  });

  it('keeps two simulations apart that take steps in turn', () => {
    const source = '(me, { gain }) => { me.value += gain; if (me.id === 1) me.clone(); }';
    const start = (gain: number, rules: 'plain' | 'compiled') =>
      simulate(
        modelOf(source, f64, () => ({ gain })),
        { seed: 1, threads: 1, rules },
      );
    const [plain, compiled] = (['plain', 'compiled'] as const).map((rules) => {
      const sims = [start(1, rules), start(2, rules)];
      for (let step = 0; step < 8; step++) sims[step % 2].step();
      return sims.map((sim) => sim.digest());
    });
    expect(compiled).toEqual(plain);
    expect(plain[0]).not.toBe(plain[1]);
  });
});

describe('fields of one name in several types', () => {
  const types = { f64, i8, bool, label: enumOf('p', 'qq'), vector: vec(2) };
  const pairs = Object.keys(types).flatMap((own) => Object.keys(types).map((other) => [own, other]));

  it.each(pairs)('%s beside %s', (own, other) => {
    const [Left, Right] = [
      component('Left', { size: types[own] }),
      component('Right', { size: types[other] }),
    ];
    const source = `(me, { town }) => {
      for (const other of town.neighbors(me)) { me.a += \`\${other.size}\`.length; other.size = other.size; }
    }`;
    const definition = model({
      setup(sim) {
        const town = sim.add(grid(Cell, { size: [4] }));
        sim.schedule(rule('act', [Cell, Left], functionFrom(source))({ town }));
        sim.populate(() => [Left, Right, Left, Left].forEach((side, site) => town.spawn(site).add(side)));
      },
    });
    expectCompiled(definition);
  });

  it('stops, rather than misread a field, when its second type first appears in mid-rule', () => {
    const [Early, Late] = [component('Early', { size: f64 }), component('Late', { size: bool })];
    const source = '(me, { give }) => { give(me); me.a = +me.size; }';
    const inputs = { Early, give: (agent) => agent.add(Late) };
    const { outcome } = outcomeOf(sceneWith(source, { inputs: () => inputs }), {});
    expect(outcome.error?.message).toMatch(/'size' is of another type.*Name it in setup/);
    expectCompiled(sceneWith(source, { inputs: () => ({ ...inputs, Late }) }));
  });
});

describe('spaces that are not as they come', () => {
  /** Gives an object a class of its own, in which one method is replaced. */
  function override(object, name: string, make: (inherited) => unknown): void {
    const parent = Object.getPrototypeOf(object);
    Object.setPrototypeOf(
      object,
      Object.create(parent, { [name]: { value: make(parent[name].bind(object)) } }),
    );
  }

  const shifted = (siteOf) => (place) => (siteOf(place) + 1) % 9;

  it.each([
    ['town', 'neighbors', (neighbors) => (place) => neighbors(place, 0), 'town.neighbors(me).size'],
    ['town', 'siteOf', shifted, 'town.neighborhood(me)[0] + town.countAt(me) + town.coordinates(me).x'],
    ['town', 'siteOf', shifted, '(heat.set(me, me.id), heat.at(me))'],
    ['town', 'countAt', () => () => 0, '+town.isEmpty(me)'],
    ['sea', 'offset', () => () => ({ distance: 42 }), 'sea.distance(me, { x: 1 })'],
    ['air', 'indexOf', () => () => 2, '(air.add(me, 1), air.at(me))'],
  ])('honors %s.%s where other methods call it', (part, method, make, expression) => {
    function inputs(sim, usual) {
      const more = {
        heat: sim.add(layer('heat', usual.town, f64)),
        air: sim.add(field('air', { shape: [6] })),
      };
      override({ ...usual, ...more }[part], method, make);
      return more;
    }
    expectCompiled(sceneWith(`(me, { town, sea, heat, air }) => { me.a = ${expression}; }`, { inputs }));
  });

  it('calls an object that only looks like a space', () => {
    const inputs = (_, { town }) => ({ fake: { board: town.board, neighbors: (agent) => [agent, agent] } });
    expectCompiled(
      sceneWith('(me, { fake }) => { for (const other of fake.neighbors(me)) other.a++; }', { inputs }),
    );
  });

  it("refuses an agent in another simulation's space", () => {
    let foreign;
    const other = simulate(sceneWith('() => {}', { inputs: (_, { town }) => ((foreign = town), {}) }), {
      seed: 1,
      threads: 1,
    });
    onTestFinished(() => other.dispose());
    const scene = { inputs: () => ({ foreign }) };
    expectCompiled(
      sceneWith('(me, { foreign }) => { for (const o of foreign.neighbors(me.k)) me.a += o.a; }', scene),
    );
    const { error } = expectAlike(
      sceneWith('(me, { foreign }) => { me.a = foreign.neighbors(me).size; }', scene),
    );
    expect(error?.message).toMatch(/belongs to another simulation/);
  });
});
