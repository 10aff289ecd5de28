// What the methods of a field do on sites, for the compiler of rules.
import {
  type Atom,
  type FormBuilder,
  type Known,
  type Operand,
  type Scalar,
  type SlotForm,
  slotForms,
} from '@morula/ecs-core/internal';
import { coordinateOf } from '../continuous/forms.js';
import { AXIS_NAMES } from '../continuous/position.js';
import { foresee, siteOn } from './medium.js';
import type { ScalarField } from './scalar-field.js';

type Self = Known<ScalarField>;

function coordinatesOf(b: FormBuilder, self: Self, point: Operand | undefined): Atom[] | undefined {
  const dimensions = b.peek(self, 'dimensions', ({ shape }) => shape.length);
  const parts = AXIS_NAMES.map((name, k) => (k < dimensions ? coordinateOf(b, point, name) : b.literal(0)));
  return parts.includes(undefined) ? undefined : (parts as Atom[]);
}

function voxelAt(b: FormBuilder, self: Self, coordinates: Atom[]): Scalar {
  const site = b.call('number', b.part(self, 'medium'), 'siteAt', ...coordinates);
  b.require(b.operate(site, '>=', 0));
  return site;
}

/** For each subclass with an `indexOf` of its own: that method, and the form that gives the site of a place. */
const locators: { readonly method: unknown; readonly form: SlotForm<never> }[] = [];

/** Gives a subclass's `indexOf` its form, through which the methods that it inherits then find sites. It must not give -1. */
export function giveLocator<T extends ScalarField>(
  owner: { readonly prototype: T },
  form: SlotForm<T>,
): void {
  locators.push({ method: Reflect.get(owner.prototype, 'indexOf'), form: form as SlotForm<never> });
  slotForms(owner, { indexOf: form } as never);
}

const locatorOf = (b: FormBuilder, self: Self): (typeof locators)[number] | undefined =>
  locators[b.peek(self, 'locator', (field) => locators.findIndex(({ method }) => method === field.indexOf))];

function siteOf(b: FormBuilder, self: Self, place: Operand | undefined): Scalar | undefined {
  if (!b.isOriginal(self, 'indexOf')) return undefined;
  const locator = locatorOf(b, self);
  if (locator) return b.number(locator.form(b, self as never, place ? [place] : []));
  if (b.number(place)) return siteOn(b, b.part(self, 'medium'), place);
  const coordinates = coordinatesOf(b, self, place);
  return coordinates && voxelAt(b, self, coordinates);
}

/** The coordinates of a point that must be in the box. */
function insideOf(b: FormBuilder, self: Self, point: Operand | undefined): Atom[] | undefined {
  const coordinates = b.isOriginal(self, 'indexOf') && !locatorOf(b, self) && coordinatesOf(b, self, point);
  if (!coordinates) return undefined;
  voxelAt(b, self, coordinates);
  differencesOf(b, self);
  return coordinates;
}

function finite(b: FormBuilder, arg: Operand | undefined): Atom | undefined {
  const value = b.plain(arg);
  if (value) b.require(b.library('isFinite', value));
  return value;
}

function differencesOf(b: FormBuilder, self: Self): Known<ScalarField['differences']> {
  const differences = b.part(self, 'differences');
  foresee(b, b.part(self, 'medium'));
  if (!b.peek(differences, 'varies', ({ varies }) => varies)) return differences;
  if (b.simultaneous) b.prepare(differences, 'foresee', b.literal(undefined));
  else b.call('nothing', differences, 'foresee');
  b.require(b.call('boolean', b.part(differences, 'outlook'), 'isSound'));
  return differences;
}

function alongAxis(method: 'first' | 'second'): SlotForm<ScalarField> {
  return (b, self, [place, given]) => {
    const [site, name] = [siteOf(b, self, place), b.simple(given)];
    if (!site || !name) return undefined;
    const differences = differencesOf(b, self);
    const named = name.kind === 'literal' ? AXIS_NAMES.indexOf(name.value as 'x') : -1;
    const isAxis = named >= 0 && named < b.peek(self, 'dimensions', ({ shape }) => shape.length);
    return b.call(
      'number',
      differences,
      method,
      site,
      isAxis ? b.literal(named) : b.call('number', differences, 'axisOf', name),
    );
  };
}

function vectorOf(b: FormBuilder, along: (axis: Atom) => Operand): Operand {
  return b.struct(Object.fromEntries(AXIS_NAMES.map((name, axis) => [name, along(b.literal(axis))])));
}

