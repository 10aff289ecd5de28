// The functions of `Math`, `Number` and our `math`.
import { asReal, asWide, bool, int, isWhole, Missing, real, type Scalar, wide } from '../shader/scalars.js';
import { bitsOf, power, rounded, sizeOf } from './arithmetic.js';
import { order } from './comparisons.js';
import { exactReal, numberOf, scalarOf } from './primitives.js';
import { constant } from './uniforms.js';
import type { Value } from './values.js';
import type { Writer } from './writer.js';

/** Each has a `real_` function in the shaders' library. */
const OF_ONE_REAL = /^(sqrt|cbrt|exp|expm1|log|log1p|log2|log10|a?(sin|cos|tan)|sinh|cosh|tanh)$/;

function extreme(w: Writer, name: 'min' | 'max', a: Scalar, b: Scalar): Scalar {
  if (!isWhole(a) || !isWhole(b)) return w.fix(real(`real_${name}(${exactReal(w, a)}, ${exactReal(w, b)})`));
  const [min, max] = [Math[name](a.min, b.min), Math[name](a.max, b.max)];
  return w.fix(
    a.type === 'int' && b.type === 'int'
      ? int(`${name}(${a.code}, ${b.code})`, min, max)
      : wide(`wide_${name}(${asWide(a)}, ${asWide(b)})`, min, max),
  );
}

/** One of `Number`, which is false for all that is no number. */
function test(name: string, { type, code, missing }: Scalar): Value {
  if (type === 'bool' || type === 'label') return constant(false);
  if (name === 'isNaN')
    return bool(
      [
        type === 'real' ? `is_nan(${code})` : 'false',
        ...(missing ? [`${missing} == ${Missing.notANumber}`] : []),
      ].join(' || '),
    );
  const own =
    name === 'isFinite'
      ? `is_finite(${code})`
      : `is_whole(${code})${name === 'isInteger' ? '' : ` && abs(${code}) < 9.007199e15`}`;
  const tests = [...(type === 'real' ? [own] : []), ...(missing ? [`${missing} == 0`] : [])];
  return tests.length > 0 ? bool(tests.join(' && ')) : constant(true);
}

export function callLibrary(w: Writer, name: string, given: readonly Value[]): Value {
  const arg = (k: number): Value => given[k] ?? constant(undefined);
  if (name.startsWith('is')) return test(name, scalarOf(w, arg(0)));
  if (name === 'imul') return int(`(${bitsOf(w, arg(0)).code} * ${bitsOf(w, arg(1)).code})`);
  if (name === 'clz32') return int(`countLeadingZeros(${bitsOf(w, arg(0)).code})`, 0, 32);
  const args = given.map((value) => numberOf(w, value));
  const [a] = args;
  const other = (k: number): Scalar => args[k] ?? numberOf(w, arg(k));
  if (OF_ONE_REAL.test(name)) return real(`real_${name}(${asReal(a)})`);
  switch (name) {
    case 'floor':
    case 'ceil':
    case 'trunc':
    case 'round':
      return rounded(w, name, a);
    case 'min':
    case 'max':
      return args.reduce((x, y) => extreme(w, name, x, y));
    case 'clamp':
      return extreme(w, 'min', extreme(w, 'max', a, other(1)), other(2));
    case 'abs':
      if (!isWhole(a)) return real(`abs(${a.code})`);
      return a.type === 'int' && sizeOf(a) < 2 ** 31
        ? int(`abs(${a.code})`, 0, sizeOf(a))
        : wide(`wide_abs(${asWide(a)})`, 0, sizeOf(a));
    case 'sign': {
      const zero = int('i32(0)', 0, 0);
      return isWhole(a)
        ? int(`(i32(${order(a, '>', zero)}) - i32(${order(a, '<', zero)}))`, -1, 1)
        : real(`real_sign(${a.code})`);
    }
    case 'pow':
      return power(w, a, other(1));
    case 'atan2':
      return real(`real_atan2(${asReal(a)}, ${asReal(other(1))})`);
    case 'hypot':
      return real(
        args.slice(1).reduce((sum, part) => `real_hypot(${sum}, ${asReal(part)})`, `abs(${asReal(a)})`),
      );
    case 'fround':
      return real(asReal(a));
    default:
      return w.refuse(`${name}(), which a GPU lacks`, 'Write it with exp() and log().');
  }
}
