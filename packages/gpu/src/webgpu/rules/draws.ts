// The methods of `random`.
import { declareNormal, declareStream } from '../shader/random.js';
import {
  asInt,
  asReal,
  asWide,
  bool,
  int,
  isWhole,
  real,
  type Scalar,
  unsigned,
  wide,
  WIDE_MAX,
} from '../shader/scalars.js';
import { combine } from './arithmetic.js';
import { order } from './comparisons.js';
import { getPart } from './data.js';
import { numberOf, requireExact, settled } from './primitives.js';
import { constant } from './uniforms.js';
import { tuple, type Value } from './values.js';
import { compoundOf } from './variables.js';
import type { Writer } from './writer.js';

const TWO_32 = 2 ** 32;

type Draw = (w: Writer, args: readonly (Value | undefined)[], name: string) => Value;

const BOUNDS = {
  any: ['', ''],
  'not negative': [' >= 0.0', ' and at least 0'],
  positive: [' > 0.0', ' and above 0'],
};

function finite(
  w: Writer,
  what: string,
  value: Value = constant(undefined),
  bound: keyof typeof BOUNDS = 'any',
): string {
  const code = w.keep(asReal(numberOf(w, value)));
  const [test, words] = BOUNDS[bound];
  w.require(`is_finite(${code})${test && ` && ${code}${test}`}`, `${what} must be finite${words}.`);
  return code;
}

function whole(w: Writer, value: Value = constant(undefined)): Scalar {
  const number = numberOf(w, value);
  if (isWhole(number)) return number;
  w.require(`is_whole(${number.code})`, 'int() takes whole numbers.');
  requireExact(w, number);
  return w.fix(int(asInt(number), -(2 ** 24), 2 ** 24));
}

function below(w: Writer, count: Scalar): Scalar {
  w.require(order(count, '>', int('i32(0)', 0, 0)), 'There is nothing to choose from.');
  const max = Math.max(0, count.max - 1);
  return w.fix(
    count.type === 'int'
      ? int(`i32(random_below(u32(${count.code})))`, 0, max)
      : wide(`random_below_wide(${asWide(count)})`, 0, Math.min(max, WIDE_MAX)),
  );
}

function normal(w: Writer, [mean = constant(0), sd = constant(1)]: readonly (Value | undefined)[]): string {
  declareNormal(w.s);
  return `(${finite(w, 'The mean of normal()', mean)} + ${finite(w, 'The standard deviation of normal()', sd, 'not negative')} * random_score())`;
}

function weighted(w: Writer, weights: Value, count: Scalar): Scalar {
  const parts =
    compoundOf(w, weights)?.parts ??
    w.refuse('choice() with many weights, or weights from a table', 'List at most 32.');
  w.require(`${asInt(count)} == ${parts.size}`, 'choice() takes a weight for each item.');
  let sum = '0.0f';
  const sums = Array.from(
    parts.values(),
    (part) => (sum = w.keep(`${sum} + ${finite(w, 'A weight', part, 'not negative')}`)),
  );
  const target = w.keep(`random_between(0.0, ${finite(w, 'The sum of the weights', real(sum), 'positive')})`);
  return w.fix(
    int(
      ['i32(0)', ...sums.slice(0, -1).map((each) => `i32(${each} <= ${target})`)].join(' + '),
      0,
      parts.size - 1,
    ),
  );
}

const DRAWS: Readonly<Record<string, Draw>> = {
  uint32: () => unsigned('random_word()'),
  uniform(w, [min, max]) {
    if (!min && !max) return real('random_unit()');
    const [low, high] = [min, max].map((end) => finite(w, 'An end of uniform()', end));
    w.require(`${low} <= ${high}`, 'The lower end of uniform() is above the upper one.');
    return real(`random_between(${low}, ${high})`);
  },
  int(w, [first, end]) {
    const start = whole(w, first);
    return end
      ? combine(w, start, '+', below(w, w.fix(combine(w, whole(w, end), '-', start))))
      : below(w, start);
  },
  chance(w, [p = constant(undefined)]) {
    const { s } = w;
    const message = 'A chance must be from 0 to 1.';
    if (p.kind === 'uniform') {
      const chance = (): number => p.value as number;
      const words = (): number => Math.min(Math.floor(chance() * TWO_32), TWO_32 - 1);
      w.require(
        s.flag(() => typeof p.value === 'number' && chance() >= 0 && chance() <= 1),
        message,
      );
      return bool(`random_chance(u32(${s.int(words)}), ${s.real(() => chance() * TWO_32 - words())})`);
    }
    const own = finite(w, 'A chance', p, 'not negative');
    w.require(`${own} <= 1.0`, message);
    return bool(
      `random_chance(select(u32(${own} * ${TWO_32}.0), 0xffffffffu, ${own} == 1.0), select(fract(${own} * ${TWO_32}.0), 1.0, ${own} == 1.0))`,
    );
  },
  normal: (w, args) => real(normal(w, args)),
  lognormal: (w, args) => real(`real_exp(${normal(w, args)})`),
  exponential: (w, [rate = constant(1)]) =>
    real(`random_wait(${finite(w, 'The rate of exponential()', rate, 'not negative')})`),
  gamma(w, [shape, scale = constant(1)]) {
    declareNormal(w.s);
    return real(
      `(random_gamma(${finite(w, 'The shape of gamma()', shape, 'positive')}) * ${finite(w, 'The scale of gamma()', scale, 'positive')})`,
    );
  },
  direction(w, [given]) {
    const dimensions = (settled(w, given, 'a number of dimensions') ?? 3) as number;
    if (dimensions !== 1 && dimensions !== 2 && dimensions !== 3)
      w.refuse('a direction without 1, 2 or 3 dimensions', 'Give it one of those.');
    const way = w.keep(`random_direction(${dimensions})`);
    return tuple(['x', 'y', 'z'].map((axis) => real(`${way}.${axis}`)));
  },
  choice(w, [items, weights], name) {
    const count = whole(w, getPart(w, items!, constant('length'), name));
    return getPart(w, items!, weights ? weighted(w, weights, count) : below(w, count), name);
  },
};

/** @param name for a variable, should it need one */
export function draw(w: Writer, method: string, args: readonly Value[], name: string): Value {
  if (!Object.hasOwn(DRAWS, method))
    w.refuse(`random.${method}(), which has no form for a GPU`, 'Count draws of chance() in a loop.');
  declareStream(w.s, w.postFor('a random draw'));
  const given = args.map((arg) =>
    arg.kind === 'uniform' && w.uniforms.assume(arg, (value) => value === undefined) ? undefined : arg,
  );
  return DRAWS[method](w, given, name);
}
