import type { Agent } from '../agents/agent.js';
import { type Component, Field } from '../components/component.js';
import { checkChoice, checkFunction, checkName, checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { sumOf } from '../math/sum.js';
import type { AgentCollection } from '../sets/collection.js';
import type { Engine } from '../simulation/engine.js';
import { changedBetween, nameOf, type Quantity, read, type Reading } from './quantities.js';

/** What is wrong, as a sentence without its first capital, and the ids of the agents at fault. */
export interface Breach {
  readonly problem: string;
  readonly agents?: readonly number[];
}

export interface InvariantOptions {
  /** The default is made from that of its field. */
  readonly name?: string;
  /** With `'step'` it may be broken between the systems of a tick. The default is `'system'`. */
  readonly after?: 'system' | 'step';
}

/** Something that holds throughout a run. Declare it with `sim.assert`. */
export interface Invariant {
  readonly kind: 'invariant';
  readonly name: string;
  readonly after: 'system' | 'step';
  /** For generators, which then keep to them. */
  readonly bounds?: { readonly quantity: Quantity; readonly min: number; readonly max: number };
  /** Takes the present state as its start, and returns the test to make from then on. */
  watch(engine: Engine): () => Breach | undefined;
}

export interface Tolerance {
  /** For rounding, as a share of the quantity's size. The default is 1e-9, and between whole numbers 0. */
  readonly within?: number;
}

const COMMON = ['name', 'after'] as const;
const ROUNDING = 1e-9;

/** For those who write invariants of their own. */
export function invariantOf(
  name: string,
  { after = 'system' }: InvariantOptions,
  watch: Invariant['watch'],
): Invariant {
  return {
    kind: 'invariant',
    name: checkName('An invariant', name),
    after: checkChoice('The option after', after, ['system', 'step']),
    watch,
  };
}

function toleranceOf({ within }: Tolerance): (a: number, b: number) => number {
  if (within !== undefined) checkNumber('The option within', within, { min: 0 });
  return (a, b) => within ?? (Number.isSafeInteger(a) && Number.isSafeInteger(b) ? 0 : ROUNDING);
}

/** The values that fail a test, with the first as the example. */
function breachIn(
  name: string,
  { values, width, ids, isOfSites }: Reading,
  fails: (value: number, k: number) => boolean,
  more = (_: number) => '',
): Breach | undefined {
  const first = values.findIndex(fails);
  if (first < 0) return undefined;
  const agents = ids?.filter((_, k) =>
    values.subarray(k * width, (k + 1) * width).some((value, part) => fails(value, k * width + part)),
  );
  const where = agents ? ` for agent ${agents[0]}` : isOfSites ? ` at site ${first}` : '';
  return { problem: `${name} is ${values[first]}${where}${more(first)}.`, agents: agents && [...agents] };
}

/** One for each part of a vector. */
function totalsOf({ values, width }: Reading): number[] {
  return Array.from({ length: width }, (_, part) =>
    sumOf(width === 1 ? values : values.filter((__, k) => k % width === part)),
  );
}

function conserved(
  quantity: Quantity,
  options: InvariantOptions & Tolerance & { readonly scale?: number } = {},
): Invariant {
  checkOptions('conserved()', options, ['within', 'scale', ...COMMON]);
  const [name, tolerance] = [nameOf('conserved()', quantity, options.name), toleranceOf(options)];
  const least = checkNumber('The option scale', options.scale ?? 0, { min: 0 });
  return invariantOf(`${name} is conserved`, options, (engine) => {
    let last = read(engine, quantity);
    const start = totalsOf(last);
    let scale = least;
    return () => {
      const before = last;
      last = read(engine, quantity);
      scale = Math.max(scale, sumOf(last.values.map(Math.abs)) || 0);
      const now = totalsOf(last);
      const part = now.findIndex(
        (total, k) => !(Math.abs(total - start[k]) <= tolerance(total, start[k]) * scale),
      );
      return part < 0
        ? undefined
        : {
            problem: `the total was ${start[part]}, and is ${now[part]}.`,
            agents: changedBetween(before, last),
          };
    };
  });
}

function bounded(
  quantity: Quantity,
  options: InvariantOptions & { readonly min?: number; readonly max?: number },
): Invariant {
  checkOptions('bounded()', options ?? {}, ['min', 'max', ...COMMON]);
  const { min = -Infinity, max = Infinity } = options ?? {};
  const name = nameOf('bounded()', quantity, options?.name);
  if (
    !(typeof min === 'number' && typeof max === 'number' && min <= max) ||
    (min === -Infinity && max === Infinity)
  )
    throw new InputError(
      `bounded() needs a min, a max, or both in that order, but got ${show(min)} and ${show(max)}.`,
    );
  const range =
    max === Infinity ? `at least ${min}` : min === -Infinity ? `at most ${max}` : `from ${min} to ${max}`;
  const fails = (value: number): boolean => !(value >= min && value <= max && Number.isFinite(value));
  return {
    ...invariantOf(
      `${name} is ${range}`,
      options,
      (engine) => () => breachIn(name, read(engine, quantity), fails),
    ),
    bounds: { quantity, min, max },
  };
}

function finiteFields(engine: Engine): Breach | undefined {
  const { catalog, states } = engine.store;
  const owners = [
    ...catalog.declared.values(),
    ...Array.from(states.values(), ({ $view }) => $view.kind!.components[0]),
  ];
  const fields = owners
    .flatMap(({ component }) => Object.values(component) as Field[])
    .filter(({ layout }) => /^(f64|f32|vec)$/.test(layout.type));
  const ofSites = engine.sim.added.filter(
    (part) => typeof part === 'object' && part !== null && 'column' in part && 'values' in part,
  );
  for (const quantity of [...fields, ...ofSites] as Exclude<Quantity, () => number>[]) {
    const breach = breachIn(quantity.name, read(engine, quantity), (value) => !Number.isFinite(value));
    if (breach) return breach;
  }
  return undefined;
}

function finite(quantity?: Quantity, options: InvariantOptions = {}): Invariant {
  checkOptions('finite()', options, COMMON);
  if (quantity === undefined)
    return invariantOf(
      options.name ?? 'every field is finite',
      options,
      (engine) => () => finiteFields(engine),
    );
  const name = nameOf('finite()', quantity, options.name);
  return invariantOf(
    `${name} is finite`,
    options,
    (engine) => () => breachIn(name, read(engine, quantity), (value) => !Number.isFinite(value)),
  );
}

function monotonic(call: string, sign: number) {
  return (quantity: Quantity, options: InvariantOptions & Tolerance = {}): Invariant => {
    checkOptions(call, options, ['within', ...COMMON]);
    const [name, tolerance] = [nameOf(call, quantity, options.name), toleranceOf(options)];
    return invariantOf(`${name} never ${sign > 0 ? 'falls' : 'rises'}`, options, (engine) => {
      let last = read(engine, quantity);
      return () => {
        const { ids, values, width } = last;
        const now = (last = read(engine, quantity));
        const rows = ids && new Map(Array.from(ids, (id, row) => [id, row]));
        // A newborn has no earlier value, and nor has a new site.
        const earlier = (k: number): number | undefined =>
          values[rows ? (rows.get(now.ids![Math.floor(k / width)]) ?? NaN) * width + (k % width) : k];
        const fails = (value: number, k: number, was = earlier(k)): boolean =>
          was !== undefined &&
          value !== was &&
          !(sign * (value - was) >= -tolerance(value, was) * Math.abs(was));
        return breachIn(
          name,
          now,
          (value, k) => fails(value, k),
          (k) => `, and was ${earlier(k)}`,
        );
      };
    });
  };
}

function references(
  field: Field<Agent | null>,
  options: InvariantOptions & {
    readonly required?: boolean;
    readonly mutual?: boolean;
    readonly to?: Component;
  } = {},
): Invariant {
  checkOptions('references()', options, ['required', 'mutual', 'to', ...COMMON]);
  if (!(field instanceof Field) || field.layout.type !== 'ref')
    throw new InputError(`references() takes a field of type ref(), and not ${show(field)}.`);
  const { required, mutual, to } = options;
  return invariantOf(options.name ?? `${field.name} is a valid reference`, options, (engine) => () => {
    const targetOf = (agent: Agent): Agent | null => Reflect.get(agent, field.name) as Agent | null;
    for (const agent of engine.sim.agents(field.owner)) {
      const target = targetOf(agent);
      // A reference to the dead reads null, but its column still has their id.
      const stored = (engine.columnOf(field).cells as Float64Array)[2 * agent.slot];
      const fault = !target
        ? stored > 0
          ? `agent ${stored}, which has been removed`
          : required && 'null'
        : to && !engine.query([to]).contains(target.slot)
          ? `agent ${target.id}, which is of another type`
          : mutual &&
            !(target.has(field.owner) && targetOf(target) === agent) &&
            `agent ${target.id}, which does not refer back`;
      if (fault)
        return {
          problem: `${field.name} of agent ${agent.id} is ${fault}.`,
          agents: stored > 0 ? [agent.id, stored] : [agent.id],
        };
    }
    return undefined;
  });
}

function answerOf(name: string, answer: unknown): boolean {
  if (typeof answer === 'boolean') return answer;
  throw new InputError(`The test of '${name}' must give true or false, but gave ${show(answer)}.`);
}

function holds(name: string, test: () => boolean, options: Pick<InvariantOptions, 'after'> = {}): Invariant {
  checkFunction(`The test of '${name}'`, test);
  checkOptions('holds()', options, ['after']);
  return invariantOf(
    name,
    options,
    () => () => (answerOf(name, test()) ? undefined : { problem: 'its test is false.' }),
  );
}

function each<C extends Component>(
  name: string,
  agents: AgentCollection<C>,
  test: (agent: Agent<C>) => boolean,
  options: Pick<InvariantOptions, 'after'> = {},
): Invariant {
  if (typeof agents?.select !== 'function')
    throw new InputError(
      `each() takes a name, then some agents such as sim.agents(Cell), and not ${show(agents)}.`,
    );
  checkFunction(`The test of '${name}'`, test);
  checkOptions('each()', options, ['after']);
  return invariantOf(name, options, () => () => {
    const failing = [...agents].filter((agent) => !answerOf(name, test(agent))).map(({ id }) => id);
    return failing.length > 0
      ? { problem: `its test is false for agent ${failing[0]}.`, agents: failing }
      : undefined;
  });
}

/** Makes invariants, for `sim.assert`. */
export const invariant = {
  /** The sum of its values stays the same. `scale` is the size of a function's terms, if those cancel. */
  conserved,
  /** Each value is finite, and within `min` and `max`. */
  bounded,
  /** No value is NaN or infinite; without a quantity, in any field or layer. */
  finite,
  /** No agent's or site's value ever falls, nor a function's. */
  neverFalls: monotonic('neverFalls()', 1),
  neverRises: monotonic('neverRises()', -1),
  /** None points to a removed agent. With options: none is null, each is returned, or each target has a component. */
  references,
  /** Any test of the whole model. */
  holds,
  /** Any test of each of some agents. */
  each,
};
