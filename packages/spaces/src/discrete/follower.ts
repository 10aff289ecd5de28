import type { Occupancy } from './occupancy.js';

/** Keeps a space's occupancy in step with the agents that join and leave it. */
export class Follower {
  readonly blind = true;

  /** @param inherits whether a newborn starts on its parent's site */
  constructor(
    private readonly occupancy: Occupancy,
    private readonly inherits: boolean,
  ) {}

  joined(slot: number, parent: number): void {
    const { occupancy } = this;
    const places = occupancy.places.view;
    const place = parent > 0 && this.inherits ? Math.abs(places[parent]) : 0;
    if (place > 0) occupancy.put(slot, place - 1);
    else places[slot] = 0;
  }

  left(slot: number): void {
    const { occupancy } = this;
    const places = occupancy.places.view;
    const place = places[slot];
    if (place <= 0) return;
    occupancy.lift(slot);
    places[slot] = 0 - place;
  }
}
