import { component, enumOf, every, f64, not, u8 } from 'morula';
import {
  Cell,
  crawl,
  Cycle,
  cycle,
  die,
  divide,
  Division,
  grow,
  Motility,
  poison,
  removeDead,
  starve,
  transitions,
} from 'morula/systems';
import { describe, expect, it } from 'vitest';
import { dish, Inside } from './substrates-support.js';

const State = component('State', { state: enumOf('a', 'b', 'c'), stage: u8, wait: f64 });
const Immune = component('Immune');
const dose = Inside.level;
const MANY = 40_000;

/** Within four standard errors, which at a chance of 0 or 1 is exact. */
function expectShare(count, chance, trials = MANY) {
  expect(Math.abs(count - chance * trials)).toBeLessThanOrEqual(
    4 * Math.sqrt(trials * chance * (1 - chance)),
  );
}

/** Many cells after one step of half a day. */
function afterStep(systems, values) {
  const { sim, cells } = dish(() => systems, { dt: 12, components: [State] });
  cells.spawnMany(MANY, values);
  sim.step();
  return cells;
}

describe('toxicity', () => {
  it.each([
    [0, 1, 0],
    [2, 1, 1.5],
    [6, 1, 2.25],
    [1, 3, 1 / 3],
    [4, 3, 8 / 3],
    [1e300, 3, 3],
  ])('at the dose %d, with Hill coefficient %d, has the hazard %d a day', (level, hill, hazard) => {
    const cells = afterStep(poison({ dose, maxRate: '3 /day', ec50: 2, hill }), { level });
    expectShare(cells.count(Cell.dead), 1 - Math.exp(-hazard / 2));
  });

  it('goes by the concentration inside, and spares those outside `only`', () => {
    const { sim, spawn } = dish(() => poison({ dose, maxRate: 1e3, ec50: 1, only: [not(Immune)] }), {
      initial: 9,
    });
    const cells = [0, 9, 9].map((level) => spawn({ level }));
    cells[2].add(Immune);
    sim.step();
    expect(cells.map(({ dead }) => dead)).toEqual([false, true, false]);
  });

  it('leaves a cell on its site, where it neither ages, grows, moves nor divides', () => {
    const { sim, domain, cells, spawn } = dish(
      (parts) => [
        poison({ dose, maxRate: 1e3, ec50: 1 }),
        cycle({ length: 1 }),
        grow({ rate: 1 }),
        crawl(parts.domain),
        divide(parts.domain),
      ],
      { size: [9, 9], components: [Cycle, Division, Motility] },
    );
    const cell = spawn({ level: 9, motility: 1, divisionPending: true });
    for (let step = 0; step < 20; step++) {
      sim.step();
      expect([cells.size, domain.siteOf(cell), cell.age, cell.volume]).toEqual([1, 0, 0, 1]);
    }
  });
});

describe('transitions', () => {
  const list = [
    { from: 'a', to: 'b', rate: '0.5 /day' },
    { from: 'a', to: 'c', rate: '1.5 /day' },
    { from: 'b', to: 'c', rate: 1e3 },
    { from: 'c', to: 'a', rate: 0 },
  ];

  it('compete by their rates, and happen once in a step', () => {
    const cells = afterStep(transitions(State.state, list));
    const countOf = (label) => cells.count(({ state }) => state === label);
    expectShare(countOf('b'), 0.25 * (1 - Math.exp(-1)));
    expectShare(countOf('c'), 0.75 * (1 - Math.exp(-1)));
  });

  it('leave a state alone that has no rate out', () => {
    const cells = afterStep(transitions(State.state, list), { state: 'c' });
    expect(cells.count(({ state }) => state === 'c')).toBe(MANY);
  });

  it('work on booleans and whole numbers', () => {
    const cells = afterStep([
      transitions(Cell.dead, [{ from: false, to: true, rate: '1 /day' }]),
      transitions(State.stage, [{ from: 0, to: 7, rate: '2 /day' }]),
    ]);
    expectShare(cells.count(Cell.dead), 1 - Math.exp(-0.5));
    expectShare(cells.sum(State.stage) / 7, 1 - Math.exp(-1));
  });

  it('tell onChange, which can set other fields or remove the cell', () => {
    function onChange(me, from, to) {
      if (to === 'c') me.remove();
      else me.dead = from === 'a';
    }
    const cells = afterStep(transitions(State.state, list, { onChange }));
    expectShare(MANY - cells.size, 0.75 * (1 - Math.exp(-1)));
    expect(cells.count(({ state, dead }) => dead === (state === 'b'))).toBe(cells.size);
  });
});

