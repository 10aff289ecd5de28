import { InputError, type Simulation } from '@morula/ecs-core';
import {
  checkChoice,
  checkOptions,
  type Engine,
  engineOf,
  show,
  suggest,
  Watch,
} from '@morula/ecs-core/internal';
import { type Batch, batchOf, type ColumnSpec } from '../tables/batch.js';
import { toCell } from '../tables/reporters.js';
import { Table } from '../tables/table.js';
import type { TableWriter } from '../writers/writer.js';
import { type CollectorOptions, sourcesOf } from './options.js';
import type { Source } from './sources.js';

/** Where tables go as they grow. */
export interface Destination {
  open(table: string, columns: readonly ColumnSpec[]): TableWriter;
  /** @internal Those of a table that it already has rows of. */
  columnsOf?(table: string): readonly ColumnSpec[] | undefined;
}

/** Where a collector was, as plain data. */
export interface CollectorMark {
  readonly lookedAt: number;
  /** The step and the time of its last record. */
  readonly last: readonly number[];
  /** By table, the columns whose types are known. */
  readonly columns: Readonly<Record<string, readonly ColumnSpec[]>>;
}

interface Stream {
  readonly table: Table;
  readonly source: Source;
  writer?: TableWriter;
}

const collectors = new WeakMap<Simulation, Collector[]>();

/** Those that have been made for a simulation, in order. */
export function collectorsOf(sim: Simulation): readonly Collector[] {
  return collectors.get(sim) ?? [];
}

/** Records copies of a simulation's values, each row with its step and time. It is no part of the state, and changes nothing in a run. */
export class Collector {
  /** @internal The time that it has taken. */
  seconds = 0;
  /** @internal */
  readonly watch: Watch | undefined;
  /** @internal The step and the time of its last record. */
  last: readonly number[] = [NaN, NaN];
  private readonly streams = new Map<string, Stream>();
  private readonly rehearse: (() => void) | undefined;
  private destination: Destination | undefined;
  private closed = false;

  constructor(
    private readonly engine: Engine,
    options: CollectorOptions,
  ) {
    for (const [name, source] of sourcesOf(engine, options))
      this.streams.set(name, { table: new Table(), source });
    const { every } = options;
    const recorded = [...this.streams.values()].map(({ source }) => source).filter((source) => source.record);
    this.rehearse = recorded.every((source) => source.rehearse)
      ? () => this.timed(() => recorded.forEach((source) => source.rehearse!()))
      : undefined;
    this.watch =
      every === undefined ? undefined : new Watch(engine, every, () => this.record(), this.rehearse);
    try {
      this.watch?.start();
    } catch (error) {
      this.watch?.stop();
      throw error;
    }
    collectors.set(engine.sim, [...collectorsOf(engine.sim), this]);
    engine.onDispose.push(() => this.close());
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

  /** Records now, also from inside a system or an event. If it may need values that are on a GPU, it throws and records nothing. */
  collect(): void {
    const { device, memory } = this.engine;
    this.checkMayRecord();
    if (device && this.rehearse) this.rehearse();
    else if (device) memory.checkPresent();
    this.record();
  }

  /** Adds a row to a free table. A column that it lacks is an error, unless `missing` is `'empty'`. */
  addRow(
    table: string,
    row: Readonly<Record<string, unknown>>,
    options: { readonly missing?: 'error' | 'empty' } = {},
  ): void {
    const stream = this.streamOf(table);
    const { builders } = stream.source;
    this.checkMayRecord();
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
      if (Object.hasOwn(row, name) && row[name] !== undefined) return toCell(row[name]);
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
      if (earlier) {
        stream.source.adopt?.(earlier);
        stream.writer = destination.open(name, batchOf(stream.source.builders, 0).columns);
      }
      stream.table.forEachBatch((batch) => this.write(name, stream, batch));
      stream.table.keeps = options.keep === true;
      if (!stream.table.keeps) stream.table.clear();
    }
  }

  /** Hands on the rows that the formats can take by now. */
  flush(): void {
    for (const { writer } of this.streams.values()) writer?.flush();
  }

  /** Records the last state, unless it has at this step and time, and closes. */
  finish(): void {
    const { steps, time } = this.engine.sim;
    if (!this.closed && (this.last[0] !== steps || this.last[1] !== time)) this.collect();
    this.close();
  }

  /** @internal */
  mark(): CollectorMark {
    const columns = Array.from(this.streams, ([table, { source }]) => [
      table,
      source.builders.flatMap(({ name, type }) => (type ? [{ name, type }] : [])),
    ]);
    const lookedAt = this.watch?.lookedAt ?? this.engine.sim.time;
    return { lookedAt, last: this.last, columns: Object.fromEntries(columns) };
  }

  /** @internal Goes on where another was. What it has recorded on being made, that one has. */
  takeUp({ lookedAt, last, columns }: CollectorMark): void {
    for (const [name, { table, source }] of this.streams) {
      const earlier = Object.hasOwn(columns, name) ? columns[name] : [];
      for (const builder of source.builders)
        builder.adopt(earlier.find((column) => column.name === builder.name)?.type);
      table.clear();
    }
    this.watch?.resume(lookedAt);
    this.last = last;
  }

  /** @internal For a run whose tables nobody will read. */
  discard(): void {
    this.watch?.stop();
    for (const { table } of this.streams.values()) table.keeps = false;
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

  private checkMayRecord(): void {
    this.checkOpen();
    if (this.engine.phase === 'setup')
      throw new InputError(
        'Cannot record in setup, which only declares. Do it in sim.populate(), or give the option every.',
      );
    if (this.engine.store.isolation.active)
      throw new InputError(
        'Cannot record in a simultaneous rule, whose turns have no order. Do it in a system after it.',
      );
  }

  private record(): void {
    const { sim } = this.engine;
    this.checkMayRecord();
    this.timed(() => {
      this.engine.catchUp();
      for (const [name, stream] of this.streams)
        stream.source.record?.((batch) => this.take(name, stream, batch));
    });
    this.last = [sim.steps, sim.time];
  }

  private timed(work: () => void): void {
    const start = performance.now();
    work();
    this.seconds += (performance.now() - start) / 1000;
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

/** Makes a collector for a simulation: in its setup, or at any later time. */
export function collector(sim: Simulation, options: CollectorOptions): Collector {
  return new Collector(engineOf(sim), options);
}
