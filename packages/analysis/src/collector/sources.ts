// What a collector records: each source makes the rows of one table.
import { type Field, InputError, StaleError, type Term } from '@morula/ecs-core';
import { type Column, definitionOf, type Engine, Field as FieldClass, show } from '@morula/ecs-core/internal';
import { toJson } from '../json/to-json.js';
import { fillBatches, wholeAgentFillers } from '../tables/agent-table.js';
import {
  type Batch,
  BATCH_ROWS,
  batchOf,
  checkColumnNames,
  ColumnBuilder,
  type ColumnSpec,
} from '../tables/batch.js';
import {
  agentFillers,
  clockFillers,
  type Filler,
  functionOf,
  idFiller,
  type Reporter,
  toCell,
  typeOf,
} from '../tables/reporters.js';

export interface Source {
  readonly builders: readonly ColumnBuilder[];
  /** A free table has none. */
  readonly record?: (take: (batch: Batch) => void) => void;
  /**
   * Throws if anything that a record reads is on a GPU. A source with a reporter function has none: nobody knows what that
   * reads, and it may keep a count of its own, so it cannot be called on trial.
   */
  readonly rehearse?: () => unknown;
  /** Takes the columns that its table had in an earlier run, if it finds its own only as it goes. */
  adopt?(columns: readonly ColumnSpec[]): void;
}

/** A field of a medium, or a layer of a space, as far as a table or a picture needs to know it. */
export interface SiteValues {
  readonly name: string;
  readonly values: ArrayLike<number>;
  /** @internal */
  readonly column: { readonly layout: Field['layout'] };
  readonly shape?: readonly number[];
  readonly space?: { readonly shape?: readonly number[]; isSite(site: number): boolean };
}

const ONE = new Int32Array(1);
const REASON = 'in a reporter, which must leave the run as it is';

function buildersOf(table: string, fillers: readonly Pick<Filler, 'builder'>[]): ColumnBuilder[] {
  const builders = fillers.map(({ builder }) => builder);
  checkColumnNames(
    `table '${table}'`,
    builders.map(({ name }) => name),
  );
  return builders;
}

const touch = (columns: readonly Column[]): unknown => columns.map(({ block }) => block?.view[0]);

function rehearsalOf(reporters: Readonly<Record<string, unknown>>, read: (fields: Field[]) => unknown) {
  const fields = Object.values(reporters);
  return fields.every((each) => each instanceof FieldClass) ? () => read(fields) : undefined;
}

function modelFiller({ sim }: Engine, name: string, reporter: Reporter<[]>): Filler {
  const { type, value } = functionOf(name, reporter);
  const builder = new ColumnBuilder(name, type);
  function fill(): void {
    try {
      builder.set(0, toCell(value()));
    } catch (error) {
      if (error instanceof StaleError) throw error;
      throw new Error(`The reporter '${name}' failed at step ${sim.steps}: ${(error as Error).message}`, {
        cause: error,
      });
    }
  }
  return { builder, fill };
}

/** The columns for a field of the model's own state are those that an agent's would have. */
function stateFillers(engine: Engine, name: string, { owner, layout, name: key }: Field): Filler[] {
  const component = definitionOf(owner).name;
  function read(): unknown {
    // In a setup `sim.state` would make the state, and so change the run.
    if (engine.store.states.has(component)) return (engine.sim.state(owner) as Record<string, unknown>)[key];
    throw new InputError(
      `${component} is no state of the model. For the agents' field give a function, such as their mean.`,
    );
  }
  const type = typeOf(layout);
  if (layout.type !== 'vec')
    return [
      modelFiller(engine, name, {
        type,
        value: layout.type === 'data' ? () => toJson(read() ?? null) : read,
      }),
    ];
  return Array.from({ length: layout.length }, (_, part) =>
    modelFiller(engine, `${name}.${part}`, { type, value: () => (read() as number[])[part] }),
  );
}

/** One row. Without reporters it has the model's metrics. */
export function modelSource(
  engine: Engine,
  reporters: Readonly<Record<string, Reporter<[]>>> | 'metrics',
): Source {
  let metrics: Record<string, number> = {};
  let fillers =
    reporters === 'metrics'
      ? undefined
      : [
          ...clockFillers(engine),
          ...Object.entries(reporters).flatMap(([name, each]) =>
            each instanceof FieldClass ? stateFillers(engine, name, each) : modelFiller(engine, name, each),
          ),
        ];
  if (fillers) buildersOf('model', fillers);
  // A model may declare metrics after its collector.
  const all = (): Filler[] =>
    (fillers ??= [
      ...clockFillers(engine),
      ...engine.metricNames.map((name) =>
        modelFiller(engine, name, { type: 'real', value: () => metrics[name] }),
      ),
    ]);
  function fill(): void {
    engine.turns++;
    engine.readOnly(REASON, () => {
      for (const filler of all()) {
        filler.builder.clear();
        filler.builder.reserve(1);
        filler.fill(ONE);
      }
    });
  }
  return {
    get builders() {
      return all().map(({ builder }) => builder);
    },
    rehearse: reporters === 'metrics' ? () => engine.sim.metrics() : rehearsalOf(reporters, fill),
    record(take) {
      if (reporters === 'metrics') metrics = engine.sim.metrics();
      fill();
      take(batchOf(this.builders, 1));
    },
  };
}

