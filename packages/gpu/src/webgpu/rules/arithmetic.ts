// JavaScript's arithmetic. It is exact on whole numbers, and else in single precision.
import {
  asInt,
  asReal,
  asWide,
  int,
  isWhole,
  Missing,
  real,
  type Scalar,
  typeFor,
  unsigned,
  wide,
  WIDE_MAX,
} from '../shader/scalars.js';
import { numberOf, scalarOf } from './primitives.js';
import type { Value } from './values.js';
import type { Writer } from './writer.js';

const WIDE = { '+': 'wide_add', '-': 'wide_subtract', '*': 'wide_multiply' };

export const sizeOf = ({ min, max }: Scalar): number => Math.max(-min, max);
const one = int('i32(1)', 1, 1);

export function combine(w: Writer, a: Scalar, operator: keyof typeof WIDE, b: Scalar): Scalar {
  const estimate = `(${asReal(a)} ${operator} ${asReal(b)})`;
  if (!isWhole(a) || !isWhole(b)) return real(estimate);
  const ends = [a.min, a.max].flatMap((x) =>
    [b.min, b.max].map((y) => (operator === '+' ? x + y : operator === '-' ? x - y : x * y)),
  );
  const [min, max] = [Math.min(...ends), Math.max(...ends)];
  const list = operator === '+' ? (a.list ?? b.list) : undefined;
  // The low word of the result rests on the low words alone.
  if (typeFor(min, max) === 'int') return { ...int(`(${asInt(a)} ${operator} ${asInt(b)})`, min, max), list };
  const code = `${WIDE[operator]}(${asWide(a)}, ${asWide(b)})`;
  if (min > -WIDE_MAX && max < WIDE_MAX) return { ...wide(code, min, max), list };
  const fault = w.faultOf(
    'A whole number is beyond 2^53, where JavaScript rounds it. Use Math.imul(), or smaller units.',
  );
  return { ...wide(`wide_checked(${code}, ${estimate}, ${fault})`, min, max), list };
}

/** The result of dividing whole numbers, which is none for a divisor of 0. */
function unlessZero(w: Writer, divisor: Scalar, result: Scalar, why: string): Scalar {
  if (divisor.min > 0 || divisor.max < 0) return result;
  const missing = w.keep(`select(0, ${why}, all(${asWide(divisor)} == vec2u()))`);
  return {
    ...result,
    code: `select(${result.type === 'wide' ? 'vec2u()' : '0'}, ${result.code}, ${missing} == 0)`,
    missing,
  };
}

export function rounded(w: Writer, how: 'floor' | 'ceil' | 'trunc' | 'round', value: Scalar): Scalar {
  if (!value.ratio)
    return isWhole(value) ? value : real(`${how === 'round' ? 'real_round' : how}(${value.code})`);
  const [a, b] = value.ratio;
  const [x, y] = [asWide(a), asWide(b)];
  const size = sizeOf(a);
  const isPositive = a.min >= 0 && b.min >= 0;
  const code = {
    trunc: `wide_divide(${x}, ${y}).xy`,
    floor: `wide_floor(${x}, ${y})`,
    ceil: `wide_negate(wide_floor(wide_negate(${x}), ${y}))`,
    round: `wide_floor(wide_add(wide_add(${x}, ${x}), ${y}), wide_add(${y}, ${y}))`,
  }[how];
  const isSimple = isPositive && a.type === 'int' && b.type === 'int' && (how === 'floor' || how === 'trunc');
  const quotient = isSimple
    ? int(`(${a.code} / ${b.code})`, 0, size)
    : wide(code, isPositive ? 0 : -size, size);
  return unlessZero(
    w,
    b,
    quotient,
    `select(${Missing.infinite}, ${Missing.notANumber}, all(${x} == vec2u()))`,
  );
}

function remainder(w: Writer, a: Scalar, b: Scalar): Scalar {
  if (!isWhole(a) || !isWhole(b)) return real(`real_remainder(${asReal(a)}, ${asReal(b)})`);
  const size = Math.max(0, Math.min(sizeOf(a), sizeOf(b) - 1));
  const [min, max] = [a.min < 0 ? -size : 0, size];
  // Some GPUs get the remainder of a negative number wrong.
  const rest =
    a.type === 'int' && b.type === 'int'
      ? int(`(select(1, -1, ${a.code} < 0) * i32(u32(abs(${a.code})) % u32(abs(${b.code}))))`, min, max)
      : wide(`wide_divide(${asWide(a)}, ${asWide(b)}).zw`, min, max);
  return unlessZero(w, b, rest, `${Missing.notANumber}`);
}

export function power(w: Writer, a: Scalar, b: Scalar): Scalar {
  if (!isWhole(b) || b.min !== b.max || b.min < 0 || b.min > 8)
    return real(`real_pow(${asReal(a)}, ${asReal(b)})`);
  return Array.from({ length: b.min }).reduce((product: Scalar) => w.fix(combine(w, product, '*', a)), one);
}

/** As `value | 0`. */
export function bitsOf(w: Writer, value: Value): Scalar {
  const scalar = scalarOf(w, value);
  // All that is missing counts as 0 here, which its own value is.
  const number = numberOf(w, {
    ...(scalar.ratio ? rounded(w, 'trunc', scalar) : scalar),
    missing: undefined,
  });
  return number.type === 'int' ? number : int(asInt(number));
}

function bitwise(a: Scalar, operator: string, b: Scalar): Scalar {
  const shift = `(u32(${b.code}) & 31u)`;
  const code = `(${a.code} ${operator} ${operator.length === 1 ? b.code : shift})`;
  if (operator === '>>>') {
    const word = `(u32(${a.code}) >> ${shift})`;
    const max = a.min >= 0 ? a.max : b.min === b.max ? -1 >>> b.min : -1 >>> 0;
    return typeFor(0, max) === 'int' ? int(`i32${word}`, 0, max) : unsigned(word);
  }
  if (operator === '>>') return int(code, Math.min(a.min, 0), Math.max(a.max, 0));
  const masks = [a, b].filter(({ min }) => min >= 0).map(({ max }) => max);
  return operator === '&' && masks.length > 0 ? int(code, 0, Math.min(...masks)) : int(code);
}

export function arithmetic(w: Writer, left: Value, operator: string, right: Value): Scalar {
  if (/^([&|^]|<<|>>>?)$/.test(operator)) return bitwise(bitsOf(w, left), operator, bitsOf(w, right));
  const [a, b] = [numberOf(w, left), numberOf(w, right)];
  if (operator === '+' || operator === '-' || operator === '*') return combine(w, a, operator, b);
  if (operator === '%') return remainder(w, a, b);
  if (operator === '**') return power(w, a, b);
  if (operator !== '/') w.refuse(`the operator ${operator}`, 'Test a field or a flag instead.');
  if (!isWhole(a) || !isWhole(b)) return real(`(${asReal(a)} / ${asReal(b)})`);
  return { ...real(`whole_ratio(${asReal(a)}, ${asReal(b)})`), ratio: [a, b] };
}
