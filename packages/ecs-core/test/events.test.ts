import fc from 'fast-check';
import { component, event, f64, InputError, model, rule, RunError, simulate, system } from 'morula';
import { describe, expect, test } from 'vitest';
import { start, thrownBy } from '../../../test/support/models.js';

const Person = component('Person', { load: f64 });
const Sick = component('Sick');
const MODES = [
  ['with ticks', { dt: 1 }],
  ['without ticks', { ticks: false }],
];

/** A model whose ticks and events write to a log. `ring` is for the model and `heal` for a sick person. */
function logged(definition, { onEvent = () => {}, ...options } = {}) {
  const log = [];
  const setup = (sim) => {
    const note = (id, { time, data }) => {
      log.push([time, data, id]);
      onEvent(data);
    };
    if (definition.ticks !== false) sim.schedule(system('tick', ({ time }) => log.push([time, 'tick', 0])));
    return {
      ring: sim.add(event('ring', (context) => note(0, context))),
      heal: sim.add(event('heal', [Sick], (me, context) => note(me.id, context))),
    };
  };
  const sim = simulate(model({ ...definition, setup }), { seed: 1, threads: 1, ...options });
  return {
    sim,
    log,
    ...sim.parts,
    labels: () => log.map(([, label]) => label),
    times: () => log.map(([time]) => time),
  };
}

/** The same model on a sorted list. */
class Reference {
  state = { time: 0, inserted: 0, pending: [], sick: {} };
  log = [];

  constructor(ticks, onEvent) {
    Object.assign(this, { ticks, onEvent });
  }

  add(entry) {
    this.state.pending.push({ ...entry, order: this.state.inserted++ });
    this.state.pending.sort((a, b) => a.time - b.time || b.priority - a.priority || a.order - b.order);
  }

  drop(matches) {
    this.state.pending = this.state.pending.filter((entry) => !matches(entry));
  }

  fireUntil(limit) {
    while (this.state.pending[0]?.time <= limit) {
      const next = this.state.pending.shift();
      this.state.time = next.time;
      if (next.count > 1) this.add({ ...next, time: next.time + next.interval, count: next.count - 1 });
      if (next.id > 0 && !this.state.sick[next.id]) continue;
      this.log.push([next.time, next.data, next.id]);
      this.onEvent(next.data);
    }
    this.state.time = limit;
  }

  runUntil(end) {
    if (!this.ticks) return this.fireUntil(end);
    while (this.state.time + 1 <= end) {
      this.fireUntil(this.state.time);
      this.log.push([this.state.time, 'tick', 0]);
      this.fireUntil(this.state.time + 1);
    }
  }
}

