import { addEntity, createWorld, query, removeEntity } from 'bitecs';
import fc from 'fast-check';
import { component, data, f64, i16, not, ref, rule, vec } from 'morula';
import { continuous, open } from 'morula/spaces';
import { move } from 'morula/systems';
import { expect, test } from 'vitest';
import { idsOf, start } from '../../../test/support/models.js';

const COMPONENTS = {
  Body: component('Body', { mass: f64, heading: vec(2) }),
  Mind: component('Mind', { friend: ref(), notes: data([]) }),
  Timer: component('Timer', { left: i16.default(3) }, { inherited: false }),
};
const DEFAULTS = {
  Body: { mass: 0, heading: [0, 0] },
  Mind: { friend: null, notes: [] },
  Timer: { left: 3 },
};
const NAMES = Object.keys(COMPONENTS);
const Driver = component('Driver');

/** Agents as plain objects in a list, behind the same methods as a simulation's. */
class Reference {
  agents = [];
  nextId = 2;

  spawn(names, values) {
    const defaults = Object.assign({}, ...names.map((name) => DEFAULTS[name]));
    this.agents.push({ id: this.nextId++, names, values: { ...defaults, ...values } });
  }
  spawnMany(name, count, valuesAt) {
    for (let k = 0; k < count; k++) this.spawn([name], valuesAt(k));
  }
  find(id) {
    return this.agents.find((agent) => agent.id === id);
  }
  write(id, values) {
    Object.assign(this.find(id).values, values);
  }
  clone(id, given) {
    const { names, values } = this.find(id);
    this.spawn(names, { ...values, ...(names.includes('Timer') && DEFAULTS.Timer), ...given });
  }
  divide(id, values, keepId) {
    if (!keepId) this.clone(id, values);
    this.clone(id, {});
    if (keepId) this.write(id, values);
    else this.remove(id);
  }
  remove(id) {
    this.agents = this.agents.filter((agent) => agent.id !== id);
  }
  removeAll(name) {
    this.agents = this.agents.filter(({ names }) => !names.includes(name));
  }
  add(id, name) {
    const agent = this.find(id);
    agent.names = [...new Set([...agent.names, name])];
    agent.values = { ...DEFAULTS[name], ...agent.values };
  }
  drop(id, name) {
    const agent = this.find(id);
    agent.names = agent.names.filter((other) => other !== name);
    for (const field of Object.keys(DEFAULTS[name])) delete agent.values[field];
  }
  reserve() {}
  rows() {
    return this.agents.map(({ id, values }) => ({
      id,
      ...values,
      ...(values.friend && !this.find(values.friend) && { friend: null }),
    }));
  }
  idsWith(name, without) {
    return idsOf(this.agents.filter(({ names }) => names.includes(name) && !names.includes(without)));
  }
}

function drive(sim) {
  const resolved = (values) => (values.friend ? { ...values, friend: sim.agent(values.friend) } : values);
  return {
    spawn: (names, values) => sim.agents(...names.map((name) => COMPONENTS[name])).spawn(resolved(values)),
    spawnMany(name, count, valuesAt) {
      const sources = Object.keys(DEFAULTS[name]).map((field) => [
        field,
        (k) => resolved(valuesAt(k))[field],
      ]);
      sim.agents(COMPONENTS[name]).spawnMany(count, Object.fromEntries(sources));
    },
    write: (id, values) => Object.assign(sim.agent(id), resolved(values)),
    clone: (id, values) => sim.agent(id).clone(resolved(values)),
    divide: (id, values, keepId) => sim.agent(id).divide([resolved(values), {}], { keepId }),
    remove: (id) => sim.agent(id).remove(),
    removeAll: (name) => sim.agents(COMPONENTS[name]).removeAll(),
    add: (id, name) => sim.agent(id).add(COMPONENTS[name]),
    drop: (id, name) => sim.agent(id).drop(COMPONENTS[name]),
    reserve: (count) => sim.agents().reserve(count),
  };
}

