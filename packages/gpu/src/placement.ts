// Where each system runs.
import type { Context } from '@morula/ecs-core';
import type { Block, Column, Scheduled, SystemDescription } from '@morula/ecs-core/internal';
import { type Callback, callbacksOf } from './callbacks.js';
import { type HostUses, hostUsesOf } from './host-uses.js';
import { leniently } from './parts.js';
import { type Plan, type Planner, Unfit } from './plan.js';
import type { Residence } from './state/residence.js';

export interface OnHost extends HostUses {
  readonly reason: string;
}

export interface OnDevice {
  readonly plan: Plan;
  readonly description: SystemDescription;
}

const OPAQUE = 'it has no form for a GPU. Simultaneous rules and equations do, and the systems of tissue.';

export const blocksOf = (columns: readonly Column[]): Block[] => columns.flatMap(({ block }) => block ?? []);

/** Decides for each system, and again when the model has changed. */
export class Placer {
  private readonly known = new Map<Scheduled, { place: OnHost | OnDevice; epoch: number; shape: string }>();
  private readonly callbacks = new WeakMap<Scheduled, readonly Callback[]>();

  constructor(
    private readonly residence: Residence,
    private readonly planner: Planner,
  ) {}

  /** A plan that it gives is prepared for this run. */
  placeOf(system: Scheduled, context: Context): OnHost | OnDevice {
    const { engine, epoch } = this.residence;
    return leniently(engine, () => {
      let known = this.known.get(system);
      try {
        if (known?.epoch !== epoch) {
          const description = system.describe();
          if (known?.shape === this.shapeOf(description)) known.epoch = epoch;
          else {
            this.drop(system);
            const place = { plan: this.plan(description, system), description: description! };
            this.known.set(system, (known = { place, epoch, shape: this.shapeOf(description) }));
          }
          if ('reason' in known.place) known.place = this.onHost(known.place.reason, description, context);
        }
        if ('plan' in known!.place) known!.place.plan.prepare(context);
        return known!.place;
      } catch (error) {
        if (!(error instanceof Unfit)) throw error;
        const description = system.describe();
        const place = this.onHost(error.message, description, context);
        this.drop(system);
        this.known.set(system, { place, epoch, shape: this.shapeOf(description) });
        return place;
      }
    });
  }

  callbacksOf(system: Scheduled, context: Context): readonly Callback[] {
    if (!this.callbacks.has(system)) {
      const found = leniently(this.residence.engine, () => callbacksOf(system.describe(), context));
      this.callbacks.set(system, found);
    }
    return this.callbacks.get(system)!;
  }

  private shapeOf(description: SystemDescription | undefined): string {
    const { kinds, declarations } = this.residence.engine.store.catalog;
    return `${description?.kind} ${kinds.length} ${declarations}`;
  }

  private plan(description: SystemDescription | undefined, system: Scheduled): Plan {
    if (!description) throw new Unfit(OPAQUE);
    if (description.kind === 'host') throw new Unfit(description.reason);
    if (description.kind === 'rule' && !description.turns.simultaneous)
      throw new Unfit(
        "its agents or sites act one after another. Give it the order 'simultaneous', if that suits the model.",
      );
    return this.planner(description, system);
  }

  private onHost(reason: string, description: SystemDescription | undefined, context: Context): OnHost {
    if (description?.kind !== 'rule') return { reason };
    description.turns.enter(context);
    return { reason, ...hostUsesOf(description.turns) };
  }

  private drop(system: Scheduled): void {
    const place = this.known.get(system)?.place;
    if (place && 'plan' in place) place.plan.free();
    this.known.delete(system);
    this.callbacks.delete(system);
  }
}