describe.each(MODES)('%s', (_, definition) => {
  const ticks = definition.ticks !== false;

  test('any scheduling, cancelling, dying and restoring goes as on a sorted list', () => {
    const names = 'at after after now nextTick every every cancel spawn kill toggle'.split(' ');
    const commandOf = (choices) =>
      fc.record({
        name: fc.constantFrom(...choices),
        pick: fc.nat(1000),
        span: fc.nat(6).map((halves) => halves / 2),
        priority: fc.integer({ min: -1, max: 1 }),
        count: fc.integer({ min: 1, max: 4 }),
      });
    const steps = fc.array(
      fc.tuple(
        commandOf([...names, ...names, 'run', 'run', 'save', 'restore']),
        fc.array(commandOf(names), { maxLength: 2 }),
      ),
      { maxLength: 90, size: 'max' },
    );
    fc.assert(
      fc.property(steps, (script) => {
        // An event's data is its label and the commands for its handler. Tickets are kept by label.
        const tickets = {};
        const children = ({ label, inner }) => inner.map((command, k) => [command, `${label}.${k}`, []]);
        const { sim, log, ring, heal } = logged(definition, {
          onEvent: (data) => children(data).forEach((child) => onSim(...child)),
        });
        const reference = new Reference(ticks, (data) => children(data).forEach((child) => onList(...child)));
        const listTickets = {};
        let issued = 0;

        function onSim({ name, pick, span, priority, count }, label, inner) {
          const people = [...sim.agents(Person)];
          const me = people[pick % (people.length + 1)];
          if (name === 'spawn') sim.agents(Person, Sick).spawn();
          else if (name === 'kill') me?.remove();
          else if (name === 'toggle') me?.[me.has(Sick) ? 'drop' : 'add'](Sick);
          else if (name === 'cancel')
            log.push(sim.events.cancel(tickets[pick % (Number.parseInt(label) + 1)] ?? 0));
          else if (name !== 'nextTick' || ticks) {
            const [kind, ...who] = me?.has(Sick) ? [heal, me] : [ring];
            const when = { at: [sim.time + span], after: [span], every: [span + 0.5] }[name] ?? [];
            tickets[label] = kind[name](...when, ...who, {
              data: { label, inner },
              priority,
              ...(name === 'every' && { count }),
            });
          }
        }

        function onList({ name, pick, span, priority, count }, label, inner) {
          const { state } = reference;
          const ids = Object.keys(state.sick).map(Number);
          const id = ids[pick % (ids.length + 1)];
          if (name === 'spawn') state.sick[(state.born = (state.born ?? 0) + 1)] = true;
          else if (name === 'kill') {
            delete state.sick[id];
            reference.drop((entry) => entry.id === id);
          } else if (name === 'toggle') {
            if (id) state.sick[id] = !state.sick[id];
          } else if (name === 'cancel') {
            const matches = ({ key }) => key === listTickets[pick % (Number.parseInt(label) + 1)];
            reference.log.push(state.pending.some(matches));
            reference.drop(matches);
          } else if (name !== 'nextTick' || ticks) {
            const delay = { now: 0, nextTick: 1 - (state.time % 1), every: span + 0.5 }[name] ?? span;
            reference.add({
              key: (listTickets[label] = ++issued),
              time: state.time + delay,
              interval: delay,
              count: name === 'every' ? count : 1,
              priority,
              id: state.sick[id] ? id : 0,
              data: { label, inner },
            });
          }
        }

        let saved;
        script.forEach(([command, inner], k) => {
          if (command.name === 'run') {
            const until = sim.time + command.span;
            sim.run({ until });
            reference.runUntil(until);
          } else if (command.name === 'save') {
            saved = structuredClone([sim.snapshot(), reference.state, sim.digest(), k]);
          } else if (command.name !== 'restore') {
            onSim(command, `${k}`, inner);
            onList(command, `${k}`, inner);
          } else if (saved) {
            sim.restore(saved[0]);
            reference.state = structuredClone(saved[1]);
            expect(sim.digest()).toBe(saved[2]);
            for (let later = saved[3]; later < k; later++) tickets[later] = listTickets[later] = 0;
          }
          const { pending, time } = reference.state;
          const count = k % 4 || Infinity;
          expect([sim.time, sim.events.size]).toEqual([time, pending.length]);
          expect(
            sim.events
              .peek(count)
              .map((next) => [next.time, next.priority, next.agent?.id ?? 0, next.data.label]),
          ).toEqual(
            pending.slice(0, count).map((next) => [next.time, next.priority, next.id, next.data.label]),
          );
        });
        const until = sim.time + 40;
        sim.run({ until });
        reference.runUntil(until);
        expect(log).toEqual(reference.log);
        expect(sim.events.size).toBe(0);
      }),
    );
  });

  test.each([
    [({ ring }) => ring.at(1.5), /'ring' cannot be at time 1.5: the time is already 2/],
    [({ heal, me }) => heal.at(1, me), /'heal' of agent 1 cannot be at time 1:/],
    [({ ring }) => ring.at(NaN), /time of event 'ring'.*NaN/],
    [({ ring }) => ring.after(Infinity), /Infinity/],
    [({ ring }) => ring.after(-1e-30), /negative.*-1e-30/],
    [({ ring }) => ring.after('1 h'), /no timeUnit/],
    [({ ring }) => ring.now({ priority: NaN }), /priority.*NaN/],
    [({ ring }) => ring.now({ prority: 1 }), /priority/],
    [({ ring, me }) => ring.now({ data: { me } }), /plain data/],
    [({ ring }) => ring.every(0), /interval/],
    [({ ring }) => ring.every(1e-20), /too short/],
    [({ ring }) => ring.every(1, { start: 1 }), /already 2/],
    [({ ring }) => ring.every(1, { start: 5, until: 4.9 }), /end at 4.9/],
    [({ ring }) => ring.every(1, { until: 1 }), /end at 1/],
    [({ ring }) => ring.every(1, { count: 0.5 }), /count/],
    [({ heal }) => heal.now(), /Expected an agent/],
    [({ heal, well }) => heal.now(well), /agents with Sick, and agent 2/],
    [({ heal, dead }) => heal.now(dead), /Agent 3 has been removed/],
    [({ sim }) => sim.events.cancel(undefined), /ticket/],
  ])('bad input is refused, and changes nothing: %#', (call, message) => {
    const parts = logged(definition);
    const { sim } = parts;
    const [me, well, dead] = [Sick, Person, Sick].map((kind) => sim.agents(kind).spawn());
    dead.remove();
    sim.run({ until: 2 });
    const digest = sim.digest();
    const error = thrownBy(() => call({ ...parts, me, well, dead }));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(sim.digest()).toBe(digest);
  });

  test('an error names the event, the agent and the time', () => {
    const { sim, heal } = logged(definition, { onEvent: () => JSON.parse('{') });
    sim.agents(Sick).spawnMany(3);
    heal.at(2.25, sim.agent(3));
    const error = thrownBy(() => sim.run({ until: 5 }));
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toMatch(/^Event 'heal' failed for agent 3 at step \d \(time 2.25\)/);
    expect(error.cause).toBeInstanceOf(SyntaxError);
  });

  test('data is copied on the way in, for a peek, and for each occurrence', () => {
    const seen = [];
    const { sim, ring } = logged(definition, { onEvent: (data) => seen.push(data.doses.pop()) });
    const data = { doses: [1, 2] };
    ring.every(1, { data, count: 2 });
    data.doses.pop();
    sim.events.peek()[0].data.doses.pop();
    sim.run({ until: 3 });
    expect(seen).toEqual([2, 2]);
  });

  test('a recurring event has its last occurrence at `until`, whatever the rounding', () => {
    const spans = fc.tuple(
      fc.constantFrom(0, 7, 1e6, 1e10),
      fc.integer({ min: 1, max: 30 }),
      fc.integer({ min: 1, max: 30 }),
    );
    fc.assert(
      fc.property(spans, fc.constantFrom(0, 1), ([startTime, tenths, count], short) => {
        const { sim, ring, labels } = logged(definition, { startTime });
        const until = (10_000 * startTime + 1000 * tenths * count - short) / 10_000;
        const ticket = ring.every(tenths / 10, { until, data: 'ring' });
        expect(sim.events.isPending(ticket)).toBe(count > short);
        sim.run({ until: until + 5 });
        expect(labels().filter((label) => label === 'ring')).toHaveLength(count - short);
      }),
    );
  });

  test('cancelled events and those of the dead take no room', () => {
    const { sim, ring, heal } = logged(definition, { memoryLimitMB: 1 });
    const sick = sim.agents(Sick);
    ring.at(1);
    for (let k = 0; k < 50_000; k++) {
      sim.events.cancel(ring.at(2 + k));
      const me = sick.spawn();
      heal.every(2, me);
      me.remove();
    }
    expect(sim.events.peek(5)).toMatchObject([{ name: 'ring', time: 1, ticket: 1 }]);
    // That many would not fit.
    expect(() => Array.from({ length: 50_000 }, () => ring.at(2))).toThrow(/pending events.*limit is 1 MB/s);
  });
});

