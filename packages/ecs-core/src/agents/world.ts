import {
  $internal,
  addComponent,
  addEntity,
  createWorld,
  type InternalWorld,
  observe,
  onAdd,
  onRemove,
  removeComponent,
  removeEntity,
  removeQuery,
  type World,
} from 'bitecs';
import type { Component } from '../components/component.js';
import { InputError } from '../errors/errors.js';
import type { Declared, Kind } from './kind.js';
import type { SlotSource } from './slots.js';
import type { Store } from './store.js';

const indexOf = (world?: World): InternalWorld[typeof $internal]['entityIndex'] | undefined =>
  (world as Partial<InternalWorld> | undefined)?.[$internal]?.entityIndex;

/**
 * Keeps a store and a bitECS world in step, in both directions. The world hands out the slots, and each agent
 * carries `tag` there, which tells it from the world's other entities.
 */
export class WorldLink implements SlotSource {
  readonly world: World;
  /** Resetting a world gives it another. */
  private readonly index: object;
  private readonly cleanUps: (() => void)[] = [];
  /** Slots whose entity the world's owner removed, and which it may have handed out again. */
  private readonly forfeited = new Set<number>();
  /** Forfeited slots that came back to us while they must not be reused. */
  private readonly parked = new Set<number>();

  constructor(
    private readonly store: Store,
    private readonly tag: object,
    given?: World,
  ) {
    const index = indexOf(given);
    if (given !== undefined && !index)
      throw new InputError('The option world must come from createWorld() of bitECS 0.4.');
    if (index?.versioning) {
      throw new InputError(
        'A world with versioned entity ids cannot index columns. Create it without versioning.',
      );
    }
    this.world = given ?? createWorld();
    this.index = indexOf(this.world)!;
    const { slots, catalog } = store;
    // A world of our own gets an entity for each slot so far, and loses again those that are free.
    for (let slot = 1; slot < slots.end; slot++) addEntity(this.world);
    const waiting = new Set(slots.waiting);
    for (let slot = 1; slot < slots.end; slot++) {
      if (slots.kinds.view[slot] !== 0) this.mirror(slot, catalog.kinds[0], store.kindAt(slot));
      else if (!waiting.has(slot)) removeEntity(this.world, slot);
    }
    slots.source = this;
    store.mirror = (slot, from, to) => this.mirror(slot, from, to);
    // bitECS tells its queries of a removed entity in their order, so this one must come first.
    this.watch([tag], onRemove, (slot) => {
      store.checkActor(store.handle(slot), 'remove');
      this.forfeited.add(slot);
      store.removeAt(slot);
    });
    this.cleanUps.push(
      observe(this.world, onAdd(tag), (slot: number) => {
        if (slots.kinds.view[slot] > 0) return;
        removeComponent(this.world, slot, tag);
        throw new InputError(
          `The simulation's tag cannot make entity ${slot} an agent. Spawn one with sim.agents(…).spawn(): its slot is its entity.`,
        );
      }),
    );
    for (const declared of catalog.declared.values()) this.follow(declared);
    catalog.onDeclare = (declared) => {
      if (this.lost) return;
      for (let slot = 1; slot < slots.end; slot++)
        if (store.kindAt(slot).has(declared)) this.attach(slot, declared.component);
      this.follow(declared);
    };
  }

  take(): number {
    if (this.lost) {
      throw new InputError(
        'The bitECS world of this simulation has been reset or deleted. Dispose of the simulation, and make a new one.',
      );
    }
    for (;;) {
      const slot = addEntity(this.world);
      if (!this.forfeited.has(slot)) return slot;
      this.parked.add(slot);
    }
  }

  give(slot: number): void {
    if (this.lost) return;
    if (!this.forfeited.delete(slot) || this.parked.delete(slot)) removeEntity(this.world, slot);
  }

  /** Stops listening to the world. */
  close(): void {
    if (!this.lost) for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  /** Whether the world's owner has reset or deleted it, so that our slots are no longer our entities. */
  private get lost(): boolean {
    return indexOf(this.world) !== this.index;
  }

  private attach(slot: number, component: object): void {
    // Wrapped, or bitECS would take a field named `data` for its own.
    addComponent(this.world, slot, { component });
  }

  private mirror(slot: number, from: Kind, to: Kind): void {
    const { world, store, tag } = this;
    if (this.forfeited.has(slot) || this.lost) return;
    const old = from.components.filter((declared) => !to.has(declared));
    removeComponent(world, slot, ...old.map(({ component }) => component), ...(to.index === 0 ? [tag] : []));
    if (to.index === 0) return;
    this.attach(slot, tag);
    // An observer may remove the agent on the way.
    for (const declared of to.components)
      if (store.kindAt(slot).has(declared)) this.attach(slot, declared.component);
  }

  /** Our own changes reach the world after the store, so what the store does not show yet is the owner's doing. */
  private follow(declared: Declared): void {
    const { store, tag } = this;
    const component: Component = declared.component;
    this.watch([tag, component], onAdd, (slot) => {
      if (!store.kindAt(slot).has(declared)) store.add(store.handle(slot), component);
    });
    this.watch([tag, component], onRemove, (slot) => {
      if (store.kindAt(slot).has(declared)) store.drop(store.handle(slot), component);
    });
  }

  private watch(terms: object[], hook: typeof onAdd, react: (slot: number) => void): void {
    const stop = observe(this.world, hook(...terms), (slot: number) => {
      if (this.store.slots.kinds.view[slot] > 0) react(slot);
    });
    this.cleanUps.push(stop, () => removeQuery(this.world, terms));
  }
}
