import { type Agent, type Component, InputError, type Interval, type Term } from '@morula/ecs-core';
import { checkChoice, checkOptions, type Engine, show } from '@morula/ecs-core/internal';
import { checkColumnNames, ColumnBuilder, type ColumnType } from '../tables/batch.js';
import { COLUMN_TYPES, type Reporter } from '../tables/reporters.js';
import { agentSource, modelSource, type SiteValues, siteSource, type Source } from './sources.js';

/** The columns to record for each agent, by name, or `'all'` for every field. */
export type AgentReporters<C extends Component = never> =
  Readonly<Record<string, Reporter<[agent: Agent<C>]>>> | 'all';

/** The agents of one type, and what to record of them. Make it with `agentsWith`. */
export interface TypeReporters {
  readonly terms: readonly Term[];
  readonly reporters: AgentReporters;
}

type FreeColumns = readonly string[] | Readonly<Record<string, ColumnType>>;

/** For `collector`. A bare interval counts ticks. */
export interface CollectorOptions {
  /** Records at the start and at this interval. Without one it records only when you call `collect`. */
  readonly every?: Interval;
  /** The table `model`: functions, or fields of the model's own state; or its metrics. */
  readonly model?: Readonly<Record<string, Reporter<[]>>> | 'metrics';
  /** The table `agents`, with a row for every agent. A field that one lacks is missing. `'all'` is every field. */
  readonly agents?: AgentReporters;
  /** A table of its name for each type of agent. */
  readonly types?: Readonly<Record<string, TypeReporters>>;
  /** A table of its name for each field or layer, with a row for every site. */
  readonly fields?: readonly SiteValues[];
  /** Free tables for `addRow`: the names of their columns, or those with their types. */
  readonly tables?: Readonly<Record<string, FreeColumns>>;
}

/** For a collector's option `types`: the agents that have these components, and what to record of them. */
export function agentsWith<const T extends readonly Term[]>(
  terms: T,
  reporters: AgentReporters<Extract<T[number], Component>>,
): TypeReporters {
  return { terms, reporters: reporters as AgentReporters };
}

function checkRecord<T>(given: T, what: string, word?: string): T {
  if (given === word || (typeof given === 'object' && given !== null && !Array.isArray(given))) return given;
  throw new InputError(`${what}${word ? `, or '${word}'` : ''}, and not ${show(given)}.`);
}

const checkReporters = <T>(table: string, given: T, word: string): T =>
  checkRecord(given, `The reporters of '${table}' are an object of fields and functions`, word);

function freeSource(name: string, columns: FreeColumns): Source {
  const own = Array.isArray(columns)
    ? columns.map((column: string) => new ColumnBuilder(column, undefined))
    : Object.entries(
        checkRecord(columns, `The columns of '${name}' are a list of names or an object of types`),
      ).map(
        ([column, type]) =>
          new ColumnBuilder(column, checkChoice(`The type of '${column}'`, type, COLUMN_TYPES)),
      );
  const builders = [new ColumnBuilder('step', 'integer'), new ColumnBuilder('time', 'real'), ...own];
  checkColumnNames(
    `table '${name}'`,
    builders.map((builder) => builder.name),
  );
  return { builders };
}

/** The source of each table that the options ask for, by its name. */
export function sourcesOf(engine: Engine, options: CollectorOptions): Map<string, Source> {
  checkOptions('A collector', options, ['every', 'model', 'agents', 'types', 'fields', 'tables']);
  const { model, agents, types = {}, fields = [], tables = {} } = options;
  const sources = new Map<string, Source>();
  function declare(name: string, source: Source): void {
    if (sources.has(name)) throw new InputError(`The collector already has a table '${name}'. Rename one.`);
    sources.set(name, source);
  }
  if (model !== undefined) declare('model', modelSource(engine, checkReporters('model', model, 'metrics')));
  if (agents !== undefined)
    declare('agents', agentSource(engine, 'agents', [], checkReporters('agents', agents, 'all')));
  for (const [name, type] of Object.entries(checkRecord(types, 'The option types is an object of tables'))) {
    if (!Array.isArray(type?.terms))
      throw new InputError(`The type '${name}' must be made by agentsWith([…], { … }).`);
    declare(name, agentSource(engine, name, type.terms, checkReporters(name, type.reporters, 'all')));
  }
  for (const field of [fields].flat()) declare(field?.name, siteSource(engine, field));
  for (const [name, columns] of Object.entries(
    checkRecord(tables, 'The option tables is an object of tables'),
  ))
    declare(name, freeSource(name, columns));
  return sources;
}
