import { type Context, type Field, InputError } from '@morula/ecs-core';
import { type Block, type Engine, type Query, described, descriptionOf } from '@morula/ecs-core/internal';
import { Cell } from '../cells/cell.js';
import type { Substrate } from './substrate.js';

/** A concentration inside cells, which growth dilutes and division shares out. */
export interface Content {
  readonly field: Field<number, Float64Array>;
  /** The new cell's share of the amount, or `'copy'` for both to keep the concentration. */
  readonly split: number | 'copy';
  readonly levels: Block<Float64Array>;
  readonly holders: Query;
  /** For each substrate that it exchanges with, whether a removed cell spills into that. */
  readonly outlets: Map<Substrate, boolean>;
}

const byEngine = new WeakMap<Engine, Content[]>();

/** The list grows until setup ends. */
export function contentsOf(engine: Engine): Content[] {
  if (!byEngine.has(engine)) byEngine.set(engine, []);
  return byEngine.get(engine)!;
}

/** Notes what a flux does with a concentration inside cells. Throws if an earlier one says otherwise. */
export function addContent(
  field: Content['field'],
  split: Content['split'],
  outlet: Substrate,
  spills: boolean,
): void {
  const { engine } = outlet;
  const contents = contentsOf(engine);
  let content = contents.find((known) => known.field === field);
  if (!content) {
    const holders = engine.query([Cell, field.owner]);
    contents.push((content = { field, split, levels: engine.column(field), holders, outlets: new Map() }));
  }
  if (content.split !== split)
    throw new InputError(`Two fluxes split '${field.name}' in different ways. Give them the same.`);
  for (const [other, otherSpills] of content.outlets) {
    if (other === outlet && spills !== otherSpills)
      throw new InputError(
        `One flux spills '${field.name}' into '${outlet.name}', and one never does. Give them the same spill.`,
      );
    if (other !== outlet && other.domain === outlet.domain && spills && otherSpills)
      throw new InputError(
        `'${field.name}' would spill into both '${other.name}' and '${outlet.name}'. Give each flux its own field, or one of them the spill 'never'.`,
      );
  }
  content.outlets.set(outlet, spills);
}

/** Wraps a system that changes the volumes of cells, and neither adds nor removes any, so that the amounts in them stay. */
export function diluting(engine: Engine, run: (context: Context) => void): (context: Context) => void {
  const contents = contentsOf(engine);
  const volumes = engine.column(Cell.volume);
  const earlier = engine.memory.allocate('the dilution of cells', Float64Array);
  function dilute(context: Context): void {
    if (contents.length === 0) return run(context);
    earlier.ensure(volumes.view.length);
    earlier.view.set(volumes.view);
    run(context);
    for (const { levels, holders } of contents) {
      const slots = holders.slots().view;
      const [values, before, now] = [levels.view, earlier.view, volumes.view];
      for (let k = 0, count = holders.size; k < count; k++) {
        const slot = slots[k];
        if (now[slot] !== before[slot]) values[slot] *= before[slot] / now[slot];
      }
    }
  }
  return described(dilute, () =>
    contents.length === 0
      ? descriptionOf(run)
      : { kind: 'host', reason: 'it dilutes what a flux has brought into cells.' },
  );
}