const perVolume = (b: FormBuilder, self: Self, amount: Atom): Atom =>
  b.call('number', self, 'perVolume', amount);

/** The speeds at the low and the high side of a voxel. */
function speedsOf(
  b: FormBuilder,
  self: Self,
  site: Scalar,
  axis: number,
  given: Operand,
): Atom[] | undefined {
  const speed = b.number(given);
  if (speed) return [speed, speed];
  if (given.kind !== 'known') return undefined;
  const [own, flow] = [self, given as Self].map((field) =>
    b.peek(field, 'layout', (value) => value?.differences?.layout),
  );
  if (own !== flow) return undefined;
  const differences = differencesOf(b, given as Self);
  return [0, 1].map((side) => b.call('number', differences, 'halfway', site, b.literal(2 * axis + side)));
}

type Method = 'indexOf' | 'at' | 'set' | 'add' | 'deposit' | 'spread' | Operator;
type Operator =
  | 'derivative'
  | 'secondDerivative'
  | 'laplacian'
  | 'gradient'
  | 'advection'
  | 'interpolate'
  | 'interpolateGradient';

export const FIELD_FORMS: Readonly<Record<Method, SlotForm<ScalarField>>> = {
  indexOf(b, self, [point]) {
    const coordinates = coordinatesOf(b, self, point);
    return coordinates && b.call('number', b.part(self, 'medium'), 'siteAt', ...coordinates);
  },
  at(b, self, [place]) {
    const site = siteOf(b, self, place);
    return site && b.load(b.part(self, 'column'), b.part(self, 'medium'), site);
  },
  set(b, self, [place, given]) {
    const [site, value] = [siteOf(b, self, place), b.number(given)];
    if (!site || !value) return undefined;
    finite(b, value);
    return b.store(b.part(self, 'column'), b.part(self, 'medium'), site, value)
      ? b.literal(undefined)
      : undefined;
  },
  add(b, self, [place, given]) {
    const [site, change] = [siteOf(b, self, place), finite(b, given)];
    return site && change && b.deposit(self, site, change);
  },
  deposit(b, self, [place, given]) {
    const [site, amount] = [siteOf(b, self, place), finite(b, given)];
    return site && amount && b.deposit(self, site, perVolume(b, self, amount));
  },
  spread(b, self, [point, given]) {
    const [coordinates, amount] = [insideOf(b, self, point), finite(b, given)];
    if (!coordinates || !amount) return undefined;
    const corners = b.part(self, 'corners');
    const change = perVolume(b, self, amount);
    for (let corner = 0; corner < b.peek(corners, 'count', ({ count }) => count); corner++) {
      const site = b.call('number', corners, 'find', b.literal(corner), ...coordinates);
      b.deposit(self, site, b.call('number', corners, 'shareOf', change));
    }
    return b.literal(undefined);
  },
  derivative: alongAxis('first'),
  secondDerivative: alongAxis('second'),
  laplacian(b, self, [place]) {
    const site = siteOf(b, self, place);
    return site && b.call('number', differencesOf(b, self), 'laplacian', site);
  },
  gradient(b, self, [place]) {
    const site = siteOf(b, self, place);
    const differences = differencesOf(b, self);
    return site && vectorOf(b, (axis) => b.call('number', differences, 'first', site, axis));
  },
  advection(b, self, [place, ...given]) {
    const site = siteOf(b, self, place);
    const dimensions = b.peek(self, 'dimensions', ({ shape }) => shape.length);
    if (!site || !given[0] || !given.slice(dimensions).every((speed) => b.number(speed))) return undefined;
    const differences = differencesOf(b, self);
    let rate = b.literal(0);
    for (let axis = 0; axis < dimensions; axis++) {
      const speeds = speedsOf(b, self, site, axis, given[axis] ?? b.literal(0));
      if (!speeds) return undefined;
      rate = b.operate(
        rate,
        '+',
        b.call('number', differences, 'advection', site, b.literal(axis), ...speeds),
      );
    }
    return rate;
  },
  interpolate(b, self, [point]) {
    const coordinates = insideOf(b, self, point);
    return coordinates && b.call('number', b.part(self, 'corners'), 'value', ...coordinates);
  },
  interpolateGradient(b, self, [point]) {
    const coordinates = insideOf(b, self, point);
    return (
      coordinates &&
      vectorOf(b, (axis) => b.call('number', b.part(self, 'corners'), 'slope', axis, ...coordinates))
    );
  },
};
