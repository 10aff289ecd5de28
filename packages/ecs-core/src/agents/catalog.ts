import {
  type Component,
  type Definition,
  definitionOf,
  type Term,
  Without,
} from '../components/component.js';
import { InputError, LimitError } from '../errors/errors.js';
import { digestOf } from '../state/digest.js';
import { Column } from './column.js';
import { type Declared, type Guard, Kind, type Tracker } from './kind.js';
import type { Store } from './store.js';

const MAX_KINDS = 65535;
const NO_COLUMNS: readonly Column[] = [];

/** Which components an agent must have, and which it must lack. */
export class Filter {
  constructor(
    readonly all: readonly Declared[],
    readonly none: readonly Declared[],
  ) {}

  get name(): string {
    const names = this.all.map(({ definition }) => definition.name);
    return [...names, ...this.none.map(({ definition }) => `not(${definition.name})`)].join(', ');
  }

  matches(components: readonly Declared[]): boolean {
    return this.all.every((c) => components.includes(c)) && !this.none.some((c) => components.includes(c));
  }
}

const inOrder = (components: Declared[]): Declared[] =>
  components.length < 2
    ? components
    : [...new Set(components)].toSorted((a, b) => (a.definition.name < b.definition.name ? -1 : 1));

/** The components that a simulation has met, their columns, and the kinds of agent made from them. */
export class Catalog {
  /** Index 0 stands for an empty slot. */
  readonly kinds: Kind[] = [];
  readonly columns = new Map<string, Column>();
  readonly declared = new Map<string, Declared>();
  /** Told of each component that is new, or has come under another object. */
  onDeclare: ((declared: Declared) => void) | undefined = undefined;
  /** Rises with each component that is met. */
  declarations = 0;
  private recent: Declared | undefined = undefined;
  private readonly known = new Map<Component, Declared>();
  private readonly kindsByName = new Map<string, Kind>();
  private readonly requirements: { filter: Filter; component: Declared }[] = [];
  /** The guards in the order of `guards`. */
  readonly guardList: Guard[] = [];
  private readonly byName = new Map<string, Column[]>();
  /** Tables with a byte for each kind, and how to work a byte out. */
  private readonly tables = new Map<unknown, { bytes: Uint8Array; byteOf: (kind: Kind) => number }>();
  readonly guards: { filter: Filter; field: string; guard: Guard; owner: string }[] = [];
  private readonly trackers: { filter: Filter; tracker: Tracker }[] = [];

  constructor(private readonly store: Store) {
    this.kinds.push(new Kind(0, [], store));
  }

  declare(component: Component): Declared {
    const { recent } = this;
    return recent !== undefined && recent.component === component
      ? recent
      : (this.recent = this.find(component));
  }

  private find(component: Component): Declared {
    let declared = this.known.get(component);
    if (declared) return declared;
    const definition = definitionOf(component);
    declared = this.declared.get(definition.name);
    this.checkSame(declared?.definition, component);
    if (!declared) {
      const columns = definition.fields.map(({ name, layout }) => {
        const key = `${name} ${JSON.stringify(layout)}`;
        const column =
          this.columns.get(key) ?? new Column(name, layout, this.store.memory, this.store.slots.capacity);
        if (!this.columns.has(key)) this.byName.set(name, [...this.columnsNamed(name), column]);
        this.columns.set(column.key, column);
        return column;
      });
      declared = { component, definition, columns };
      this.declared.set(definition.name, declared);
    }
    declared.component = component;
    this.known.set(component, declared);
    this.declarations++;
    this.onDeclare?.(declared);
    return declared;
  }

  /** Components of one name count as one, so they must be declared alike. */
  checkSame(known: Definition | undefined, component: Component): void {
    const definition = definitionOf(component);
    if (!known || known === definition || digestOf(known) === digestOf(definition)) return;
    throw new InputError(`Two different components are named '${definition.name}'. Rename one.`);
  }

  filter(terms: readonly Term[]): Filter {
    const all: Declared[] = [];
    const none: Declared[] = [];
    for (const term of terms) if (!(term instanceof Without)) all.push(this.declare(term));
    for (const term of terms) if (term instanceof Without) none.push(this.declare(term.excluded));
    const both = all.find((component) => none.includes(component));
    if (both) throw new InputError(`No agent can both have and lack ${both.definition.name}. Leave one out.`);
    return new Filter(inOrder(all), inOrder(none));
  }

  /** From now on, every agent that passes the filter has the component too. */
  require(filter: Filter, component: Component): void {
    this.requirements.push({ filter, component: this.declare(component) });
  }

