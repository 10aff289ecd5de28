import { Subject } from '../rxjs.js';

/** What `sim.births$` emits for each new agent. The time is the model's. */
export interface BirthEvent {
  readonly id: number;
  /** The id of the agent that it was cloned or divided from, or null if it was spawned. */
  readonly parent: number | null;
  readonly time: number;
}

/** What `sim.deaths$` emits for each agent that is removed. The time is the model's. */
export interface DeathEvent {
  readonly id: number;
  readonly time: number;
}

/** What `sim.divisions$` emits, with the agents' ids. The time is the model's. */
export interface DivisionEvent {
  readonly mother: number;
  /** The mother's own id is the first, if it lives on. */
  readonly daughters: readonly number[];
  readonly time: number;
}

/** Births, deaths and divisions. Those inside a step wait for its end, so that observers see whole states. */
export class Streams {
  readonly births = new Subject<BirthEvent>();
  readonly deaths = new Subject<DeathEvent>();
  readonly divisions = new Subject<DivisionEvent>();
  clock: { readonly time: number } = { time: 0 };
  /** While true, events wait for `flush`. */
  holding = false;
  private held: (() => void)[] = [];

  born(id: number, parent: number | null): void {
    if (this.births.observed) this.send(this.births, { id, parent, time: this.clock.time });
  }

  died(id: number): void {
    if (this.deaths.observed) this.send(this.deaths, { id, time: this.clock.time });
  }

  divided(mother: number, daughters: readonly number[]): void {
    if (this.divisions.observed) this.send(this.divisions, { mother, daughters, time: this.clock.time });
  }

  /** Sends what has waited, or drops it if the step failed. */
  flush(send: boolean): void {
    const { held } = this;
    this.holding = false;
    if (held.length === 0) return;
    this.held = [];
    if (send) for (const emit of held) emit();
  }

  complete(): void {
    for (const subject of [this.births, this.deaths, this.divisions]) subject.complete();
  }

  private send<T>(subject: Subject<T>, event: T): void {
    if (this.holding) this.held.push(() => subject.next(event));
    else subject.next(event);
  }
}
