import { type Component, InputError, type Simulation } from '@morula/ecs-core';
import { checkNumber, definitionOf, engineOf, suggest } from '@morula/ecs-core/internal';
import { ContinuousSpace, DiscreteSpace, Layer } from '@morula/spaces/internal';
import fc, { type Arbitrary } from 'fast-check';
import type { Change } from '../worlds/changes.js';
import { kindOf, siteValuesOf, spaceOf } from '../worlds/parts.js';
import type { AgentRow, World } from '../worlds/world.js';
import { anyPlace } from './places.js';
import { anyValue, type FieldRanges } from './values.js';

/** For `anyWorld`, `anyChanges` and `check`. */
export interface WorldOptions {
  /** The kinds of agent to make: each a component, or a list of those that go together. */
  readonly agents: readonly (Component | readonly Component[])[];
  /** Without an entry, a field keeps to the bounds that the model asserts for it. */
  readonly values?: FieldRanges;
  /** The default is 8. A small space is also tried full. */
  readonly maxAgents?: number;
}

const MAX_FULL = 64;
/** A field with more sites repeats a pattern of this length. */
const PATTERN = 61;

function rangesOf(sim: Simulation, { agents, values = {} }: WorldOptions): FieldRanges {
  const engine = engineOf(sim);
  const known = [
    ...agents.flatMap((each) => kindOf(sim, [each].flat()).members.map(({ column }) => column.name)),
    ...siteValuesOf(sim).map(({ name }) => name),
  ];
  const stray = Object.keys(values).find((name) => !known.includes(name));
  if (stray !== undefined)
    throw new InputError(
      `The option values names '${stray}', which is no field or layer here. ${suggest(stray, known)}`,
    );
  const bounds = engine.assertions.flatMap((each) =>
    each.kind === 'invariant' && each.bounds && typeof each.bounds.quantity !== 'function'
      ? [each.bounds]
      : [],
  );
  return {
    ...Object.fromEntries(bounds.map(({ quantity, min, max }) => [quantity.name, { min, max }])),
    ...values,
  };
}

/** A reference is a number here, which later picks among the agents that there are. */
function anyAgentOf(
  sim: Simulation,
  components: readonly Component[],
  ranges: FieldRanges,
): Arbitrary<AgentRow> {
  const kind = kindOf(sim, components);
  const [sea, town] = [spaceOf(sim, ContinuousSpace, kind), spaceOf(sim, DiscreteSpace, kind)];
  const own = new Set(components.map((component) => definitionOf(component).name));
  // What a system has added for itself keeps its default.
  const members = kind.members.filter(
    ({ owner, column }) =>
      Object.hasOwn(ranges, column.name) ||
      (own.has(owner.definition.name) && !(sea && /^[xyz]$/.test(column.name))),
  );
  const fields = members.map(({ column: { name, layout }, initial }) => [
    name,
    layout.type === 'ref' && !Object.hasOwn(ranges, name)
      ? fc.option(fc.nat(MAX_FULL), { freq: 3 })
      : anyValue(name, layout, initial, ranges[name]),
  ]);
  return fc
    .tuple(
      fc.record(Object.fromEntries(fields)),
      sea ? anyPlace(sea) : fc.constant({}),
      town ? anyPlace(town) : fc.constant(undefined),
    )
    .map(([values, point, site]) => ({
      components: [...own].join(' '),
      ...point,
      ...values,
      ...(site !== undefined && { site }),
    }));
}

function anyAgent(sim: Simulation, options: WorldOptions): Arbitrary<AgentRow> {
  if (!Array.isArray(options?.agents))
    throw new InputError('The option agents takes a list of components, such as [Sheep, [Animal, Wolf]].');
  const ranges = rangesOf(sim, options);
  return fc.oneof(...options.agents.map((each) => anyAgentOf(sim, [each].flat(), ranges)));
}