  guard(filter: Filter, field: string, owner: string, guard: Guard): void {
    if (this.guards.length === 250)
      throw new LimitError('A simulation can guard at most 250 fields. Use fewer spaces.');
    this.guards.push({ filter, field, guard, owner });
    this.guardList.push(guard);
  }

  columnsNamed(name: string): readonly Column[] {
    return this.byName.get(name) ?? NO_COLUMNS;
  }

  isDeclared(term: Term): boolean {
    return this.known.has(term instanceof Without ? term.excluded : term);
  }

  /** For each kind: 0 if it lacks the column, 1 if it has it, and from 2 on the number of its guard. */
  accessTable(column: Column): Uint8Array {
    return (
      this.tables.get(column)?.bytes ??
      this.addTable(column, (kind) => {
        const member = kind.byName.get(column.name);
        return member?.column !== column ? 0 : member.guard ? 2 + this.guardList.indexOf(member.guard) : 1;
      })
    );
  }

  /** For each kind: 2 if it passes, 1 if it does not, and 0 for an empty slot. */
  termTable(term: Term | Filter): Uint8Array {
    const known = this.tables.get(term);
    if (known) return known.bytes;
    const filter = term instanceof Filter ? term : this.filter([term]);
    return this.addTable(term, ({ components }) => (filter.matches(components) ? 2 : 1));
  }

  private addTable(key: unknown, byteOf: (kind: Kind) => number): Uint8Array {
    const bytes = new Uint8Array(Math.max(64, 2 * this.kinds.length));
    for (const kind of this.kinds.slice(1)) bytes[kind.index] = byteOf(kind);
    this.tables.set(key, { bytes, byteOf });
    return bytes;
  }

  track(filter: Filter, tracker: Tracker): void {
    this.trackers.push({ filter, tracker });
  }

  /** A component's raw columns by name, always current. Each read counts as an edit, since one may follow. */
  rawColumns(component: Component): object {
    const declared = this.declare(component);
    const getters = declared.columns.map((column) => {
      function get(): unknown {
        column.block?.expose();
        return column.cells;
      }
      return [column.name, { get, enumerable: true }];
    });
    return (declared.raw ??= Object.defineProperties({}, Object.fromEntries(getters)));
  }

  /** The kind with these components, and those that they require. */
  kindOf(given: Iterable<Declared>): Kind {
    const all = [...given];
    for (;;) {
      const unmet = this.requirements.find(
        ({ filter, component }) => !all.includes(component) && filter.matches(all),
      );
      if (!unmet) break;
      all.push(unmet.component);
    }
    const components = inOrder(all);
    const name = components.map(({ definition }) => definition.name).join(' ');
    const kind = this.kindsByName.get(name) ?? this.createKind(components);
    this.kindsByName.set(name, kind);
    return kind;
  }

  /** The kind that an agent becomes on gaining a component that it lacks, or losing one that it has. */
  toggle(kind: Kind, component: Declared): Kind {
    let next = kind.toggled.get(component);
    if (next) return next;
    const others = kind.components.filter((other) => other !== component);
    next = this.kindOf(kind.has(component) ? others : [...others, component]);
    if (next === kind) {
      throw new InputError(
        `${component.definition.name} cannot be dropped: a space or system of this model needs it on such agents.`,
      );
    }
    kind.toggled.set(component, next);
    return next;
  }

  bind(): void {
    for (const kind of this.kinds) kind.bind();
  }

  private createKind(components: readonly Declared[]): Kind {
    if (this.kinds.length > MAX_KINDS) {
      throw new LimitError(
        `A simulation can have at most ${MAX_KINDS} different combinations of components.`,
      );
    }
    const kind = new Kind(this.kinds.length, components, this.store);
    for (const { filter, field, guard, owner } of this.guards) {
      if (!filter.matches(components)) continue;
      const member = kind.member(field);
      if (member.guard) {
        throw new InputError(
          `Agents with ${kind.name} would have their '${field}' in two of: ${owner}. Use one.`,
        );
      }
      member.guard = guard;
    }
    for (const { filter, tracker } of this.trackers)
      if (filter.matches(components)) kind.trackers.push(tracker);
    kind.bind();
    kind.lock(this.store.lockedBy !== undefined);
    this.kinds.push(kind);
    for (const [key, { bytes, byteOf }] of this.tables) {
      if (kind.index < bytes.length) bytes[kind.index] = byteOf(kind);
      else this.addTable(key, byteOf);
    }
    this.store.binder?.bind();
    return kind;
  }
}
