// spawn(), clone() and divide().
import { Agents, type Column, type Kind } from '@morula/ecs-core/internal';
import { formatOf } from '../../state/residence.js';
import { inheritanceOf, type Row } from '../kernels/lives.js';
import { guarded } from '../shader/axes.js';
import { rangeOf } from '../shader/columns.js';
import { asInt } from '../shader/scalars.js';
import { storedNumber } from './columns.js';
import { order } from './comparisons.js';
import { placeAmong } from './data.js';
import { numberOf, scalarOf, settled } from './primitives.js';
import { constant } from './uniforms.js';
import { tuple, type Value } from './values.js';
import { compoundOf } from './variables.js';
import type { Writer } from './writer.js';

/** The kinds that a newborn may be of, and WGSL for the one that it is. */
interface Family {
  readonly kinds: readonly Kind[];
  readonly kind: string;
  readonly hasParent: boolean;
}

function partsOf(w: Writer, value: Value | undefined, isArray: boolean): ReadonlyMap<string, Value> {
  const compound = compoundOf(w, value ?? constant({}));
  if (compound?.isArray !== isArray || compound.missing)
    w.refuse('a birth whose values are not written out', 'Give it an object of fields for each newborn.');
  return compound.parts;
}

/** The stored parts of a value, which is checked as a handle checks it. */
function encode(w: Writer, column: Column, value: Value, kind: string): string[] {
  const { layout, name } = column;
  const demand = (test: string): void =>
    w.require(test, `Field '${name}' of a newborn cannot hold the value that it is given.`);
  if (layout.type === 'vec') {
    const parts = [...partsOf(w, value, true).values()];
    demand(String(parts.length === layout.length));
    return Array.from({ length: layout.length }, (_, k) => storedNumber(w, column, parts[k] ?? constant(0)));
  }
  if (layout.type === 'ref') {
    const slot =
      value.kind === 'handle' ? asInt(value.slot) : settled(w, value, 'a reference') === null ? '0' : '-1';
    demand(`${slot} >= 0`);
    return [w.s.id(slot), slot];
  }
  if (layout.type === 'enum') {
    const place = w.keep(placeAmong(w, layout.labels, value));
    demand(`${place} >= 0`);
    return [place];
  }
  const scalar = scalarOf(w, value);
  demand(
    scalar.type === 'label' || (scalar.type === 'bool') !== (layout.type === 'bool')
      ? 'false'
      : scalar.missing
        ? `${scalar.missing} == 0`
        : 'true',
  );
  const number = numberOf(w, scalar);
  if (formatOf(column) === 'real')
    return [w.keep(guarded(w.s, 'admit', column, kind, storedNumber(w, column, number)))];
  const [min, max] = rangeOf(column).map((end) => numberOf(w, constant(end)));
  demand(
    `${order(number, '>=', min)} && ${order(number, '<=', max)}${number.type === 'real' ? ` && is_whole(${number.code})` : ''}`,
  );
  return [storedNumber(w, column, number)];
}

function accept(w: Writer, { kinds, kind }: Family, values: Value | undefined): Row {
  return new Map(
    Array.from(partsOf(w, values, false), ([name, value]) => {
      const holders = kinds.filter(({ byName }) => byName.has(name));
      const [column, rival] = new Set(holders.map((holder) => holder.member(name).column));
      if (!column || rival)
        w.refuse(`a field '${name}' that newborns lack, or have in several types`, 'Give it one type.');
      if (holders.length < kinds.length)
        w.require(
          holders.map(({ index }) => `${kind} == ${index}`).join(' || '),
          `A newborn has no field '${name}'.`,
        );
      return [column, encode(w, column, value, kind)];
    }),
  );
}

function draft(w: Writer, family: Family, values: Value | undefined): Row {
  const given = accept(w, family, values);
  return new Map(
    Array.from(inheritanceOf(family.kinds, family.hasParent), ([column, start]) => [
      column,
      given.get(column) ??
        (start === 'inherited'
          ? Array.from({ length: column.width }, (_, part) =>
              w.shadowOf(column).at(`${column.width} * me + ${part}`),
            )
          : start.map((number) => w.s[formatOf(column)](number))),
    ]),
  );
}

function divide(
  w: Writer,
  family: Family,
  [daughters = tuple([constant({}), constant({})]), options]: readonly Value[],
): void {
  const each = [...partsOf(w, daughters, true).values()];
  const settings = new Map(partsOf(w, options, false));
  const keepsId = Boolean(settled(w, settings.get('keepId'), 'the option keepId') ?? true);
  settings.delete('keepId');
  if (each.length === 0 || settings.size > 0)
    w.refuse('a division without daughters, or with an unknown option', 'Check its arguments.');
  const own = keepsId ? accept(w, family, each.shift()) : [];
  w.line(
    w.lives.event(
      w.s,
      { of: 'division', keepsId },
      each.map((values) => draft(w, family, values)),
    ),
  );
  for (const [column, parts] of own)
    parts.forEach((part, k) => w.write(column, `${column.width} * me + ${k}`, part));
}

/** A call that the compiler has left as it is. Of those, a GPU knows only births. */
export function callWithHandles(
  w: Writer,
  callee: Value,
  self: Value | undefined,
  args: readonly Value[],
): Value {
  const { s, query } = w;
  const set = self?.kind === 'uniform' ? settled(w, self, 'a set') : undefined;
  const isSpawn =
    set instanceof Agents && settled(w, callee, 'a method') === Reflect.get(Agents.prototype, 'spawn');
  const method = isSpawn ? 'spawn' : callee.kind === 'method' ? callee.name : undefined;
  if (method !== 'spawn' && method !== 'clone' && method !== 'divide')
    w.refuse(
      'a call that only the CPU can make',
      'A GPU has spawn() of a set, clone(), divide() and remove(), and moves in continuous space.',
    );
  w.postFor('a birth');
  if (w.loops > 0) w.refuse('a birth inside a loop', 'Decide in the loop, and act after it.');
  if (isSpawn) {
    const kind = set['query'].newbornKind();
    const family = { kinds: [kind], kind: s.int(kind.index), hasParent: false };
    w.line(w.lives.event(s, { of: 'spawn', kind }, [draft(w, family, args[0])]));
  } else {
    if (self?.kind !== 'handle' || self.slot.code !== w.me.code)
      w.refuse(`${method}() of another agent`, 'Let each agent do that itself.');
    const family = { kinds: query!.currentKinds(), kind: s.kind('me'), hasParent: true };
    if (method === 'divide') divide(w, family, args);
    else w.line(w.lives.event(s, { of: 'clone' }, [draft(w, family, args[0])]));
  }
  return { kind: 'unborn' };
}