test('a peek looks past thousands of cancelled events', () => {
  const { sim, ring } = logged({ ticks: false });
  const tickets = Array.from({ length: 6000 }, (_, k) => ring.at(k));
  for (const ticket of tickets.slice(1, -2)) sim.events.cancel(ticket);
  expect(sim.events.peek(2).map(({ time }) => time)).toEqual([0, 5998]);
});

test('a mother keeps her events through a division, and copies get none', () => {
  const { sim, heal, log } = logged({ ticks: false });
  const [stays, goes] = [0, 1].map(() => sim.agents(Sick).spawn());
  for (const me of [stays, goes]) heal.at(1, me, { data: 'heal' });
  stays.clone();
  stays.divide();
  goes.divide([{}, {}], { keepId: false });
  sim.run();
  expect(log).toEqual([[1, 'heal', 1]]);
});

describe('among ticks', () => {
  test('an event at the time of a tick comes before its systems, whatever the rounding', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 99 }),
        fc.integer({ min: 1, max: 60 }),
        fc.integer({ min: -500, max: 500 }),
        (cents, tick, origin) => {
          const { sim, ring, log, labels } = logged({ dt: cents / 100 }, { startTime: origin / 100 });
          ring.at((origin + tick * cents) / 100, { data: 'at' });
          ring.after((tick * cents) / 100, { data: 'after' });
          ring.every((tick * cents) / 100, { data: 'every', count: 1 });
          sim.run({ steps: tick + 1 });
          expect(labels().slice(tick)).toEqual(['at', 'after', 'every', 'tick']);
          expect(log[tick][0]).toBe(log.at(-1)[0]);
        },
      ),
    );
  });

  test('that holds for one that was scheduled under another dt', () => {
    const { sim, ring, labels } = logged({ dt: 1 });
    ring.at(0.9, { data: 'ring' });
    sim.dt = 0.3;
    sim.run({ steps: 4 });
    expect(labels()).toEqual(['tick', 'tick', 'tick', 'ring', 'tick']);
  });

  test.each([
    [0, 1],
    [1 - 1e-12, 1],
    [1, 2],
    [1 + 1e-12, 2],
  ])('from time %d the next tick is at %d', (time, next) => {
    const { sim, ring, log } = logged(
      { dt: 1 },
      { onEvent: (label) => label === 'first' && ring.nextTick({ data: 'second' }) },
    );
    ring.at(time, { data: 'first' });
    sim.run({ steps: 3 });
    expect(log).toContainEqual([next, 'second', 0]);
  });

  test("one for now waits for the tick's other systems", () => {
    const log = [];
    start((sim) => {
      const ring = sim.add(event('ring', ({ time }) => log.push(`ring at ${time}`)));
      sim.schedule(
        system('first', () => ring.now()),
        system('second', () => log.push('second')),
      );
    }).step();
    expect(log).toEqual(['second', 'ring at 0']);
  });

  function simultaneously(body) {
    const log = [];
    const sim = start((own) => {
      const heal = own.add(event('heal', [Sick], (me) => log.push(me.id)));
      own.schedule(rule('act', [Person], { order: 'simultaneous' }, (me) => body(me, heal, own.events))());
      const people = own.agents(Person);
      own.populate(() => {
        people.spawnMany(4);
        people.at(0).remove();
      });
    });
    // It takes the first slot, so that slots and ids are in different orders.
    sim.agents(Person).spawn();
    return { sim, log };
  }

  test('a simultaneous rule schedules and cancels when it ends, in order of id', () => {
    const { sim, log } = simultaneously((me, heal, events) => {
      const ticket = heal.after(0.5, me.add(Sick));
      if (me.id === 3) events.cancel(ticket);
      if (me.id === 4) me.remove();
      expect(events.size).toBe(0);
    });
    sim.step();
    expect([log, sim.events.size]).toEqual([[2, 5], 0]);
  });

  test('a simultaneous rule cannot schedule for an agent that it leaves without the components', () => {
    const { sim } = simultaneously((me, heal) => heal.now(me));
    expect(() => sim.step()).toThrow(/'heal' is for agents with Sick, and agent 2 is none/);
  });

  test('setup and metrics cannot schedule', () => {
    expect(() => start((sim) => sim.add(event('ring', () => {})).at(1))).toThrow(
      /Cannot schedule an event in setup/,
    );
    const sim = start((own) => {
      const ring = own.add(event('ring', () => {}));
      own.measure({ ticket: () => ring.now() });
    });
    expect(() => sim.metrics()).toThrow(/Cannot schedule an event/);
  });
});

