import { copyData } from '../state/plain-data.js';
import type { Cells, Column } from './column.js';
import type { Handle } from './handle.js';
import type { Store } from './store.js';

const REASON =
  'in a simultaneous rule, where an agent or site changes only itself, or adds to a field or a total. ' +
  "To change others, give the rule another order, such as 'random'";

/** Takes changes that are just two numbers, which other threads can hand in too. */
export interface DepositSink {
  settle(place: number, amount: number): void;
}

/**
 * What makes a rule simultaneous. The acting agent writes to shadows of the columns, and all others are read
 * from the originals. Births, deaths and deposits wait in line. If the rule fails, none of it happens.
 */
export class Isolation {
  active = false;
  /** The agent whose turn it is. */
  actor: Handle | undefined = undefined;
  /** In a rule for sites: their space, and the site whose turn it is. */
  space: object | undefined = undefined;
  site = -1;
  private readonly shadowed: Column[] = [];
  private sinks: DepositSink[] = [];
  /** Two for each of those. */
  private numbers = new Float64Array(0);

  constructor(private readonly store: Store) {}

  /** The number of changes in line. */
  get waiting(): number {
    return this.sinks.length;
  }

  /** Runs the turns, which call `enter` in order of id, and then applies what they did. */
  run(turns: () => void): void {
    const { store } = this;
    this.active = true;
    store.lock(REASON);
    let done = false;
    try {
      turns();
      done = true;
    } finally {
      this.enter(undefined);
      this.enterSite(undefined, -1);
      for (const column of this.shadowed.splice(0)) column.endShadow(done);
      if (!done) this.sinks = [];
      this.active = false;
      store.lock(undefined);
      store.bind();
    }
    const { sinks, numbers } = this;
    this.sinks = [];
    for (let k = 0; k < sinks.length; k++) sinks[k].settle(numbers[2 * k], numbers[2 * k + 1]);
  }

  enter(actor: Handle | undefined): void {
    if (this.actor?.exists) this.actor.$view = this.actor.$view.kind!.view;
    if (actor) actor.$view = actor.$view.kind!.actorView;
    this.actor = actor;
  }

  enterSite(space: object | undefined, site: number): void {
    this.space = space;
    this.site = site;
  }

  /** Makes a change, or puts it off until the rule ends. It lapses if its agent is gone by then. */
  nowOrLater(agent: Handle | undefined, change: () => void): void {
    if (!this.active) change();
    else this.later({ settle: agent ? () => agent.exists && change() : change }, 0, 0);
  }

  /** Puts a change in line. */
  later(sink: DepositSink, place: number, amount: number): void {
    const at = 2 * this.sinks.push(sink) - 2;
    if (at === this.numbers.length) {
      const numbers = new Float64Array(2 * at + 8);
      numbers.set(this.numbers);
      this.numbers = numbers;
    }
    this.numbers[at] = place;
    this.numbers[at + 1] = amount;
  }

  /** The first call for a column can move the memory. */
  shadowOf(column: Column): Cells {
    if (!column.shadow) {
      column.castShadow();
      this.shadowed.push(column);
      this.store.bind();
    }
    return column.shadow!;
  }

  /** A stored value as a locked store shows it. Plain data can be changed in place, so it is never the original. */
  load(handle: Handle, column: Column): unknown {
    const slot = handle.$slot;
    const own = handle === this.actor;
    if (column.block) return column.load((own && column.shadow) || column.cells, slot);
    const original = column.cells[slot];
    if (!own) return copyData(`Field '${column.name}'`, original, true);
    const shadow = this.shadowOf(column);
    if (shadow[slot] === original) shadow[slot] = column.duplicate(original);
    return shadow[slot];
  }
}