/** Moves each agent on to a site that has room, leaves out those for whom there is none, and settles references. */
function seat(sim: Simulation, rows: readonly AgentRow[]): AgentRow[] {
  const taken = new Map<DiscreteSpace, Map<number, number>>();
  const seated = rows.flatMap((row) => {
    const town = spaceOf(sim, DiscreteSpace, kindOf(sim, row.components!));
    if (!town) return [row];
    const counts = taken.get(town) ?? new Map<number, number>();
    const sites = town.sites();
    const site = [...sites.filter((each) => each >= row.site!), ...sites].find(
      (each) => (counts.get(each) ?? 0) < town.board.capacityOf(each),
    );
    if (site === undefined) return [];
    taken.set(town, counts.set(site, (counts.get(site) ?? 0) + 1));
    return [{ ...row, site }];
  });
  return seated.map((row) => {
    const refs = kindOf(sim, row.components!).members.filter(
      ({ column }) => column.layout.type === 'ref' && typeof row[column.name] === 'number',
    );
    return {
      ...row,
      ...Object.fromEntries(
        refs.map(({ column: { name } }) => [name, 1 + ((row[name] as number) % seated.length)]),
      ),
    };
  });
}

function anyFields(sim: Simulation, ranges: FieldRanges): Arbitrary<World['fields']> {
  const entries = siteValuesOf(sim).map((part) => {
    const {
      name,
      values: { length },
    } = part;
    const value =
      part instanceof Layer
        ? anyValue(name, part.type.layout, part.type.initial, ranges[name])
        : anyValue(name, { type: 'f64' }, 0, ranges[name] ?? { min: 0 });
    const over = (valueAt: (site: number) => unknown): unknown[] =>
      Array.from({ length }, (_, site) => valueAt(site));
    const size = Math.min(length, PATTERN);
    const spike = fc
      .tuple(value, value, fc.nat(length - 1))
      .map(([ground, peak, place]) => over((site) => (site === place ? peak : ground)));
    const rough = fc
      .array(value, { minLength: size, maxLength: size })
      .map((pattern) => over((site) => pattern[site % size]));
    return [name, fc.oneof({ withCrossShrink: true }, value, spike, rough)];
  });
  return fc.record(Object.fromEntries(entries), { noNullPrototype: true }) as Arbitrary<World['fields']>;
}

/**
 * Small worlds that fit a simulation's components, spaces and fields, for `given`. Nobody, one agent, two on one spot and
 * a full space come often. The simulation is only looked at.
 */
export function anyWorld(sim: Simulation, options: WorldOptions): Arbitrary<World> {
  const agent = options?.agents?.length === 0 ? undefined : anyAgent(sim, options);
  const fields = anyFields(sim, rangesOf(sim, options));
  if (!agent) return fields.map((each) => ({ agents: [], fields: each }));
  const maxLength = checkNumber('The option maxAgents', options.maxAgents ?? 8, {
    min: 1,
    max: 1000,
    integer: true,
  });
  const town = spaceOf(sim, DiscreteSpace);
  const room = town?.sites().reduce((sum, site) => sum + town.board.capacityOf(site), 0) ?? Infinity;
  const twins = fc
    .array(agent, { minLength: 2, maxLength: Math.max(2, maxLength) })
    .map(([first, second, ...rest]) => {
      const place = ['site', 'x', 'y', 'z']
        .filter((name) => name in first && name in second)
        .map((name) => [name, first[name]]);
      return [first, { ...second, ...Object.fromEntries(place) }, ...rest].slice(0, maxLength);
    });
  const crowds = fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.array(agent, { maxLength, size: 'max' }), weight: 5 },
    { arbitrary: fc.array(agent, { maxLength: 1 }), weight: 1 },
    { arbitrary: twins, weight: 2 },
    {
      arbitrary: fc.array(agent, { minLength: Math.min(room, MAX_FULL), maxLength: MAX_FULL }),
      weight: room <= MAX_FULL ? 1 : 0,
    },
  );
  return fc.tuple(crowds, fields).map(([rows, each]) => ({ agents: seat(sim, rows), fields: each }));
}

/** Sequences of births, deaths and moves, for `applyChange`. */
export function anyChanges(sim: Simulation, options: WorldOptions): Arbitrary<Change[]> {
  const agent = anyAgent(sim, options);
  const who = fc.nat(MAX_FULL);
  const placeOf = (row: AgentRow): object =>
    Object.fromEntries(
      ['site', 'x', 'y', 'z'].filter((name) => name in row).map((name) => [name, row[name]]),
    );
  return fc.array(
    fc.oneof(
      agent.map((row): Change => ({ birth: row })),
      who.map((death): Change => ({ death })),
      fc.tuple(who, agent).map(([move, row]): Change => ({ move, to: placeOf(row) })),
    ),
    { maxLength: 12, size: 'max' },
  );
}
