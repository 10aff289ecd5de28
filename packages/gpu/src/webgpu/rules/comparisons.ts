import { asReal, asWide, bool, isWhole, label, Missing, type Scalar } from '../shader/scalars.js';
import { exactReal, isHostObject, numberOf, scalarOf, truthOf } from './primitives.js';
import { constant } from './uniforms.js';
import type { Value } from './values.js';
import type { Writer } from './writer.js';

const TYPE_NAMES = { bool: 'boolean', label: 'string', int: 'number', wide: 'number', real: 'number' };

const isNullish = (missing: string): string =>
  `(${missing} == ${Missing.undefined} || ${missing} == ${Missing.null})`;

export function order(a: Scalar, operator: string, b: Scalar): string {
  if (isWhole(a) && isWhole(b)) {
    const [low, high] = operator[0] === '<' ? [a, b] : [b, a];
    const gap = operator.length === 1 ? 1 : 0;
    if (low.max + gap <= high.min) return 'true';
    if (a.type === 'int' && b.type === 'int') return `(${a.code} ${operator} ${b.code})`;
    return gap ? `wide_less(${asWide(low)}, ${asWide(high)})` : `!wide_less(${asWide(high)}, ${asWide(low)})`;
  }
  return `(${asReal(a)} ${operator} ${asReal(b)})`;
}

function sameValue(w: Writer, a: Scalar, b: Scalar, isLoose: boolean): string {
  const isAlike = TYPE_NAMES[a.type] === TYPE_NAMES[b.type];
  if (a.isNothing || b.isNothing || (!isAlike && !isLoose)) return 'false';
  // A GPU need not know that NaN differs from itself.
  if (a.code === b.code && a.type === 'real') return `!is_nan(${a.code})`;
  if (a.type === b.type && a.type !== 'wide') return `(${a.code} == ${b.code})`;
  const [x, y] = [a, b].map((side) => numberOf(w, { ...side, missing: undefined }));
  return isWhole(x) && isWhole(y)
    ? `all(${asWide(x)} == ${asWide(y)})`
    : `(${exactReal(w, x)} == ${exactReal(w, y)})`;
}

function equal(w: Writer, left: Value, right: Value, isLoose: boolean): string {
  const isData = (side: Value): boolean =>
    side.kind === 'compound' || side.kind === 'lookup' || isHostObject(w, side);
  const [a, b] = [left, right].map((side, k) => {
    // An object can only be told from null and undefined.
    const other = k === 0 ? right : left;
    if (!isData(side) || !scalarOf(w, other).isNothing) return scalarOf(w, side);
    return { ...bool('true'), missing: 'missing' in side ? side.missing : undefined };
  });
  const same = sameValue(w, a, b, isLoose);
  if (!a.missing && !b.missing) return same;
  const [x, y] = [a.missing ?? 'i32(0)', b.missing ?? 'i32(0)'];
  if (a.type === 'real' || b.type === 'real' || (a.missing && b.missing && !a.isNothing && !b.isNothing))
    w.require(`max(${x}, ${y}) != ${Missing.infinite}`, 'A whole number has been divided by 0.');
  return `((${x} == 0 && ${y} == 0 && ${same}) || (${isNullish(x)} && ${isLoose ? isNullish(y) : `${x} == ${y}`}))`;
}

/** Undefined for an operator of arithmetic. */
export function compare(w: Writer, a: Value, operator: string, b: Value): Value | undefined {
  let code: string;
  if (/^[=!]==?$/.test(operator)) code = equal(w, a, b, operator.length === 2);
  else if (/^[<>]=?$/.test(operator)) code = order(numberOf(w, a), operator, numberOf(w, b));
  else if (operator === '&&' || operator === '||') code = `(${truthOf(w, a)} ${operator} ${truthOf(w, b)})`;
  else return undefined;
  const isNegated = operator[0] === '!';
  return /^(true|false)$/.test(code)
    ? constant((code === 'true') !== isNegated)
    : bool(isNegated ? `!(${code})` : code);
}

export function typeOf(w: Writer, value: Value): Value {
  if (value.kind === 'method') return constant('function');
  const name = value.kind === 'scalar' ? TYPE_NAMES[value.type] : 'object';
  if (!('missing' in value) || !value.missing) return constant(name);
  const [own, none, object] = [name, 'undefined', 'object'].map((text) => w.s.int(w.lessons.labelOf(text)));
  return label(
    `select(select(${own}, ${none}, ${value.missing} == ${Missing.undefined}), ${object}, ${value.missing} == ${Missing.null})`,
  );
}