/** The arguments of an operation on the agents that exist now, or nothing if it needs one and there is none. */
function argumentsOf({ method, who, name, n }, { agents }) {
  const living = idsOf(agents);
  const valuesFor = (names, k) => {
    const friend = living[k % living.length] ?? null;
    const all = {
      Body: { mass: k / 7, heading: [k, -k] },
      Mind: { friend, notes: [k, { k }] },
      Timer: { left: k },
    };
    return Object.assign({}, ...names.map((each) => all[each]));
  };
  const some = NAMES.filter((_, bit) => who & (1 << bit));
  if (method === 'spawn') return [some, n % 2 ? valuesFor(some, n) : {}];
  if (method === 'spawnMany') return [name, n % 12, (k) => valuesFor([name], n + k)];
  if (method === 'removeAll') return [name];
  // Enough to outgrow the first pages of a WebAssembly memory.
  if (method === 'reserve') return [n * 20];
  if (agents.length === 0) return undefined;
  const { id, names } = agents[who % agents.length];
  if (method === 'add' || method === 'drop') return [id, name];
  return [
    id,
    valuesFor(
      names.filter((each) => method === 'write' || each === name),
      n,
    ),
    n % 2 === 0,
  ];
}

const operation = fc.record({
  method: fc.constantFrom(
    ...'spawn spawn spawnMany write clone divide remove remove removeAll add drop reserve'.split(' '),
  ),
  who: fc.nat(100),
  name: fc.constantFrom(...NAMES),
  n: fc.nat(300),
});
const batches = fc.array(
  fc.record({
    operations: fc.array(operation, { maxLength: 8 }),
    inRule: fc.boolean(),
    restore: fc.boolean(),
  }),
  { minLength: 1, maxLength: 6 },
);

/** Plays the batches on a simulation and on the reference, comparing them after every operation. */
function play(script, { kernels, options, between = () => {} }) {
  let job;
  const sim = start((s) => {
    s.schedule(rule('drive', [Driver], () => job())());
    if (kernels) s.schedule(move(s.add(continuous(Driver, [open]))));
    s.populate(() => s.agents(Driver).spawn());
  }, options);
  const reference = new Reference();
  const actual = drive(sim);
  const compare = () => {
    expect([...sim.agents(not(Driver))].map((agent) => agent.toJSON())).toEqual(reference.rows());
    const set = sim.agents(COMPONENTS.Body, not(COMPONENTS.Timer));
    const ids = reference.idsWith('Body', 'Timer');
    expect([set.size, idsOf(set)]).toEqual([ids.length, ids]);
  };
  try {
    for (const { operations, inRule, restore } of script) {
      job = () => {
        for (const next of operations) {
          const args = argumentsOf(next, reference);
          if (args) for (const target of [actual, reference]) target[next.method](...args);
          compare();
        }
      };
      if (inRule) sim.step();
      else job();
      if (restore) sim.restore(sim.snapshot());
      between(sim, reference);
      compare();
    }
  } finally {
    sim.dispose();
  }
}

test('on the heap, random operations match plain objects', () => {
  fc.assert(
    fc.property(batches, (script) => play(script, {})),
    { numRuns: 300 },
  );
});

test.each([
  ['unshared', { threads: 1 }, ArrayBuffer],
  ['shared', { threads: 2, forceThreads: true }, SharedArrayBuffer],
])('in %s WebAssembly memory, random operations match plain objects', (_, options, Buffer) => {
  const between = (sim) => {
    const { mass, heading } = sim.columns(COMPONENTS.Body);
    expect(mass.buffer === heading.buffer && mass.buffer instanceof Buffer).toBe(true);
  };
  fc.assert(fc.property(batches, (script) => play(script, { kernels: true, options, between })));
});

test("in a host's world, random operations match plain objects, and bitECS's queries too", () => {
  fc.assert(
    fc.property(batches, (script) => {
      const world = createWorld();
      const own = [addEntity(world), addEntity(world)];
      const between = (sim, reference) => {
        own.push(addEntity(world), addEntity(world));
        removeEntity(world, own.shift());
        for (const name of NAMES) {
          const ids = Array.from(query(world, [COMPONENTS[name]]), (slot) => sim.agentInSlot(slot).id);
          expect(ids.toSorted((a, b) => a - b)).toEqual(reference.idsWith(name));
        }
        expect(own.filter((entity) => sim.agentInSlot(entity))).toEqual([]);
      };
      play(script, { options: { world }, between });
    }),
  );
});
