import type { Field, Simulation } from '@morula/ecs-core';
import { definitionOf } from '@morula/ecs-core/internal';
import { colorStored } from '../color/coloring.js';
import { extentOf } from '../color/scale.js';
import { countBars } from './binning.js';
import { Crowd, fieldsOf, holdsNumbers, isCountable } from './crowd.js';
import type { Histogram } from './histogram.js';

const MOST = 4;

/** What the schedule and `morula/systems` keep on agents for their own use, as `Component.field`. */
const BOOKKEEPING =
  /^(Waited\d+|Force|PreviousVelocity|RodContact)\.|^Life\.(stage|birthTime)$|^Division\.division|^Cycle\.cycleLength$/;

const nameOf = ({ owner, name }: Field): string => `${definitionOf(owner).name}.${name}`;

/** For a model without space that declares none: those of its first fields that differ between agents. */
export function defaultHistograms(sim: Simulation): Histogram[] {
  const everyone = Crowd.of(sim.agents());
  const fields = new Map(
    everyone
      .kinds()
      .flatMap(fieldsOf)
      .map((field) => [nameOf(field), field]),
  );
  const names = Array.from(fields.values(), ({ name }) => name);
  const histograms: Histogram[] = [];
  for (const key of [...fields.keys()].toSorted(byComponent)) {
    const field = fields.get(key)!;
    if (!isCountable(field) || BOOKKEEPING.test(key)) continue;
    const values = everyone.having(field.owner).values(field);
    const [min, max] = extentOf(values);
    if (min === max) continue;
    const label = names.indexOf(field.name) === names.lastIndexOf(field.name) ? field.name : key;
    const layout = holdsNumbers(field) ? ({ type: 'f64' } as const) : field.layout;
    if (histograms.push(countBars(colorStored(label, layout, values, {}), {})) === MOST) break;
  }
  return histograms;
}

/** The order in which types of agent arose is no part of the state, so it must not show. */
function byComponent(a: string, b: string): number {
  const [first, second] = [a, b].map((key) => key.split('.')[0]);
  return Number(first > second) - Number(first < second);
}