/** Every field that the simulation knows at the first record. */
function wholeAgentSource(engine: Engine, table: string, terms: readonly Term[]): Source {
  const members = engine.query(terms);
  const { catalog } = engine.store;
  let columns: readonly ColumnSpec[] | undefined;
  let fillers: Filler[] = [];
  /** Fields without a column. Merely asking for a component makes it known, so they count only once an agent has one. */
  let others: Filler[] = [];
  let known = -1;
  function all(): Filler[] {
    if (known === catalog.columns.size) return fillers;
    const own = wholeAgentFillers(engine);
    // A field may be called time or step.
    for (const { builder } of own)
      if (/^(step|time)$/.test(builder.name)) Object.assign(builder, { name: `${builder.name} #2` });
    const found = [...clockFillers(engine), ...own];
    const wanted = (columns ??= batchOf(buildersOf(table, found), 0).columns);
    others = found.filter((filler) => !wanted.some((column) => fits(filler, column)));
    known = catalog.columns.size;
    return (fillers = wanted.flatMap((column) => found.filter((filler) => fits(filler, column))));
  }
  function checkEmpty({ columns: specs, data, length }: Batch): void {
    const odd = data.findIndex(({ missing }) => missing?.subarray(0, length).includes(0) ?? length > 0);
    if (odd < 0) return;
    throw new InputError(
      `The field '${specs[odd].name}' first appeared in mid-run, so table '${table}' has no column for it. Name its component in setup, as in sim.agents(…).`,
    );
  }
  return {
    get builders() {
      return all().map(({ builder }) => builder);
    },
    rehearse: () => touch([...catalog.columns.values()]),
    adopt(earlier) {
      [columns, known] = [earlier, -1];
      all();
    },
    record(take) {
      const list = all();
      if (others.length > 0) fillBatches(engine, members, others, checkEmpty);
      fillBatches(engine, members, list, take);
    },
  };
}

const fits = ({ builder }: Filler, { name, type }: ColumnSpec): boolean =>
  builder.name === name && builder.type === type;

/** A row for each agent. */
export function agentSource(
  engine: Engine,
  table: string,
  terms: readonly Term[],
  reporters: Readonly<Record<string, Reporter<[never]>>> | 'all',
): Source {
  if (reporters === 'all') return wholeAgentSource(engine, table, terms);
  const members = engine.query(terms);
  const fillers = [
    ...clockFillers(engine),
    idFiller(engine),
    ...Object.entries(reporters).flatMap(([name, each]) => agentFillers(engine, name, each)),
  ];
  return {
    builders: buildersOf(table, fillers),
    rehearse: rehearsalOf(reporters, (fields) => touch(fields.map((field) => engine.columnOf(field)))),
    record: (take) => fillBatches(engine, members, fillers, take),
  };
}

/** A row for each site: its number, on a grid or in a medium its whole coordinates, and the value. */
export function siteSource(engine: Engine, field: SiteValues): Source {
  if (!field?.column || typeof field.name !== 'string')
    throw new InputError(`The option fields is a list of fields and layers, and not of ${show(field)}.`);
  engine.checkOwns(`'${field.name}'`, field as never);
  const { layout } = field.column;
  const shape = field.shape ?? field.space?.shape ?? [];
  const clock = clockFillers(engine);
  const places = ['site', ...shape.map((_, axis) => 'ijk'[axis] ?? `axis${axis + 1}`)].map(
    (name) => new ColumnBuilder(name, 'integer'),
  );
  const value = new ColumnBuilder('value', typeOf(layout));
  const builders = [...clock.map(({ builder }) => builder), ...places, value];
  return {
    builders,
    rehearse: () => field.values[0],
    record(take) {
      const { length } = field.values;
      for (let from = 0; from === 0 || from < length; from += BATCH_ROWS) {
        const { values, space } = field;
        const sites = new Int32Array(Math.min(BATCH_ROWS, length - from))
          .map((_, k) => from + k)
          .filter((site) => space?.isSite(site) ?? true);
        for (const builder of builders) builder.reserve(sites.length);
        for (const filler of clock) filler.fill(sites);
        for (let row = 0; row < sites.length; row++) {
          let rest = (places[0].values[row] = sites[row]);
          value.values[row] = layout.type === 'enum' ? layout.labels[values[rest]] : values[rest];
          for (let axis = 0; axis < shape.length; rest = Math.floor(rest / shape[axis++]))
            places[axis + 1].values[row] = rest % shape[axis];
        }
        take(batchOf(builders, sites.length));
      }
    },
  };
}
