import { bool, component, enumOf, f64, model, ref, rule, system, total, u8, vec } from 'morula';
import { continuous, grid, periodic } from 'morula/spaces';
import { expect } from 'vitest';
import { functionFrom, outcomeOf } from './grammar-outcome.js';

export const Cell = component('Cell', {
  a: f64,
  k: u8,
  flag: bool,
  mood: enumOf('calm', 'wild'),
  v: vec(2),
  pal: ref(),
});

export interface Scene {
  readonly order?: 'birth' | 'simultaneous';
  /** More inputs. It is called for each simulation, with the usual ones. */
  readonly inputs?: (sim, usual) => object;
  /** What runs after the rule in each step. */
  readonly afterwards?: (inputs) => unknown;
}

/** Six cells on a grid and in a plane. The rule is given as a function, or as its text. */
export function sceneWith(body: string | ((...args: never[]) => unknown), scene: Scene = {}) {
  const act = rule(
    'act',
    [Cell],
    { order: scene.order ?? 'birth' },
    typeof body === 'string' ? functionFrom(body) : body,
  );
  return model({
    setup(sim) {
      const town = sim.add(grid(Cell, { size: [3, 3], wrap: true }));
      const sea = sim.add(continuous(Cell, [periodic(0, 6), periodic(0, 6)]));
      const usual = { town, sea, sum: sim.add(total('sum')), Cell };
      const inputs = { ...usual, ...scene.inputs?.(sim, usual) };
      sim.schedule(
        act(inputs),
        system('after', () => void scene.afterwards?.(inputs)),
      );
      sim.populate(() => {
        for (let k = 0; k < 6; k++) town.spawn(k, { a: k + 0.5, k, x: k, v: [k, 1] });
      });
    },
  });
}

/** Runs a model plain and compiled, and returns the outcome that both must have, with the rule's report. */
export function expectAlike(definition, options = {}) {
  const plain = outcomeOf(definition, { rules: 'plain' });
  const { outcome, report } = outcomeOf(definition, options);
  expect(outcome).toEqual(plain.outcome);
  return { ...outcome, report };
}

/** The same for a rule that must be compiled, and finish. */
export function expectCompiled(definition, options = {}) {
  const { report, error, digests } = expectAlike(definition, options);
  expect(report.whyPlain).toBeUndefined();
  expect(error).toBeUndefined();
  return { report, digests };
}
