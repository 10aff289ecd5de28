import type { Field } from '../components/component.js';
import { checkNumber, checkOptions, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Engine } from '../simulation/part.js';
import { breachIn } from './breach-in.js';
import { type Breach, COMMON, type Invariant, invariantOf, type InvariantOptions } from './invariant.js';
import { nameOf, type Quantity, read } from './quantities.js';

export function bounded(
  quantity: Quantity,
  options: InvariantOptions & {
    readonly min?: number;
    readonly max?: number;
    /** For rounding, as a share of each bound's own size, so that a bound of 0 stays exact. The default is 0. */
    readonly within?: number;
  },
): Invariant {
  checkOptions('bounded()', options ?? {}, ['min', 'max', 'within', ...COMMON]);
  const { min = -Infinity, max = Infinity, within = 0 } = options ?? {};
  checkNumber('The option within', within, { min: 0 });
  const name = nameOf('bounded()', quantity, options?.name);
  if (
    !(typeof min === 'number' && typeof max === 'number' && min <= max) ||
    (min === -Infinity && max === Infinity)
  )
    throw new InputError(
      `bounded() needs a min, a max, or both in that order, but got ${show(min)} and ${show(max)}.`,
    );
  const range =
    max === Infinity ? `at least ${min}` : min === -Infinity ? `at most ${max}` : `from ${min} to ${max}`;
  const slack = (bound: number): number => (Number.isFinite(bound) ? within * Math.abs(bound) : 0);
  const [low, high] = [min - slack(min), max + slack(max)];
  const fails = (value: number): boolean => !(value >= low && value <= high && Number.isFinite(value));
  return {
    ...invariantOf(
      `${name} is ${range}`,
      options,
      (engine) => () => breachIn(name, read(engine, quantity), fails),
    ),
    bounds: { quantity, min, max },
  };
}

function finiteFields(engine: Engine): Breach | undefined {
  const { catalog, states } = engine.store;
  const owners = [
    ...catalog.declared.values(),
    ...Array.from(states.values(), ({ $view }) => $view.kind!.components[0]),
  ];
  const fields = owners
    .flatMap(({ component }) => Object.values(component) as Field[])
    .filter(({ layout }) => /^(f64|f32|vec)$/.test(layout.type));
  const ofSites = engine.sim.added.filter(
    (part) => typeof part === 'object' && part !== null && 'column' in part && 'values' in part,
  );
  for (const quantity of [...fields, ...ofSites] as Exclude<Quantity, () => number>[]) {
    const breach = breachIn(quantity.name, read(engine, quantity), (value) => !Number.isFinite(value));
    if (breach) return breach;
  }
  return undefined;
}

export function finite(quantity?: Quantity, options: InvariantOptions = {}): Invariant {
  checkOptions('finite()', options, COMMON);
  if (quantity === undefined)
    return invariantOf(
      options.name ?? 'every field is finite',
      options,
      (engine) => () => finiteFields(engine),
    );
  const name = nameOf('finite()', quantity, options.name);
  return invariantOf(
    `${name} is finite`,
    options,
    (engine) => () => breachIn(name, read(engine, quantity), (value) => !Number.isFinite(value)),
  );
}
