import {
  type Agent,
  type Component,
  InputError,
  type Interval,
  type Simulation,
  type Term,
} from '@morula/ecs-core';
import {
  checkChoice,
  checkOptions,
  type Engine,
  engineOf,
  show,
  suggest,
  Watch,
} from '@morula/ecs-core/extend';
import {
  type Batch,
  batchOf,
  checkColumnNames,
  ColumnBuilder,
  type ColumnSpec,
  type ColumnType,
} from '../tables/batch.js';
import { COLUMN_TYPES, type Reporter, toCell } from '../tables/reporters.js';
import { Table } from '../tables/table.js';
import type { TableWriter } from '../writers/writer.js';
import { agentSource, modelSource, type SiteValues, siteSource, type Source } from './sources.js';

export type AgentReporters<C extends Component = never> =
  Readonly<Record<string, Reporter<[agent: Agent<C>]>>> | 'all';

/** The agents of one type, and what to record of them. Make it with `agentsWith`. */
export interface TypeReporters {
  readonly terms: readonly Term[];
  readonly reporters: AgentReporters;
}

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
  readonly tables?: Readonly<Record<string, readonly string[] | Readonly<Record<string, ColumnType>>>>;
}

/** Where tables go as they grow. */
export interface Destination {
  open(table: string, columns: readonly ColumnSpec[]): TableWriter;
  /** Those of a table that it already has rows of. */
  columnsOf?(table: string): readonly ColumnSpec[] | undefined;
}

interface Stream {
  readonly table: Table;
  readonly source: Pick<Source, 'builders'> & Partial<Source>;
  writer?: TableWriter;
}

const collectors = new WeakMap<Simulation, Collector[]>();

/** Those that have been made for a simulation, in order. */
export function collectorsOf(sim: Simulation): readonly Collector[] {
  return collectors.get(sim) ?? [];
}

/** Records copies of a simulation's values, each row with its step and time. It is no part of the state, and changes nothing in a run. */
export class Collector {
  /** The time that it has taken. */
  seconds = 0;
  /** @internal */
  readonly watch: Watch | undefined;
  /** @internal The step and the time of its last record. */
  last = [NaN, NaN];
  private readonly streams = new Map<string, Stream>();
  private destination: Destination | undefined;
  private closed = false;

  constructor(
    private readonly engine: Engine,
    options: CollectorOptions,
  ) {
    checkOptions('A collector', options, ['every', 'model', 'agents', 'types', 'fields', 'tables']);
    const { every, model, agents, types = {}, fields = [], tables = {} } = options;
    if (model !== undefined)
      this.declare('model', modelSource(engine, checkReporters('model', model, 'metrics')));
    if (agents !== undefined)
      this.declare('agents', agentSource(engine, 'agents', [], checkReporters('agents', agents, 'all')));
    for (const [name, type] of Object.entries(types)) {
      if (!Array.isArray(type?.terms))
        throw new InputError(`The type '${name}' must be made by agentsWith([…], { … }).`);
      this.declare(name, agentSource(engine, name, type.terms, checkReporters(name, type.reporters, 'all')));
    }
    for (const field of fields) this.declare(field?.name, siteSource(engine, field));
    for (const [name, columns] of Object.entries(tables)) {
      const specs = Array.isArray(columns)
        ? columns.map((column: string) => [column, undefined] as const)
        : Object.entries(columns);
      checkColumnNames(`table '${name}'`, ['step', 'time', ...specs.map(([column]) => column)]);
      const own = specs.map(
        ([column, type]) =>
          new ColumnBuilder(
            column,
            type === undefined ? type : checkChoice(`The type of '${column}'`, type, COLUMN_TYPES),
          ),
      );
      this.declare(name, {
        builders: [new ColumnBuilder('step', 'integer'), new ColumnBuilder('time', 'real'), ...own],
      });
    }
    this.watch = every === undefined ? undefined : new Watch(engine, every, () => this.collect());
    collectors.set(engine.sim, [...collectorsOf(engine.sim), this]);
    engine.onDispose.push(() => this.close());
    if (engine.phase !== 'setup') this.watch?.begin();
  }

  /** The names of its tables. */
  get names(): string[] {
    return [...this.streams.keys()];
  }

  get model(): Table {
    return this.table('model');
  }

  get agents(): Table {
    return this.table('agents');
  }

  table(name: string): Table {
    const { table, source } = this.streamOf(name);
    if (table.columns.length === 0 && this.engine.phase !== 'setup')
      table.append(batchOf(source.builders, 0));
    return table;
  }

  /** Records now, also from inside a system or an event. */
  collect(): void {
    const { sim } = this.engine;
    const start = performance.now();
    this.checkOpen();
    if (this.engine.store.isolation.active)
      throw new InputError('Cannot collect in a simultaneous rule. Do it in a system after it.');
    for (const [name, stream] of this.streams)
      stream.source.record?.((batch) => this.take(name, stream, batch));
    this.last = [sim.steps, sim.time];
    this.seconds += (performance.now() - start) / 1000;
  }

