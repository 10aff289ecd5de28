// A snapshot from a file may hold anything. These checks keep nonsense from being loaded as numbers.
import { inOrderOfId, type SavedAgents, type SavedKind } from '../agents/saving.js';
import { component, type Definition } from '../components/component.js';
import { checkFits, enumOf, FieldType, type Layout, NUMBERS, vec } from '../components/field-types.js';
import { InputError } from '../errors/errors.js';
import { isNumberArray } from '../state/plain-data.js';
import type { Snapshot } from './snapshot.js';

export const damaged = (what: string, cause?: unknown): InputError =>
  new InputError(`The saved state is damaged, or of another model: see its ${what}.`, { cause });

function demand(what: string, holds: boolean): void {
  if (!holds) throw damaged(what);
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** The path to the first place where two pieces of plain data differ, if there is one. */
function firstDifference(a: unknown, b: unknown): string[] | undefined {
  if (!isObject(a) || !isObject(b)) return Object.is(a, b) ? undefined : [];
  if (Object.prototype.toString.call(a) !== Object.prototype.toString.call(b)) return [];
  if (isNumberArray(a) && isNumberArray(b)) {
    if (a.length !== b.length) return [];
    for (let k = 0; k < a.length; k++) if (!Object.is(a[k], b[k])) return [];
    return undefined;
  }
  if (Array.isArray(a) && a.length !== b.length) return [];
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    const path = firstDifference(a[key], b[key]);
    if (path) return [key, ...path];
  }
  return undefined;
}

function layoutOf(saved: Layout): Layout {
  if (saved.type === 'vec') return vec(saved.length).layout;
  if (saved.type === 'enum') return enumOf(...(saved.labels as [string])).layout;
  demand('types of field', [...Object.keys(NUMBERS), 'bool', 'ref', 'data'].includes(saved.type));
  return { type: saved.type };
}

/** Accessors and rules are generated from a definition, so it must be one that `component` would make. */
export function checkDefinition({ name, inherited, fields }: Definition): void {
  const types = fields.map((field) => {
    const layout = layoutOf(field.layout);
    demand('types of field', typeof field.name === 'string' && !firstDifference(layout, field.layout));
    checkFits(field.name, layout, field.initial);
    return [field.name, new FieldType(layout, field.initial)] as const;
  });
  demand('components', typeof inherited === 'boolean' && new Map(types).size === types.length);
  component(name, Object.fromEntries(types));
}

/** Wrong lengths and types of array show when it is loaded. */
function checkValues(components: readonly Definition[], fields: SavedKind['fields']): void {
  components.forEach(checkDefinition);
  for (const { name, layout } of components.flatMap((each) => each.fields)) {
    if (layout.type !== 'enum' && layout.type !== 'bool') continue;
    const choices = layout.type === 'enum' ? layout.labels.length : 2;
    demand(
      `field '${name}'`,
      (fields[name] as Uint8Array).every((value) => value < choices),
    );
  }
}

function checkAgents({ nextId, kinds, states, stateComponents }: SavedAgents): void {
  for (const { components, fields, ids } of kinds) {
    demand('ids', ids instanceof Float64Array && ids.every(isCount));
    checkValues(components, fields);
  }
  for (const each of stateComponents) checkValues([each], states[each.name]);
  let last = 0;
  for (const [kind, row] of inOrderOfId(kinds)) {
    demand('ids', kinds[kind].ids[row] > last);
    last = kinds[kind].ids[row];
  }
  demand('ids', isCount(nextId) && nextId > last);
}

/** What would load without complaint, and be saved again as it is. */
export function checkContents({ clock, schedule, agents }: Snapshot): void {
  const { origin, steps, dt, startTime, startStep, lastEvent = origin } = clock;
  demand('clock', [origin, dt, startTime, lastEvent].every(Number.isFinite) && dt >= 0);
  demand('clock', isCount(steps) && isCount(startStep) && startStep <= steps);
  demand(
    'schedule',
    Object.values(schedule.systems).every(({ runs, owed }) => isCount(runs) && Number.isFinite(owed)),
  );
  checkAgents(agents);
}

/** Compares the state that loading has given with the snapshot. An array of the wrong length or type, or an id of no agent, shows here. */
export function checkLoaded(loaded: Snapshot, snapshot: Snapshot): void {
  const path = firstDifference(loaded, snapshot);
  if (path) throw damaged(path.join(' > '));
  for (const { stream } of [loaded, ...Object.values(loaded.schedule.systems)])
    demand(
      'random streams',
      Object.values(stream).every((part) => typeof part === 'number' || isNumberArray(part)),
    );
}
