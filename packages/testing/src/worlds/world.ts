import {
  type Agent,
  type Component,
  InputError,
  type Model,
  type Params,
  simulate,
  type Simulation,
  type SimulationOptions,
} from '@morula/ecs-core';
import { checkOptions, engineOf, type Kind, suggest } from '@morula/ecs-core/internal';
import { ContinuousSpace, DiscreteSpace } from '@morula/spaces/internal';
import { kindOf, modelOf, siteValuesOf, spaceOf, type Subject } from './parts.js';

/** An agent's values by field, in which a reference is an id. */
export interface AgentRow {
  /** By name, as in `'Animal Wolf'`, or themselves. The default is those of the first space, and those that have the fields given. */
  readonly components?: string | readonly Component[];
  /** On a grid, a network or a mesh. */
  readonly site?: number;
  readonly [field: string]: unknown;
}

/** A starting state, as plain data. The agents get the ids 1, 2 and so on. */
export interface World {
  readonly agents?: readonly AgentRow[];
  /** By name of a scalar field or a layer: a value for each site, or one for all. */
  readonly fields?: Readonly<Record<string, unknown>>;
}

function kindFor(sim: Simulation, { components, site: _, ...values }: AgentRow): Kind {
  if (components !== undefined) return kindOf(sim, components);
  const engine = engineOf(sim);
  const { catalog } = engine.store;
  const space = spaceOf(sim, DiscreteSpace) ?? spaceOf(sim, ContinuousSpace);
  const known = [...(space ? engine.query(space.terms).filter.all : []), ...catalog.declared.values()];
  const owners = Object.keys(values).map((name) => {
    const owner = known.find(({ columns }) => columns.some((column) => column.name === name));
    if (owner) return owner;
    throw new InputError(
      `No component of the model has a field '${name}'. ${suggest(
        name,
        known.flatMap(({ columns }) => columns.map((column) => column.name)),
      )}`,
    );
  });
  const all = new Set([...(space ? engine.query(space.terms).filter.all : []), ...owners]);
  if (all.size === 0 && known.length !== 1)
    throw new InputError("Say which components an agent has, as in { components: 'Cell' }.");
  return catalog.kindOf(all.size > 0 ? [...all] : known);
}

/** Returns a function that sets its references, for when their targets are there. */
export function spawnRow(sim: Simulation, row: AgentRow, agentOf: (id: number) => Agent | null): () => void {
  const kind = kindFor(sim, row);
  const town = spaceOf(sim, DiscreteSpace, kind);
  const entries = Object.entries(row).filter(([name]) => name !== 'components' && (name !== 'site' || !town));
  const isRef = ([name]: [string, unknown]): boolean => kind.member(name).column.layout.type === 'ref';
  const agent = engineOf(sim).store.births.spawn(
    kind,
    Object.fromEntries(entries.filter((entry) => !isRef(entry))),
  ) as unknown as Agent;
  if (town && row.site !== undefined) town.place(agent, row.site);
  return () => {
    for (const [name, id] of entries.filter(isRef))
      Reflect.set(agent, name, id === null ? null : agentOf(id as number));
  };
}

function fill(sim: Simulation, { agents = [], fields = {} }: World): void {
  function agentOf(id: number): Agent {
    const agent = sim.agent(id);
    if (agent) return agent;
    throw new InputError(
      `A reference of the world is ${id}, but its agents have the ids 1 to ${agents.length}.`,
    );
  }
  for (const link of agents.map((row) => spawnRow(sim, row, agentOf))) link();
  const parts = siteValuesOf(sim);
  for (const [name, value] of Object.entries(fields)) {
    const part = parts.find((each) => each.name === name);
    if (!part)
      throw new InputError(
        `The model has no field or layer '${name}'. ${suggest(
          name,
          parts.map((each) => each.name),
        )}`,
      );
    const list = typeof value === 'object' ? (value as ArrayLike<number>) : undefined;
    if (list && list.length !== part.values.length)
      throw new InputError(`'${name}' has ${part.values.length} sites, but got ${list.length} values.`);
    part.fill((site: number) => (list ? list[site] : (value as number)));
  }
}

export function startWith(definition: Model, world: World, options: SimulationOptions): Simulation {
  checkOptions('A world', world, ['agents', 'fields']);
  return simulate(definition, { ...options, agents: { spawnInto: ({ sim }) => fill(sim, world) } });
}

/** A simulation that starts from a world of yours, in place of the model's own agents. Its seed is 1, and its invariants are watched. */
export function given<P extends Params, Parts>(
  subject: Model<P, Parts> | ((sim: Simulation) => Parts),
  world: World,
  options: SimulationOptions<P> = {},
): Simulation<P, Parts> {
  return startWith(modelOf(subject as Subject), world, {
    seed: 1,
    threads: 1,
    check: true,
    ...(options as SimulationOptions),
  }) as Simulation<P, Parts>;
}

/** The agents in order of id, as the rows of a world, with their ids. */
export function agentsOf(sim: Simulation): (AgentRow & { readonly id: number })[] {
  const { store } = engineOf(sim);
  return sim.agents().map((agent) => {
    const kind = store.kindAt(agent.slot);
    const town = spaceOf(sim, DiscreteSpace, kind);
    const values = (agent as unknown as { toJSON(): object }).toJSON();
    return {
      id: agent.id,
      components: kind.name,
      ...(town?.has(agent) && { site: town.siteOf(agent) }),
      ...values,
    };
  });
}
