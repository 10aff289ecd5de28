import { bool, component, type Duration, f64, InputError, type System, u8 } from '@morula/ecs-core';
import { checkNumber, checkOptions, toModelTime } from '@morula/ecs-core/internal';
import { Cell, Division, type Only } from '../cells/cell.js';
import { Distribution, type Lifetime } from './lifetime.js';
import { Phases } from './phases.js';

/** Where a cell is in its cycle. A division starts both daughters anew. */
export const Cycle = component('Cycle', {
  /** The time since its last division, without pauses. */
  age: f64,
  /** The age at which its present phase ends: with one phase, the length of its cycle. At 0 it is yet to be drawn. */
  cycleLength: f64,
  /** From 0. A cell that is spawned in a later phase starts that phase at its present age. */
  phase: u8,
  /** It stops the aging, and not a division that is already pending. */
  paused: bool,
  /** Its drawn lengths are multiplied by this, which gives it a mean of its own. */
  cycleScale: f64.default(1),
});

/** For `cycle`. A bare duration is in the model's unit of time. */
export interface CycleOptions extends Only {
  /** The length of the cycle, or of each of its phases in turn. */
  readonly length: Lifetime | readonly Lifetime[];
  /**
   * The age of founders: a given one, `'uniform'` within their drawn length, or `'steady'` as in a population that
   * has long grown freely. It is set at their first turn. By default, and if they are spawned with a
   * `cycleLength`, they keep the age that they were spawned with.
   */
  readonly start?: Duration | 'uniform' | 'steady';
}

/** An age that is a sum of ticks may fall short of a length by rounding. */
const NEARLY = 1 - 1e-9;

/**
 * Ages each living cell that is not paused, and raises `divisionPending` once it has reached its length. So a cycle
 * lasts a whole number of steps. The domain's `divide` does the rest.
 */
export function cycle(options: CycleOptions): System {
  checkOptions('cycle()', options, ['length', 'start', 'only']);
  const { length, start, only = [] } = options;
  const list = [length].flat() as Lifetime[];
  if (list.length < 1 || list.length > 256)
    throw new InputError(`A cycle has 1 to 256 phases, and not ${list.length}.`);
  const last = list.length - 1;
  return {
    name: 'cycle',
    attach(engine, post) {
      const { unit } = engine.clock;
      const lengths = list.map(
        (each, k) => new Distribution(list.length > 1 ? `phase ${k} of the cycle` : 'the cycle', each, unit),
      );
      const named = start === undefined || start === 'uniform' || start === 'steady';
      const what = "The start of a cycle, if not 'uniform' or 'steady',";
      const phases = new Phases(
        lengths,
        named ? start : checkNumber(what, toModelTime(what, start, unit), { min: 0 }),
      );
      engine.require([Cell, ...only], Cycle, Division);
      const cells = engine.query([Cell, Cycle, Division, ...only]);
      const ownIntervals = post.ownIntervals();
      const { sim, store } = engine;

      /** Checks a cell, draws what it lacks, and takes it through the phases that end within `span`. */
      function settle(slot: number, span: number): void {
        const { age, cycleLength, phase, paused, cycleScale } = sim.columns(Cycle);
        const random = post.randomFor((post.agent = store.slots.ids.view[slot]));
        checkNumber('The age of a cell', age[slot], { min: 0 });
        if (cycleLength[slot] !== Infinity)
          checkNumber('The cycleLength of a cell', cycleLength[slot], { min: 0 });
        if (cycleLength[slot] === 0 && start !== undefined && sim.columns(Division).generation[slot] === 0) {
          [age[slot], phase[slot], cycleLength[slot]] = phases.found(random, cycleScale[slot]);
        } else if (cycleLength[slot] === 0) {
          cycleLength[slot] =
            (phase[slot] > 0 ? age[slot] : 0) + phases.draw(random, phase[slot], cycleScale[slot]);
        }
        while (paused[slot] === 0 && phase[slot] < last && age[slot] + span >= NEARLY * cycleLength[slot])
          cycleLength[slot] += phases.draw(random, ++phase[slot], cycleScale[slot]);
      }

      return ({ dt }) => {
        const slots = cells.slots().view;
        const spans = ownIntervals?.view;
        const { age, cycleLength, phase, paused } = sim.columns(Cycle);
        const { divisionPending } = sim.columns(Division);
        const { dead } = sim.columns(Cell);
        for (let k = 0, count = cells.size; k < count; k++) {
          const slot = slots[k];
          const span = spans === undefined ? dt : spans[slot];
          if (dead[slot] === 1 || span === 0) continue;
          const endsPhase = phase[slot] < last && age[slot] + span >= NEARLY * cycleLength[slot];
          if (endsPhase || !(age[slot] >= 0 && cycleLength[slot] > 0)) settle(slot, span);
          if (paused[slot] === 1) continue;
          age[slot] += span;
          divisionPending[slot] |= +(age[slot] >= NEARLY * cycleLength[slot]);
        }
      };
    },
  };
}
