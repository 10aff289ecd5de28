// An agent's fields and methods. Whatever is unusual, such as a removed agent, goes through its handle, which then
// gives the same result or error as in the plain rule.
import { type Column, sharedKey } from '../../agents/column.js';
import type { Query } from '../../agents/query.js';
import { isTerm, type Term, Without } from '../../components/component.js';
import { NUMBERS } from '../../components/field-types.js';
import type { Atom, Surroundings } from '../program.js';
import {
  all,
  encode,
  idsOf,
  isAlive,
  kindsOf,
  layoutOf,
  load,
  mayWrite,
  type Storage,
  store,
} from './columns.js';
import { derive, isScalar, type Known, known, literal, type Operand, type Scalar } from './operands.js';
import { getProperty, setProperty, toValue } from './values.js';
import type { Writer } from './writer.js';

const engine = known('engine', (surroundings) => surroundings.engine);
const nobody = known<Query | undefined>('nobody', () => undefined);

/** The key of the column that a name means, after `!` if all members have it; '' if that is not clear. */
function columnKey(name: string, query: Query | undefined, surroundings: Surroundings): string {
  const rivals = surroundings.engine.store.catalog.columnsNamed(name);
  const own = rivals.find((column) => query?.filter.all.some(({ columns }) => columns.includes(column)));
  if (!own) return rivals.length === 1 ? rivals[0].key : '';
  return rivals.length === 1 || rivals.every(({ layout }) => layout.type in NUMBERS) ? `!${own.key}` : '';
}

function fieldOf(w: Writer, agent: Scalar, name: string): (Storage & { certain: boolean }) | undefined {
  const answer = w.ask(agent.among ?? nobody, `field ${name}`, (query, surroundings) =>
    columnKey(name, query, surroundings),
  );
  if (answer === '') return undefined;
  const key = sharedKey(answer.replace(/^!/, ''));
  const column = derive(engine, `column ${key}`, (each): Column => each.store.catalog.columns.get(key)!);
  if (layoutOf(w, column).type === 'data') return undefined;
  return {
    column,
    ours: w.me.type === 'agent',
    certain: key !== answer && agent.present === true && !w.mayDie,
  };
}

/** 0 if the agent lacks the field, 1 if it has it, and from 2 on the number of its guard. */
function accessOf(w: Writer, { column }: Storage, agent: Scalar): Atom {
  const { get } = column;
  const table = known(`access to ${column.path}`, (surroundings) =>
    surroundings.engine.store.catalog.accessTable(get(surroundings)),
  );
  return w.element(w.bind(table), w.element(kindsOf(w), agent));
}

export function readField(w: Writer, agent: Scalar, name: string): Operand {
  if (name === 'id' || name === 'exists' || name === 'slot') {
    const allowed =
      name === 'slot' ? isAlive(w, agent) : agent.present ? literal(true) : w.binary(agent, '>', 0);
    w.when(w.not(allowed), () => {
      w.needMain(true);
      w.runtime('nothing', 'read', agent, literal(name));
    });
    if (name === 'exists') return isAlive(w, { ...agent, present: true });
    return name === 'id' ? w.element(idsOf(w), agent) : w.compute('number', { op: 'copy', a: agent });
  }
  const field = fieldOf(w, agent, name);
  if (!field) return getProperty(w, agent, literal(name));
  const layout = layoutOf(w, field.column);
  let parts: Atom[] = [];
  w.when(
    field.certain ? literal(true) : w.binary(accessOf(w, field, agent), '>', 0),
    () => (parts = load(w, field, agent)),
    () => {
      w.needMain(true);
      const value = w.runtime(parts[0].type, 'readAs', agent, literal(name), w.bind(field.column));
      parts.forEach((part, k) => w.set(part, layout.type === 'vec' ? w.element(value, literal(k)) : value));
    },
  );
  return layout.type === 'vec' ? { kind: 'tuple', items: parts, frozen: true, holders: [] } : parts[0];
}

/** A value for the way to an error, where it needs no identity. */
function loosely(w: Writer, value: Operand): Atom {
  if (isScalar(value)) return value.type === 'agent' ? w.runtime('value', 'handle', value) : value;
  if (value.kind === 'tuple')
    return w.compute('value', {
      op: 'array',
      items: value.items.map((item) => loosely(w, item)),
      frozen: false,
    });
  if (value.kind === 'struct') {
    return w.compute('value', {
      op: 'object',
      entries: Array.from(value.fields, ([name, part]) => [literal(name), loosely(w, part)]),
    });
  }
  if (value.kind === 'sites') return w.runtime('value', 'arrayOf', value.start, value.end);
  return value.kind === 'known' ? w.bind(value) : toValue(w, value);
}