  /** Adds a row to a free table. A column that it lacks is an error, unless `missing` is `'empty'`. */
  addRow(
    table: string,
    row: Readonly<Record<string, unknown>>,
    options: { readonly missing?: 'error' | 'empty' } = {},
  ): void {
    const stream = this.streamOf(table);
    const { builders } = stream.source;
    this.checkOpen();
    if (stream.source.record)
      throw new InputError(
        `Table '${table}' is filled by its reporters. Add rows to one from the option tables.`,
      );
    checkOptions('addRow()', options, ['missing']);
    const missing = checkChoice('The option missing', options.missing ?? 'error', ['error', 'empty']);
    checkOptions(
      `A row of table '${table}'`,
      row,
      builders.slice(2).map(({ name }) => name),
    );
    const cells = builders.map(({ name }, k) => {
      if (k < 2) return k === 0 ? this.engine.sim.steps : this.engine.sim.time;
      if (Object.hasOwn(row, name) && row[name] !== undefined) return toCell(name, row[name]);
      if (missing === 'empty') return null;
      throw new InputError(
        `A row of table '${table}' has no '${name}'. Give it one, or null, or the option { missing: 'empty' }.`,
      );
    });
    builders.forEach((builder, k) => builder.check(cells[k]));
    builders.forEach((builder, k) => {
      builder.clear();
      builder.reserve(1);
      builder.set(0, cells[k]);
    });
    this.take(table, stream, batchOf(builders, 1));
  }

  /** Writes the rows so far, and all later ones as they come. They then leave its own tables, unless `keep` is true. */
  writeTo(destination: Destination, options: { readonly keep?: boolean } = {}): void {
    checkOptions('writeTo()', options, ['keep']);
    this.checkOpen();
    if (this.engine.phase === 'setup')
      throw new InputError(
        'A setup also runs for each fork and reset, so call writeTo() from outside it. The command line does that for you.',
      );
    if (this.destination)
      throw new InputError('This collector already writes somewhere. Make another for a second place.');
    this.destination = destination;
    for (const [name, stream] of this.streams) {
      const earlier = destination.columnsOf?.(name);
      if (earlier) stream.source.builders.forEach((builder, k) => builder.adopt(earlier[k]?.type));
      if (earlier) stream.writer = destination.open(name, batchOf(stream.source.builders, 0).columns);
      stream.table.forEachBatch((batch) => this.write(name, stream, batch));
      stream.table.keeps = options.keep === true;
      if (!stream.table.keeps) stream.table.clear();
    }
  }

  /** Hands on the rows that the formats can take by now. */
  flush(): void {
    for (const { writer } of this.streams.values()) writer?.flush();
  }

  /** Stops recording, ends the files, and completes the streams. Disposing of the simulation does this too. Its tables stay. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.watch?.stop();
    const errors = [];
    for (const [name, stream] of this.streams) {
      try {
        (stream.writer ?? this.destination?.open(name, batchOf(stream.source.builders, 0).columns))?.close();
      } catch (error) {
        errors.push(error);
      }
      stream.table.complete();
    }
    if (errors.length > 0) throw errors[0];
  }

  private declare(name: string, source: Stream['source']): void {
    if (this.streams.has(name))
      throw new InputError(`The collector already has a table '${name}'. Rename one.`);
    this.streams.set(name, { table: new Table(), source });
  }

  private streamOf(name: string): Stream {
    const stream = this.streams.get(name);
    if (stream) return stream;
    throw new InputError(
      `The collector has no table ${show(name)}. ${suggest(String(name), this.streams.keys())}`,
    );
  }

  private checkOpen(): void {
    if (this.closed) throw new InputError('The collector has been closed, and records no more.');
  }

  private take(name: string, stream: Stream, batch: Batch): void {
    this.write(name, stream, batch);
    stream.table.append(batch);
  }

  /** A file is opened at its first row, when the types of its columns are known. */
  private write(name: string, stream: Stream, batch: Batch): void {
    if (this.destination && batch.length > 0)
      (stream.writer ??= this.destination.open(name, batch.columns)).write(batch);
  }
}

function checkReporters<T>(table: string, given: T, word: string): T {
  if (given === word || (typeof given === 'object' && given !== null && !Array.isArray(given))) return given;
  throw new InputError(
    `The reporters of '${table}' are an object of fields and functions, or '${word}', and not ${show(given)}.`,
  );
}

/** Makes a collector for a simulation: in its setup, or at any later time. */
export function collector(sim: Simulation, options: CollectorOptions): Collector {
  return new Collector(engineOf(sim), options);
}

/** For a collector's option `types`: the agents that have these components, and what to record of them. */
export function agentsWith<const T extends readonly Term[]>(
  terms: T,
  reporters: AgentReporters<Extract<T[number], Component>>,
): TypeReporters {
  return { terms, reporters: reporters as AgentReporters };
}
