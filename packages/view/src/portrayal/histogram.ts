import {
  type Agent,
  type AgentCollection,
  type Component,
  type Field,
  InputError,
  type Portrayal,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, Field as FieldClass, show } from '@morula/ecs-core/internal';
import { type Coloring, colorResults, colorStored, type ColorValue } from '../color/coloring.js';
import { countBars } from './binning.js';
import { Crowd, holdsNumbers, isCountable } from './crowd.js';

/** How many agents have which values, as plain data. */
export interface Histogram {
  readonly label: string;
  /** The bars are of equal width, and lie side by side from `min` to `max`. Those of categories lie at 0, 1, 2 and so on. */
  readonly min: number;
  readonly max: number;
  readonly counts: Float64Array;
  readonly categories?: readonly string[];
}

/** For `histogram`. */
export interface HistogramOptions {
  /** The title. The default is the name of the field. */
  readonly label?: string;
  /** The values to count. The default is all. */
  readonly range?: readonly [min: number, max: number];
  /** The number of bars. */
  readonly bins?: number;
}

export interface HistogramSource extends Portrayal {
  histogram(): Histogram;
}

function checkHistogram(measure: unknown, options: HistogramOptions): void {
  checkOptions('histogram()', options, ['label', 'range', 'bins']);
  const { label = '', range, bins } = options;
  if (typeof measure !== 'function' && !(measure instanceof FieldClass))
    throw new InputError(
      `histogram() counts by a field or a function of the agent, and not ${show(measure)}.`,
    );
  if (measure instanceof FieldClass && !isCountable(measure)) {
    throw new InputError(
      `Field '${measure.name}' is of type ${measure.layout.type}, which has no histogram. Use a function.`,
    );
  }
  if (typeof label !== 'string')
    throw new InputError(`The label of a histogram is a text, and not ${show(label)}.`);
  if (bins !== undefined) checkNumber('The bins of a histogram', bins, { min: 1, max: 1000, integer: true });
  if (range === undefined) return;
  checkNumber("The top of a histogram's range", range?.[1], {
    above: checkNumber("The bottom of a histogram's range", range?.[0]),
  });
}

/** Portrays how many agents have each value of a field or a function: a number, a label, true or false. */
export function histogram<C extends Component>(
  agents: AgentCollection<C>,
  measure: Field | ((agent: Agent<C>) => ColorValue),
  options: HistogramOptions = {},
): Portrayal {
  if (typeof agents?.byType !== 'function')
    throw new InputError('histogram() takes a set of agents, such as sim.agents(Cell) or space.agents.');
  checkHistogram(measure, options);

  function classify(crowd: Crowd): Coloring {
    if (typeof measure === 'function') return colorResults(crowd.map(measure), options);
    // A color takes small whole numbers for categories, but here they stay numbers.
    const layout = holdsNumbers(measure) ? ({ type: 'f64' } as const) : measure.layout;
    return colorStored(measure.name, layout, crowd.values(measure), options);
  }
  const source: HistogramSource = {
    kind: 'histogram',
    histogram: () => countBars(classify(Crowd.of(agents)), options),
  };
  return source;
}
