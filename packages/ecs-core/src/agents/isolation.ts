import { copyData } from '../state/plain-data.js';
import type { Cells, Column } from './column.js';
import type { Handle } from './handle.js';
import type { Store } from './store.js';

const REASON =
  'in a simultaneous rule, where an agent or site changes only itself, or adds to a field or a total. ' +
  "To change others, give the rule another order, such as 'random'";

/**
 * What makes a rule simultaneous. The acting agent writes to shadows of the columns, and all others are read
 * from the originals. Births, deaths and deposits wait in line. If the rule fails, none of it happens.
 */
export class Isolation {
  active = false;
  /** The agent whose turn it is. */
  actor: Handle | undefined;
  /** In a rule for sites: their space, and the site whose turn it is. */
  space: object | undefined;
  site = -1;
  private readonly shadowed: Column[] = [];
  private pending: (() => void)[] = [];

  constructor(private readonly store: Store) {}

  /** Runs the turns, which call `enter` in order of id, and then applies what they did. */
  run(turns: () => void): void {
    const { store } = this;
    this.active = true;
    store.lock(REASON);
    let pending;
    try {
      turns();
      for (const { cells, shadow, block } of this.shadowed) {
        if (!block) Object.assign(cells, shadow);
        else {
          block.view.set(shadow as ArrayLike<number>);
          block.edits++;
        }
      }
    } finally {
      this.enter(undefined);
      this.enterSite(undefined, -1);
      for (const column of this.shadowed.splice(0)) column.shadow = undefined;
      [pending, this.pending] = [this.pending, []];
      this.active = false;
      store.lock(undefined);
      store.bind();
    }
    for (const change of pending) change();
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
    else this.pending.push(agent ? () => agent.exists && change() : change);
  }

  shadowOf(column: Column): Cells {
    if (!column.shadow) {
      column.shadow = column.cells.slice();
      this.shadowed.push(column);
      this.store.catalog.bind();
    }
    return column.shadow;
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
