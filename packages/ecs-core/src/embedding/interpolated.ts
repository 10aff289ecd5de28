import type { Column } from '../agents/column.js';
import type { Declared } from '../agents/kind.js';
import { Field } from '../components/component.js';
import { NUMBERS } from '../components/field-types.js';
import { checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/part.js';

/** For an embedding's `interpolate`. */
export interface InterpolateOptions {
  /** For an angle or a periodic axis: values go the shortest way round. */
  readonly period?: number;
}

/** Who was in each slot before the last step, and how far the picture is from then to now. */
export class Past {
  fraction = 0;
  ids = new Float64Array(0);
  kinds = new Uint16Array(0);
  /** Any other count means that a restore has made all of this meaningless. */
  loads = -1;
  readonly fields: Interpolated[] = [];

  constructor(readonly engine: Engine) {}

  /** Call it before a step. */
  remember(): void {
    if (this.fields.length === 0) return;
    const { ids, kinds, capacity } = this.engine.store.slots;
    if (this.ids.length !== capacity) {
      this.ids = new Float64Array(capacity);
      this.kinds = new Uint16Array(capacity);
    }
    this.ids.set(ids.view);
    this.kinds.set(kinds.view);
    this.loads = this.engine.loads;
    for (let k = 0; k < this.fields.length; k++) this.fields[k].remember();
  }
}

/** A field, blended between the last two steps. */
export class Interpolated {
  private before = new Float64Array(0);
  private readonly column: Column;
  private readonly owner: Declared;
  /** 0 for none. */
  private readonly period: number;

  constructor(
    private readonly past: Past,
    field: Field,
    options: InterpolateOptions,
  ) {
    if (!(field instanceof Field) || !(field.layout.type in NUMBERS || field.layout.type === 'vec')) {
      const given = field instanceof Field ? `'${field.name}' of type ${field.layout.type}` : show(field);
      throw new InputError(`interpolate() takes a field of numbers, such as Position.x, but got ${given}.`);
    }
    checkOptions('interpolate()', options, ['period']);
    this.period = options.period === undefined ? 0 : checkNumber('The period', options.period, { above: 0 });
    this.owner = past.engine.store.catalog.declare(field.owner);
    this.column = past.engine.columnOf(field);
  }

  /**
   * The value to draw for the agent in a slot. One that is new, or new to the component, has its present value.
   * @param part which number of a vector
   */
  at(slot: number, part = 0): number {
    const { past, column, before, period } = this;
    const { store, loads } = past.engine;
    const place = slot * column.width + part;
    const now = column.block!.view[place];
    if (past.loads !== loads || place >= before.length || past.ids[slot] !== store.slots.ids.view[slot])
      return now;
    const kind = past.kinds[slot];
    if (kind !== store.slots.kinds.view[slot] && !store.catalog.kinds[kind].has(this.owner)) return now;
    let change = now - before[place];
    if (period > 0) change -= period * Math.round(change / period);
    return now - (1 - past.fraction) * change;
  }

  /** @internal */
  remember(): void {
    const { view } = this.column.block!;
    if (this.before.length !== view.length) this.before = new Float64Array(view.length);
    this.before.set(view);
  }
}