describe('removal', () => {
  it.each([
    [undefined, 1],
    ['1 /day', 1 - Math.exp(-0.5)],
    [0, 0],
  ])('at the rate %s takes only the dead', (rate, chance) => {
    const cells = afterStep(removeDead({ rate }), { dead: (k) => k % 2 === 0 });
    expect(cells.size - cells.count(Cell.dead)).toBe(MANY / 2);
    expectShare(MANY - cells.size, chance, MANY / 2);
  });

  it.each([[undefined], [[3, 3]]])('of a cell that was also to divide leaves no daughter, on %j', (size) => {
    const { sim, cells, spawn } = dish(({ domain }) => [divide(domain), removeDead()], {
      size,
      components: [Division],
    });
    spawn({ dead: true, divisionPending: true });
    let births = 0;
    sim.births$.subscribe(() => births++);
    sim.step();
    expect([births, cells.size]).toEqual([0, 0]);
  });
});

it.each([
  ['die', () => die({ rate: 0.1 })],
  ['poison', () => poison({ dose, maxRate: 0.2, ec50: 1 })],
  ['transitions', () => transitions(Cell.dead, [{ from: false, to: true, rate: 0.1 }])],
])("%s covers the time of each cell's own interval", (_, make) => {
  const { sim, cells } = dish(() => every(State.wait, make()), { components: [State] });
  cells.spawnMany(3 * MANY, { level: 1, wait: (k) => [1, 4, 7][k % 3] });
  sim.run({ steps: 6 });
  for (const [interval, covered] of [
    [1, 6],
    [4, 4],
    [7, 0],
  ])
    expectShare(
      cells.count(({ wait, dead }) => dead && wait === interval),
      1 - Math.exp(-0.1 * covered),
    );
});

it.each([
  [{ size: [3, 1], initial: (site) => site }, [true, false, false]],
  [{ initial: 0.5 }, [true, true, true]],
  [{ initial: 1 }, [false, false, false]],
])('starvation reads a substrate where each cell is', (where, expected) => {
  const { sim, spawn } = dish(({ field }) => starve(field, { below: 1 }), where);
  const cells = expected.map(() => spawn());
  sim.step();
  expect(cells.map(({ dead }) => dead)).toEqual(expected);
});

describe('bad input', () => {
  const toxin = { dose, maxRate: 1, ec50: 1 };
  const jump = (transition) => transitions(State.state, [{ from: 'a', to: 'b', rate: 1, ...transition }]);

  it.each([
    [/rate of death.*-1/, () => die({ rate: -1 })],
    [/rate of death.*month/, () => die({ rate: '1 /month' })],
    [/rate of growth.*'1 day'/, () => grow({ rate: '1 day' })],
    [/rate of removal.*-2/, () => removeDead({ rate: '-2 /h' })],
    [/maxRate.*-1/, () => poison({ ...toxin, maxRate: -1 })],
    [/ec50/, () => poison({ ...toxin, ec50: 0 })],
    [/Hill/, () => poison({ ...toxin, hill: -1 })],
    [/dose of poison.*'level'/, () => poison({ ...toxin, dose: 'level' })],
    [/rate from 'a' to 'b'.*-1/, () => jump({ rate: -1 })],
    [/'state' cannot hold 'd'/, () => jump({ to: 'd' })],
    [/from 'a' to the same/, () => jump({ to: 'a' })],
    [/labels, booleans or whole numbers/, () => transitions(dose, [])],
  ])('is refused in setup: %s', (message, declare) => {
    expect(() => dish(declare, { components: [State] })).toThrow(message);
  });

  it("stops growth that would overshoot in a cell's own interval", () => {
    const { sim, spawn } = dish(() => every(State.wait, grow({ rate: 0.5, target: 3 })), {
      components: [State],
    });
    const [quick] = [2, 3].map((wait) => spawn({ wait }));
    sim.run({ steps: 2 });
    expect(quick.volume).toBe(3);
    expect(() => sim.step()).toThrow(/in a step of 3. Use a step of at most 2/);
  });

  it.each([-1, NaN])('stops at a dose of %d', (level) => {
    expect(() => afterStep(poison(toxin), { level })).toThrow(
      `A dose cannot be ${level}. Check what sets 'level'`,
    );
  });
});
