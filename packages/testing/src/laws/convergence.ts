import { InputError, type Law, type Simulation, type Snapshot } from '@morula/ecs-core';
import { changedBetween, engineOf, type Reading, readQuantity } from '@morula/ecs-core/internal';
import { Broken, Skipped } from '../runs/outcomes.js';
import type { Trial } from '../runs/trial.js';
import { gapBetween, periodFor } from './gaps.js';
import { nameOfLaw } from './symmetries.js';

type Convergence = Extract<Law, { of: 'convergence' }>;

/** The runs cover this many of the model's own ticks, which are halved up to so many times. */
const TICKS = 2;
const HALVINGS = 6;
/** How far the observed order may fall short. */
const SLACK = 0.4;
/** One step of this share of `dt` must change things far less than one of 16 times that. */
const SHORT = 1 / 4096;

/** Functions and scalar fields belong to one simulation, so each run takes them from its own declaration. */
function readAll(sim: Simulation, place: number): Reading[] {
  const engine = engineOf(sim);
  return (engine.assertions[place] as Convergence).quantities.map((quantity) =>
    engine.readOnly('in a law', () => readQuantity(engine, quantity)),
  );
}

export function checkConvergence(trial: Trial, law: Convergence, place: number): void {
  const { order = 1, within = 1e-9, quantities } = law;
  const first = trial.start();
  if (!engineOf(first).clock.ticks)
    throw new InputError('convergence() is for a model with ticks. Leave that law out.');
  const [from, start, { dt }]: [Snapshot, Reading[], Simulation] = [
    first.snapshot(),
    readAll(first, place),
    first,
  ];

  function after(share: number, steps: number, look?: (sim: Simulation, system: string) => void): Reading[] {
    const sim = trial.restore(from);
    sim.dt = share * dt;
    if (look) engineOf(sim).hooks.push({ after: (system) => look(sim, system) });
    trial.attempt(() => sim.run({ steps }));
    return readAll(sim, place);
  }

  quantities.forEach(({ name }, k) => {
    const period = periodFor(first, name);
    function distance(a: Reading[], b: Reading[]): number {
      if (String(a[k].ids) !== String(b[k].ids))
        throw new Skipped('refused', 'Agents came or went, so runs with different dt cannot be compared.');
      return a[k].values.reduce(
        (most, value, n) => Math.max(most, gapBetween(value, b[k].values[n], period)),
        0,
      );
    }
    function fail(problem: string): never {
      // The culprit is the system that changes it most in a step that is too short for any change.
      const changes: { system: string; size: number; agents: number[] }[] = [];
      let last = start;
      after(SHORT, 1, (sim, system) => {
        const now = readAll(sim, place);
        changes.push({ system, size: distance(last, now), agents: changedBetween(last[k], now[k]) });
        last = now;
      });
      const [{ system, agents }] = changes.toSorted((a, b) => b.size - a.size);
      throw new Broken({
        law: nameOfLaw(law),
        problem: `${name || 'its quantity'} ${problem}`,
        system,
        step: trial.input.from ?? 0,
        agents,
      });
    }
    let coarse = after(1, TICKS);
    const noise =
      within *
      [start, coarse].reduce(
        (most, each) => each[k].values.reduce((size, value) => Math.max(size, Math.abs(value)), most),
        0,
      );
    const [short, longer] = [SHORT, 16 * SHORT].map((share) => distance(start, after(share, 1)));
    if (!(short <= noise + longer / 2))
      fail(
        `changes by ${short} in a step of dt × ${SHORT}, and by ${longer} in one 16 times as long. Multiply its rate by dt.`,
      );
    const gaps: number[] = [];
    for (let halving = 1; halving <= HALVINGS; halving++) {
      const fine = after(2 ** -halving, TICKS * 2 ** halving);
      gaps.push(distance(coarse, (coarse = fine)));
      const [gap, earlier = 0] = gaps.toReversed();
      if (gap <= noise + earlier * 2 ** (SLACK * Math.min(order, 1) - order)) return;
    }
    fail(
      `differs from one halving to the next by ${gaps.map((gap) => gap.toPrecision(2)).join(', ')}, which is not of order ${order}.`,
    );
  });
}
