// The laws that are tried one system at a time: it runs twice from the same state, with the change and without.
import {
  InputError,
  type Law,
  type Random,
  randomStream,
  type Simulation,
  type Snapshot,
} from '@morula/ecs-core';
import { engineOf } from '@morula/ecs-core/internal';
import { Broken } from '../runs/outcomes.js';
import type { Trial } from '../runs/trial.js';
import { unlikenessOf } from './likeness.js';
import { anyTranslation, move, reflectionOf, STILL } from './motions.js';

type Symmetry = Exclude<Law, { of: 'convergence' }>;

/** The first steps of a case, and its last, are tried. */
const FIRST_STEPS = 2;
const WIDER_BINS = 2.7;

export function nameOfLaw({ of }: Law): string {
  return of === 'convergence'
    ? 'halving dt converges'
    : `${of === 'order' ? 'the order of agents' : of === 'bin size' ? 'another bin size' : of} changes nothing`;
}

function bothWays(
  trial: Trial,
  law: Symmetry,
  state: Snapshot,
  system: string,
  random: Random,
): [Simulation, Simulation] {
  const run = (sim: Simulation): void => trial.attempt(() => sim.runStage(system));
  let changed = state;
  if (law.of === 'bin size' && law.param !== undefined) {
    const value = state.params[law.param];
    if (typeof value !== 'number')
      throw new InputError(`anyBinSize() names '${law.param}', which is no parameter with a number.`);
    const { type, min, above, max = Infinity } = trial.model.params[law.param];
    const smaller = ((min ?? above ?? 0) + value) / 2;
    const size = value < max ? Math.min(2 * value, max) : type === 'int' ? Math.floor(smaller) : smaller;
    changed = { ...state, params: { ...state.params, [law.param]: size } };
  }
  const [usual, other] = [state, changed].map((each) =>
    trial.restore(each, law.of === 'order' ? { rules: 'plain' } : {}),
  );
  if (law.of === 'order') {
    engineOf(usual).reorder = () => {};
    engineOf(other).reorder = (turns) => (random.chance(0.5) ? turns.reverse() : random.shuffle(turns));
  } else if (law.of === 'bin size') engineOf(other).binScale = WIDER_BINS;
  const motion =
    law.of === 'translation'
      ? anyTranslation(usual, random)
      : law.of === 'reflection'
        ? reflectionOf(usual, law.axis ?? 'x', law.flips ?? [])
        : undefined;
  if (motion) {
    // That gives agents who share a site the same order in both.
    move(usual, STILL);
    move(other, motion);
  }
  run(usual);
  run(other);
  if (motion) move(usual, motion);
  return [usual, other];
}

export function checkSymmetry(trial: Trial, law: Symmetry): void {
  const { steps, seed } = trial.input;
  const sim = trial.start();
  const engine = engineOf(sim);
  const ticked = engine.schedule.ticked().map(({ system }) => system);
  for (const name of law.systems ?? []) engine.schedule.find(name);
  const names = ticked
    .filter(({ name, rule }) => (law.systems?.includes(name) ?? true) && (law.of !== 'order' || rule))
    .map(({ name }) => name);
  if (names.length < (law.systems?.length ?? 1))
    throw new InputError(
      `The law '${nameOfLaw(law)}' needs ${law.of === 'order' ? 'rules' : 'systems'} of the schedule to try. Name those, and no stage.`,
    );
  const random = randomStream(seed);
  for (let step = 0; step < steps; step++) {
    const states: [string, Snapshot][] = [];
    const isTried = step < FIRST_STEPS || step === steps - 1;
    engine.hooks.push({
      before: (system) =>
        isTried && names.includes(system) && states.push([system, structuredClone(engine.viewState())]),
    });
    trial.advance(sim, step);
    engine.hooks.pop();
    for (const [system, state] of states) {
      const difference = unlikenessOf(
        ...bothWays(trial, law, state, system, random),
        law.within ?? 1e-9,
        state.agents.nextId,
      );
      if (difference) throw new Broken({ ...difference, law: nameOfLaw(law), system, step: trial.step });
    }
  }
}
