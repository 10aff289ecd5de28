import { type Agent, type AgentCollection, type Component, type Field, InputError } from '@morula/ecs-core';
import { Agents, type Engine, type Kind, type Layout, NUMBERS, show } from '@morula/ecs-core/internal';

export function gather(cells: ArrayLike<number>, indices: Int32Array, width = 1, part = 0): Float64Array {
  const values = new Float64Array(indices.length);
  for (let k = 0; k < indices.length; k++) values[k] = cells[indices[k] * width + part];
  return values;
}

export function holdsNumbers({ layout }: { readonly layout: Layout }): boolean {
  return layout.type in NUMBERS;
}

/** Whether it is one number, a label or a flag. */
export function isCountable(field: Field): boolean {
  return holdsNumbers(field) || ['enum', 'bool'].includes(field.layout.type);
}

export function fieldsOf({ members }: Kind): Field[] {
  return members.map(({ owner, column }) => Reflect.get(owner.component, column.name) as Field);
}

/** Some agents at one moment, read from their columns. All that it gives are new arrays, in one order. */
export class Crowd {
  private present: Kind[] | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly slots: Int32Array,
  ) {}

  static of<C extends Component>(agents: AgentCollection<C>): Crowd {
    const slots = agents instanceof Agents ? agents.slots() : Int32Array.from(agents, ({ slot }) => slot);
    return new Crowd(agents['engine'], slots);
  }

  get size(): number {
    return this.slots.length;
  }

  ids(): Float64Array {
    return gather(this.engine.store.slots.ids.view, this.slots);
  }

  /** The types of agent that are among them. */
  kinds(): readonly Kind[] {
    if (this.present) return this.present;
    const { slots } = this;
    const { store } = this.engine;
    const indices = store.slots.kinds.view;
    const seen = new Uint8Array(store.catalog.kinds.length);
    for (let k = 0; k < slots.length; k++) seen[indices[slots[k]]] = 1;
    return (this.present = store.catalog.kinds.filter(({ index }) => seen[index]));
  }

  kindIndices(): Float64Array {
    return gather(this.engine.store.slots.kinds.view, this.slots);
  }

  /** The id of the first of a type. */
  firstOf({ index }: Kind): number {
    return this.ids()[this.kindIndices().indexOf(index)];
  }

  /** Those that have a component. */
  having(component: Component): Crowd {
    const { catalog, slots } = this.engine.store;
    const declared = catalog.declare(component);
    if (this.kinds().every((kind) => kind.has(declared))) return this;
    const passes = catalog.kinds.map((kind) => kind.has(declared));
    const kinds = slots.kinds.view;
    const kept = new Int32Array(this.size);
    let count = 0;
    for (const slot of this.slots) if (passes[kinds[slot]]) kept[count++] = slot;
    return new Crowd(this.engine, kept.subarray(0, count));
  }

  /**
   * A field as it is stored: a label is its index, and true is 1.
   * @param part of a vector
   */
  values(field: Field, part = 0): Float64Array {
    const owner = this.engine.store.catalog.declare(field.owner);
    const odd = this.kinds().find((kind) => !kind.has(owner));
    if (odd) {
      throw new InputError(
        `Agents with ${odd.name} have no '${field.name}' of ${owner.definition.name}. Give them that component, or portray them with a function.`,
      );
    }
    const { block, width } = this.engine.columnOf(field);
    return gather(block!.view, this.slots, width, part);
  }

  /** The same for a field of numbers that all have, of whatever component. */
  valuesNamed(name: string): Float64Array {
    const { slots } = this;
    const kinds = this.engine.store.slots.kinds.view;
    const cells: ArrayLike<number>[] = [];
    for (const kind of this.kinds()) cells[kind.index] = kind.member(name).column.block!.view;
    const values = new Float64Array(slots.length);
    for (let k = 0; k < slots.length; k++) values[k] = cells[kinds[slots[k]]][slots[k]];
    return values;
  }

  map<C extends Component, T>(read: (agent: Agent<C>) => T): T[] {
    const { slots } = this;
    const { store } = this.engine;
    const results: T[] = [];
    results.length = slots.length;
    for (let k = 0; k < slots.length; k++) results[k] = read(store.handle(slots[k]) as never);
    return results;
  }

  /** @param option the name under which the function was given */
  sizes<C extends Component>(option: string, read: (agent: Agent<C>) => number): Float64Array {
    const sizes = this.map(read);
    const odd = sizes.findIndex((size) => typeof size !== 'number' || size < 0);
    if (odd < 0) return new Float64Array(sizes);
    throw new InputError(
      `A function for a ${option} must give a number of at least 0, but gave ${show(sizes[odd])} for agent ${this.ids()[odd]}.`,
    );
  }
}