describe('events alone', () => {
  test('a step is one event, and a run ends with the last, or at the time given', () => {
    const { sim, ring, times } = logged({ ticks: false, timeUnit: 'min' });
    for (const time of ['1 h', '30 s', 7]) ring.at(time);
    sim.step();
    expect([sim.steps, sim.time]).toEqual([1, 0.5]);
    sim.run({ until: 5 });
    expect([sim.steps, sim.time]).toEqual([1, 5]);
    sim.run();
    sim.step();
    expect([sim.steps, sim.time, times()]).toEqual([3, 60, [0.5, 7, 60]]);
    expect(() => ring.nextTick()).toThrow(/needs ticks/);
    expect(() => sim.run({ until: 59 })).toThrow(/already 60/);
  });

  test.each([10, 3, 1000, 86_400])('times in parts of 1/%d tie as they do on paper', (parts) => {
    const { sim, ring, log } = logged(
      { ticks: false },
      { onEvent: (label) => label === 'chain' && ring.after(1 / parts, { data: 'chain' }) },
    );
    ring.after(1 / parts, { data: 'chain' });
    ring.every(1 / parts, { data: 'each', priority: 2, start: 1 / parts });
    ring.every(3 / parts, { data: 'third', priority: 1 });
    for (let k = 1; k <= 300; k++) {
      sim.run({ until: k * (1 / parts) });
      expect(log.splice(0)).toEqual(
        (k % 3 ? ['each', 'chain'] : ['each', 'third', 'chain']).map((label) => [k / parts, label, 0]),
      );
    }
  });

  test('occurrences are at whole multiples of any interval', () => {
    const { sim, ring, times } = logged({ ticks: false });
    ring.every(Math.PI, { count: 100 });
    sim.run();
    expect(times()).toEqual(Array.from({ length: 100 }, (_, k) => (k + 1) * Math.PI));
  });

  test.each([Infinity, 12])(
    'pauses, looks and forks alter no run, also with a stop condition at time %d',
    (deadline) => {
      const births = model({
        ticks: false,
        duration: 20,
        setup(sim) {
          const people = sim.agents(Person);
          const die = sim.add(event('die', [Person], (me) => me.remove()));
          const arrive = sim.add(
            event('arrive', ({ random, time }) => {
              die.after(random.exponential(0.3), people.spawn({ load: time }));
              arrive.after(random.exponential(0.5));
            }),
          );
          sim.populate(() => arrive.now());
          sim.measure({ load: () => people.sum(Person.load) });
          sim.stopWhen(() => sim.time >= deadline);
        },
      });
      const pause = fc.tuple(fc.nat(8), fc.nat(5), fc.boolean());
      fc.assert(
        fc.property(fc.nat(), fc.array(pause, { maxLength: 40, size: 'max' }), (seed, pauses) => {
          const whole = simulate(births, { seed, threads: 1 });
          const reason = whole.run();
          let sim = simulate(births, { seed, threads: 1 });
          for (const [span, steps, fork] of pauses) {
            sim.metrics$.subscribe(() => sim.events.peek(2));
            sim.run({ until: Math.min(20, sim.time + span / 3), steps });
            sim.events.isPending(span);
            if (fork) sim = sim.fork();
          }
          expect([sim.run(), sim.time, sim.digest()]).toEqual([reason, whole.time, whole.digest()]);
        }),
        { numRuns: 50 },
      );
    },
  );
});
