import type { Engine, Query } from '@morula/ecs-core/internal';
import { wholeAgentFillers } from '../tables/agent-table.js';
import type { ColumnData } from '../tables/batch.js';
import type { Filler } from '../tables/reporters.js';
import { type ContinuousSpace, type DiscreteSpace, isContinuous } from './geometry.js';
import { centerArray, inPieces, polyData, realArray } from './points.js';
import { type DataArray, type Element, labelArray, textArray } from './xml.js';

function filled(filler: Filler, slots: Int32Array): ColumnData {
  filler.builder.clear();
  filler.builder.reserve(slots.length);
  filler.fill(slots);
  return filler.builder;
}

/** A missing value is NaN. A vector in a plane gets a third part of 0, since ParaView's arrows need one. */
function numbersOf(
  name: string,
  parts: readonly Filler[],
  slots: Int32Array,
  labels?: readonly string[],
): DataArray {
  const width = parts.length === 2 ? 3 : parts.length;
  return realArray(name, slots, width, (some, numbers) =>
    parts.forEach((filler, part) => {
      const { values, missing } = filled(filler, some);
      for (let row = 0; row < some.length; row++) {
        const value = labels ? labels.indexOf(values[row] as string) : (values[row] as number);
        numbers[width * row + part] = missing?.[row] ? NaN : value;
      }
    }),
  );
}

const slotsOf = (members: Query): Int32Array => members.slots().view.slice(0, members.size);

/** The agents of a space in order of id, with the columns of their table. Those that are on no site are left out. */
export function agentPoints(
  engine: Engine,
  space: ContinuousSpace | DiscreteSpace,
  about: readonly DataArray[],
): Element {
  const fields = [...engine.store.catalog.columns.values()];
  const groups = new Map<string, Filler[]>();
  const fillers = wholeAgentFillers(engine);
  const names = new Set(fillers.map(({ builder }) => builder.name));
  for (const filler of fillers) {
    const { name } = filler.builder;
    const stem = name.replace(/\.\d+$/, '');
    const isPart =
      !names.has(stem) && fields.some((field) => field.name === stem && field.layout.type === 'vec');
    const key = isPart ? stem : name;
    groups.set(key, [...(groups.get(key) ?? []), filler]);
  }

  let slots: Int32Array;
  let points: DataArray;
  if (isContinuous(space)) {
    slots = slotsOf(space.members);
    const axes = ['x', 'y', 'z'].map((axis) =>
      fields.find(({ name, layout }) => name === axis && layout.type === 'f64')!,
    );
    points = realArray('Points', slots, 3, (some, values) =>
      axes.forEach(({ cells }, axis) => {
        for (let row = 0; row < some.length; row++) values[3 * row + axis] = cells[some[row]] as number;
      }),
    );
  } else {
    const { members, occupancy } = space.board;
    slots = slotsOf(members).filter((slot) => occupancy.siteOf(slot) >= 0);
    points = centerArray(
      space,
      slots.map((slot) => occupancy.siteOf(slot)),
    );
  }

  const legends: DataArray[] = [];
  const arrays = Array.from(groups, ([name, parts]) => {
    if (parts[0].builder.type !== 'text') return numbersOf(name, parts, slots);
    const layouts = fields.filter((field) => field.name === name).map(({ layout }) => layout);
    // Enums of one name may differ between components. Their texts then tell them apart.
    if (layouts.length === 1 && layouts[0].type === 'enum') {
      legends.push(labelArray(name, layouts[0].labels));
      return numbersOf(name, parts, slots, layouts[0].labels);
    }
    return textArray(name, (take) =>
      inPieces(slots.length, (from, to) =>
        take(filled(parts[0], slots.subarray(from, to)).values.slice(0, to - from) as string[]),
      ),
    );
  });
  return polyData(points, arrays, [...about, ...legends]);
}
