// `object.name` and `object[key]`.
import { Handle } from '../../agents/handle.js';
import { declarationsOf } from '../../model/live-params.js';
import { steadyGetters } from '../forms.js';
import type { Surroundings } from '../program.js';
import { readField, writeField } from './agents.js';
import { itemAt, lengthOf, randomOf } from './lists.js';
import {
  derive,
  isAgent,
  isScalar,
  type Known,
  known,
  literal,
  type Operand,
  partOf,
  propertyOf,
} from './operands.js';
import { isOutputs, readOutput, writeOutput } from './outputs.js';
import { adopt, getProperty, INPUTS, setProperty } from './values.js';
import { VOLATILE, type Writer } from './writer.js';

/** When a property is sure to keep its value during a run: always, under some conditions, or never. */
interface Steadiness {
  readonly whenLocked: boolean;
  readonly whenQuiet: boolean;
  readonly always: boolean;
}

const ALWAYS = { always: true, whenLocked: true, whenQuiet: true };
const UNLESS_ASSIGNED = { always: false, whenLocked: true, whenQuiet: true };
const WHEN_QUIET = { always: false, whenLocked: false, whenQuiet: true };
const WHEN_LOCKED = { always: false, whenLocked: true, whenQuiet: false };

const SPANS = known('spans', ({ spans }) => spans?.view);

export function describe(object: object | null, name: string): PropertyDescriptor | undefined {
  return object === null
    ? undefined
    : (Object.getOwnPropertyDescriptor(object, name) ?? describe(Object.getPrototypeOf(object), name));
}

function steadinessOf(object: object, name: string, { engine }: Surroundings): Steadiness | undefined {
  if (object instanceof Handle) {
    const { store, kind } = object.$view;
    const column = store === engine.store && object.$id === 0 ? kind?.byName.get(name)?.column : undefined;
    return column?.block && column.width === 1 ? UNLESS_ASSIGNED : undefined;
  }
  const params = declarationsOf(object);
  if (params) return Object.hasOwn(params, name) ? (params[name].live ? UNLESS_ASSIGNED : ALWAYS) : undefined;
  const property = describe(object, name);
  // oxlint-disable-next-line typescript/unbound-method
  if (property?.get) return steadyGetters.has(property.get) ? WHEN_LOCKED : undefined;
  if (property && !property.writable && !property.configurable) return ALWAYS;
  // The engine changes the fields of its own objects as a rule runs.
  return property && Object.getPrototypeOf(object) === Object.prototype ? WHEN_QUIET : undefined;
}

/** A property of a value from outside, if it can be fetched before the run. */
export function steadyMember(w: Writer, object: Known, name: string): Operand | undefined {
  const member = propertyOf(object as Known<Record<string, unknown>>, JSON.stringify(name), name);
  if (object.path === INPUTS) {
    if (!w.ask(object, `has ${name}`, (inputs) => Object.hasOwn(inputs as object, name))) {
      const { get } = object;
      // It throws, with the nearest name, if the rule ever comes here.
      w.needMain(true);
      return getProperty(w, w.bind(known('inputs as they are', get)), literal(name));
    }
    if (name === 'random') randomOf(w);
    if (name === 'dt' && w.ask(SPANS, 'given', (spans) => spans !== undefined))
      return w.element(w.bind(SPANS), w.me);
    return adopt(w, member);
  }
  const steadiness = w.ask(object, `${VOLATILE}steadiness of ${name}`, (value, surroundings) =>
    steadinessOf(value as object, name, surroundings),
  );
  const steady =
    steadiness?.always || (steadiness?.whenLocked && w.simultaneous) || (steadiness?.whenQuiet && !w.unruly);
  if (!steady) return undefined;
  const value = adopt(w, steadiness?.always ? member : { ...member, path: member.path + VOLATILE });
  if (!w.ask(object, 'state', (each) => each instanceof Handle)) return value;
  const column = derive(
    object,
    `column ${name}`,
    (state) => (state as Handle).$view.kind!.member(name).column,
  );
  return w.from(column, 'value', value);
}

/** The name that a key stands for, if it is written out. */
export function nameOf(key: Operand): string | undefined {
  return key.kind === 'literal' && (key.type === 'string' || key.type === 'number')
    ? String(key.value)
    : undefined;
}

/** An agent's field can also be named by an input. */
function memberName(w: Writer, object: Operand, key: Operand): string | undefined {
  if (!(isAgent(object) || isOutputs(object)) || key.kind !== 'bound' || key.type !== 'string')
    return nameOf(key);
  return w.ask(known(`binding ${key.index}`, w.bindings[key.index]), `${VOLATILE}text`, String);
}

export function readMember(w: Writer, object: Operand, key: Operand): Operand {
  const name = memberName(w, object, key);
  if (isOutputs(object)) return readOutput(w, object, name);
  let found: Operand | undefined;
  if (object.kind === 'sites' && isScalar(key) && key.type === 'number') {
    const place = w.binary(object.start, '+', key);
    const inside = w.binary(
      w.binary(key, '===', w.binary(key, '>>>', 0)),
      '&&',
      w.binary(place, '<', object.end),
    );
    found = w.compute('data', { op: 'copy', a: literal(undefined) });
    w.when(inside, () => w.set(found as never, itemAt(w, object, place)));
  } else if (name === undefined) found = undefined;
  else if (isAgent(object)) found = readField(w, object, name);
  else if (object.kind === 'known') found = steadyMember(w, object, name);
  else if (object.kind === 'agents' || object.kind === 'sites') {
    found = name === (object.kind === 'agents' ? 'size' : 'length') ? lengthOf(w, object) : undefined;
  } else if (object.kind === 'tuple' || object.kind === 'struct') {
    const part =
      object.kind === 'struct' ? object.fields.get(name) : object.items.find((_, k) => String(k) === name);
    found = part
      ? partOf(object, part)
      : object.kind === 'tuple' && name === 'length'
        ? literal(object.items.length)
        : undefined;
  }
  return found ?? getProperty(w, object, key);
}

export function writeMember(w: Writer, object: Operand, key: Operand, value: Operand): void {
  const name = memberName(w, object, key);
  if (isOutputs(object)) writeOutput(w, object, name, value);
  else if (isAgent(object) && name !== undefined) writeField(w, object, name, value);
  else setProperty(w, object, key, value);
}