/** Calls a method as the plain rule would, where that is certain to throw. */
export function failAsPlain(w: Writer, owner: Operand, name: string, args: readonly Operand[]): void {
  w.needMain(true);
  w.runtime('nothing', 'fail', loosely(w, owner), literal(name), ...args.map((arg) => loosely(w, arg)));
}

export function writeField(w: Writer, agent: Scalar, name: string, value: Operand): void {
  const field = fieldOf(w, agent, name);
  const stored = field && encode(w, field.column, value);
  if (!field || !stored) return setProperty(w, agent, literal(name), value);
  const guarded = w.ask(engine, `guards ${name}`, ({ store: { catalog } }) =>
    catalog.guards.some((guard) => guard.field === name),
  );
  const access = field.certain && !guarded ? literal(1) : accessOf(w, field, agent);
  const hasField = (): Atom => (access.kind === 'literal' ? literal(true) : w.binary(access, '>', 0));

  function storeGuarded(): void {
    const guards = w.bind(derive(engine, 'guards', (each) => each.store.catalog.guardList));
    const guard = w.element(guards, w.binary(access, '-', 2), 'value');
    store(w, field!, agent, [w.member('number', guard, 'admit', stored!.parts())]);
    if (!w.simultaneous) w.runtime('nothing', 'noteChange', agent);
  }

  w.when(
    all(
      w,
      () => stored.fits,
      hasField,
      () => mayWrite(w, field, agent),
    ),
    () =>
      w.when(guarded ? w.binary(access, '>', 1) : literal(false), storeGuarded, () =>
        store(w, field, agent, stored.parts()),
      ),
    () => {
      // The agent may have a field of that name in another column.
      if (
        w.simultaneous &&
        w.ask(engine, `rivals ${name}`, (each) => each.store.catalog.columnsNamed(name).length > 1)
      ) {
        w.lessons.mark('writes anything');
      }
      w.needMain(true);
      w.runtime('nothing', 'write', agent, literal(name), loosely(w, value));
    },
  );
}

/** A table with 2 for each kind that passes, 1 for one that does not, and 0 for an empty slot. */
export function tableOf(w: Writer, term: Operand | undefined, allowNot: boolean): Atom | undefined {
  if (term?.kind !== 'known') return undefined;
  const fits = w.ask(
    term,
    `term ${allowNot}`,
    (
      value,
      {
        engine: {
          store: { catalog },
        },
      },
    ) => isTerm(value) && (allowNot || !(value instanceof Without)) && catalog.isDeclared(value),
  );
  const { get, path } = term as Known<Term>;
  return fits
    ? w.bind(
        known(`table of ${path}`, (surroundings) =>
          surroundings.engine.store.catalog.termTable(get(surroundings)),
        ),
      )
    : undefined;
}

/** Undefined for a method that has no form on slots. */
export function callAgent(
  w: Writer,
  agent: Scalar,
  name: string,
  args: readonly Operand[],
): Operand | undefined {
  const unless = (test: Atom): void => w.when(w.not(test), () => failAsPlain(w, agent, name, args));
  const table = name === 'has' ? tableOf(w, args[0], false) : undefined;
  if (table) {
    unless(isAlive(w, agent));
    return w.binary(w.element(table, w.element(kindsOf(w), agent)), '===', 2);
  }
  const home = derive(engine, 'store', (each) => each.store);
  if (name === 'remove' && w.simultaneous) {
    unless(
      agent.self ? literal(true) : w.me.type === 'agent' ? w.binary(agent, '===', w.me) : literal(false),
    );
    w.emit({
      do: 'deposit',
      sink: w.bind(derive(home, 'reaper', ({ reaper }) => reaper)),
      place: agent,
      amount: literal(0),
    });
    return literal(undefined);
  }
  if (w.simultaneous || !(name === 'remove' || (name === 'clone' && args.length === 0))) return undefined;
  // Hooks and the observers of a bitECS world run now.
  w.loseControl();
  unless(isAlive(w, agent));
  if (name === 'remove') return w.member('nothing', w.bind(home), 'removeAt', [agent]);
  return {
    ...w.member('agent', w.bind(derive(home, 'births', ({ births }) => births)), 'cloneAt', [agent]),
    present: true,
    among: agent.among,
  };
}
