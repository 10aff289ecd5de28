// What a collector records: each source makes the rows of one table.
import { type Field, InputError, type Term } from '@morula/ecs-core';
import { type Engine, Field as FieldClass, show } from '@morula/ecs-core/extend';
import { fillBatches, wholeAgentFillers } from '../tables/agent-table.js';
import { type Batch, BATCH_ROWS, batchOf, checkColumnNames, ColumnBuilder } from '../tables/batch.js';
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
  record(take: (batch: Batch) => void): void;
}

/** A field of a medium, or a layer of a space, as far as a table or a picture needs to know it. */
export interface SiteValues {
  readonly name: string;
  readonly values: ArrayLike<number>;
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

function modelFiller({ sim }: Engine, name: string, reporter: Reporter<[]>): Filler {
  const state = reporter instanceof FieldClass && (sim.state(reporter.owner) as Record<string, unknown>);
  const { type, value } = state
    ? {
        type:
          (reporter as Field).layout.type === 'vec' ? ('text' as const) : typeOf((reporter as Field).layout),
        value: () => state[(reporter as Field).name],
      }
    : functionOf(name, reporter);
  const builder = new ColumnBuilder(name, type);
  function fill(): void {
    try {
      const cell = toCell(name, value());
      builder.set(0, state && type === 'text' && cell !== null ? String(cell as string) : cell);
    } catch (error) {
      throw new Error(`The reporter '${name}' failed at step ${sim.steps}: ${(error as Error).message}`, {
        cause: error,
      });
    }
  }
  return { builder, fill };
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
          ...Object.entries(reporters).map(([name, each]) => modelFiller(engine, name, each)),
        ];
  // A model may declare metrics after its collector.
  const all = (): Filler[] =>
    (fillers ??= [
      ...clockFillers(engine),
      ...engine.metricNames.map((name) =>
        modelFiller(engine, name, { type: 'real', value: () => metrics[name] }),
      ),
    ]);
  return {
    get builders() {
      return buildersOf('model', all());
    },
    record(take) {
      if (reporters === 'metrics') metrics = engine.sim.metrics();
      engine.turns++;
      engine.readOnly(REASON, () => {
        for (const filler of all()) {
          filler.builder.clear();
          filler.builder.reserve(1);
          filler.fill(ONE);
        }
      });
      take(
        batchOf(
          all().map(({ builder }) => builder),
          1,
        ),
      );
    },
  };
}

/** A row for each agent. With `'all'` it has the fields that the simulation knows at the first record. */
export function agentSource(
  engine: Engine,
  table: string,
  terms: readonly Term[],
  reporters: Readonly<Record<string, Reporter<[never]>>> | 'all',
): Source {
  const members = engine.query(terms);
  const { columns } = engine.store.catalog;
  let known = 0;
  let fillers =
    reporters === 'all'
      ? undefined
      : [
          ...clockFillers(engine),
          idFiller(engine),
          ...Object.entries(reporters).flatMap(([name, each]) => agentFillers(engine, name, each)),
        ];
  function all(): Filler[] {
    if (fillers) return fillers;
    known = columns.size;
    const own = wholeAgentFillers(engine);
    // A field may be called time or step.
    for (const { builder } of own)
      if (/^(step|time)$/.test(builder.name)) Object.assign(builder, { name: `${builder.name} #2` });
    return (fillers = [...clockFillers(engine), ...own]);
  }
  return {
    get builders() {
      return buildersOf(table, all());
    },
    record(take) {
      const list = all();
      if (reporters === 'all' && columns.size > known) {
        throw new InputError(
          `The field '${[...columns.values()][known].name}' first appeared in mid-run, so table '${table}' has no column for it. Name its component in setup, as in sim.agents(…).`,
        );
      }
      fillBatches(engine, members, list, take);
    },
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
  const places = ['site', ...['i', 'j', 'k'].slice(0, shape.length)].map(
    (name) => new ColumnBuilder(name, 'integer'),
  );
  const value = new ColumnBuilder('value', typeOf(layout));
  const builders = [...clock.map(({ builder }) => builder), ...places, value];
  return {
    builders,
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
