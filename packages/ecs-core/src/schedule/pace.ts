import type { Query } from '../agents/query.js';
import { component } from '../components/component.js';
import { f64 } from '../components/field-types.js';
import { InputError } from '../errors/errors.js';
import type { Block } from '../memory/memory.js';
import type { Engine } from '../simulation/part.js';
import { toModelTime } from '../time/units.js';
import type { Pacing } from './groups.js';

/** The intervals of a group whose agents each have their own, in a field. */
export class Pace {
  /** By slot: the time that an agent's turn covers now, or 0 if it has none. */
  readonly spans: Block<Float64Array>;
  private readonly members: Query;
  private readonly intervals: Block<Float64Array>;
  private readonly waited: Block<Float64Array>;
  readonly name: string;
  /** One of the group's systems, which are all owed the same after a change of an interval around them. */
  follower: { readonly owed: number } | undefined;
  /** The field's unit in the model's. */
  private readonly scale: number;

  /** @param number tells it from the model's other such groups */
  constructor(
    private readonly engine: Engine,
    { field, unit }: Pacing,
    number: number,
  ) {
    this.name = field.name;
    this.scale = unit ? toModelTime(`A unit of ${field.name}`, `1 ${unit}`, engine.clock.unit) : 1;
    const Waited = component(`Waited${number}`, { [`waited${number}`]: f64 });
    this.intervals = engine.column(field);
    this.waited = engine.column(Waited[`waited${number}`]);
    this.members = engine.query([field.owner]);
    engine.require([field.owner], Waited);
    const spans = (this.spans = engine.perSlot('the intervals of agents', Float64Array));
    // A copy lacks whatever its parent has yet to get in this turn.
    engine.track([], {
      blind: true,
      joined: (slot, parent) => (spans.view[slot] = parent > 0 ? spans.view[parent] : 0),
      left() {},
    });
  }

  /** Works out who is due after a further `dt`. An agent without the field is due every time. */
  advance(dt: number): void {
    const elapsed = dt + (this.follower?.owed ?? 0);
    if (elapsed <= 1e-9 * dt) return;
    const slots = this.members.slots().view;
    const spans = this.spans.view.fill(elapsed);
    const waited = this.waited.view;
    for (let k = 0, count = this.members.size; k < count; k++) {
      const slot = slots[k];
      const span = waited[slot] + elapsed;
      const due = span > this.intervalOf(slot, dt) - dt / 2;
      spans[slot] = due ? span : 0;
      waited[slot] = due ? 0 : span;
    }
  }

  /** For a system that is run alone: gives every agent a turn of its whole interval, and leaves the waits as they are. */
  grantAll(dt: number): void {
    const slots = this.members.slots().view;
    const spans = this.spans.view.fill(dt);
    for (let k = 0, count = this.members.size; k < count; k++)
      spans[slots[k]] = Math.max(dt, this.intervalOf(slots[k], dt));
  }

  private intervalOf(slot: number, dt: number): number {
    const interval = this.scale * this.intervals.view[slot];
    const ticks = interval / dt;
    const whole = ticks >= 0 && Math.abs(ticks - Math.round(ticks)) <= 1e-9 * Math.max(1, ticks);
    return whole ? interval : this.refuse(slot, dt);
  }

  private refuse(slot: number, dt: number): never {
    throw new InputError(
      `The ${this.name} of agent ${this.engine.store.slots.ids.view[slot]} is ${this.intervals.view[slot]}, ` +
        `which is not a whole number of ticks of ${dt / this.scale}. Change it, or dt.`,
    );
  }
}
