import {
  type Agent,
  bool,
  component,
  type Duration,
  f64,
  InputError,
  type Inputs,
  type Random,
  rule,
  type System,
  u8,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, shareable, slotForms, toModelTime } from '@morula/ecs-core/extend';
import { attached } from '../cells/attached.js';
import { Cell, Division, type Only } from '../cells/cell.js';
import { Distribution, growthRateOf, type Lifetime } from './lifetime.js';

/** Where a cell is in its cycle. A division starts both daughters anew. */
export const Cycle = component('Cycle', {
  /** The time since its last division, without pauses. */
  age: f64,
  /** The age at which its present phase ends: with one phase, the length of its cycle. At 0 it is yet to be drawn. */
  cycleLength: f64,
  /** From 0. */
  phase: u8,
  paused: bool,
  /** Its drawn lengths are multiplied by this, which gives it a mean of its own. */
  cycleScale: f64.default(1),
});

export interface CycleOptions extends Only {
  /** The length of the cycle, or of each of its phases in turn. */
  readonly length: Lifetime | readonly Lifetime[];
  /**
   * The age of founders: a given one, `'uniform'` within their drawn length, or `'steady'` as in a population that
   * has long grown freely. By default they keep the age that they were spawned with.
   */
  readonly start?: Duration | 'uniform' | 'steady';
}

/** An age that is a sum of ticks may fall short of a length by rounding. */
const NEARLY = 1 - 1e-9;

class Phases {
  private readonly growthRate: number;

  constructor(
    private readonly lengths: readonly Distribution[],
    private readonly start: number | 'uniform' | 'steady' | undefined,
  ) {
    this.growthRate = start === 'steady' ? growthRateOf(lengths) : 0;
  }

  draw(random: Random, phase: number, scale: number): number {
    checkNumber('The phase of a cell', phase, { max: this.lengths.length - 1 });
    return checkNumber('The cycleScale of a cell', scale, { above: 0 }) * this.lengths[phase].draw(random);
  }

  /** Gives a founder its age, its phase and the end of that. */
  found(cell: Agent<typeof Cycle>, random: Random): void {
    const { start, lengths } = this;
    const { cycleScale } = cell;
    for (;;) {
      let sum = 0;
      const ends = lengths.map((_, phase) => (sum += this.draw(random, phase, cycleScale)));
      // In a growing population the density of a length and an age within it falls as exp(-rate × age).
      const age =
        start === 'steady'
          ? cycleScale * random.exponential(this.growthRate)
          : start === 'uniform'
            ? random.uniform(0, sum)
            : start!;
      if (start === 'steady' && age >= sum) continue;
      cell.age = age;
      cell.phase = Math.min(ends.filter((end) => end <= age).length, ends.length - 1);
      cell.cycleLength = ends[cell.phase];
      return;
    }
  }
}

shareable(Phases, import.meta.url);
slotForms(Phases, {
  draw(b, self, [, phase, scale]) {
    const [index, factor] = [b.number(phase), b.number(scale)];
    return index && factor && b.call('number', self, 'draw', b.random, index, factor);
  },
  found: () => undefined,
});

type Clockwork = { phases: Phases; last: number; founds: boolean; nearly: number };

function age(
  me: Agent<typeof Cell | typeof Cycle | typeof Division>,
  { phases, last, founds, nearly, dt, random }: Inputs<Clockwork>,
): void {
  if (me.dead) return;
  if (!(me.cycleLength > 0)) {
    if (me.cycleLength !== 0)
      throw new RangeError(`A cycleLength cannot be ${me.cycleLength}. Leave it at 0 to have it drawn.`);
    if (founds && me.generation === 0) phases.found(me, random);
    else me.cycleLength = phases.draw(random, me.phase, me.cycleScale);
  }
  if (me.paused) return;
  me.age += dt;
  if (!(me.age > 0)) throw new RangeError(`An age cannot be ${me.age - dt}. Give it one of at least 0.`);
  while (me.age >= nearly * me.cycleLength && me.phase < last) {
    me.phase++;
    me.cycleLength += phases.draw(random, me.phase, me.cycleScale);
  }
  if (me.age >= nearly * me.cycleLength) me.divisionPending = true;
}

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
  return attached('cycle', (engine) => {
    const { unit } = engine.clock;
    const lengths = list.map(
      (each, k) => new Distribution(list.length > 1 ? `phase ${k} of the cycle` : 'the cycle', each, unit),
    );
    const given = start === undefined || start === 'uniform' || start === 'steady';
    const what = "The start of a cycle, if not 'uniform' or 'steady',";
    const phases = new Phases(
      lengths,
      given ? start : checkNumber(what, toModelTime(what, start, unit), { min: 0 }),
    );
    engine.require([Cell, ...only], Cycle, Division);
    const inputs = { phases, last: list.length - 1, founds: start !== undefined, nearly: NEARLY };
    return rule('cycle', [Cell, Cycle, Division, ...only], { order: 'simultaneous' }, age)(inputs);
  });
}
