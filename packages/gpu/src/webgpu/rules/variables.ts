// The variables that are given several values.
import { asType, NOTHING, type Scalar, typeFor, WGSL_TYPES, WIDE_MAX } from '../shader/scalars.js';
import type { Shape } from './lessons.js';
import { exactReal, isHostObject, scalarOf } from './primitives.js';
import type { Compound, Value } from './values.js';
import type { Writer } from './writer.js';

/** A range that grows in this many passes is taken to have no end. */
const MAX_GROWTHS = 3;
/** An array or object of the inputs with more parts is not copied into variables. */
const MAX_PARTS = 32;

function shapeOf({ lessons: { shapes } }: Writer, name: string): Shape {
  if (!shapes.has(name))
    shapes.set(name, {
      min: Infinity,
      max: -Infinity,
      growths: new Set(),
      canBeMissing: false,
      isMixed: false,
    });
  return shapes.get(name)!;
}

function learn({ lessons }: Writer, shape: Shape, change: Partial<Shape>): void {
  for (const [key, value] of Object.entries(change))
    lessons.grew ||= JSON.stringify(shape[key as keyof Shape]) !== JSON.stringify(value);
  Object.assign(shape, change);
}

function widen(w: Writer, shape: Shape, { type, min, max, list = shape.list }: Scalar): void {
  const isNumber = (each: string): boolean => each !== 'bool' && each !== 'label';
  const old = shape.type ?? type;
  if (shape.keys || (old !== type && !(isNumber(old) && isNumber(type))))
    return learn(w, shape, { isMixed: true });
  if (!isNumber(type) || old === 'real' || type === 'real')
    return learn(w, shape, {
      type: isNumber(type) ? 'real' : type,
      min,
      max,
      ...(isNumber(type) && { min: -Infinity, max: Infinity }),
    });
  if (min < shape.min || max > shape.max) shape.growths.add(w.lessons.pass);
  const range =
    shape.growths.size > MAX_GROWTHS
      ? { min: -WIDE_MAX, max: WIDE_MAX }
      : { min: Math.min(min, shape.min), max: Math.max(max, shape.max) };
  learn(w, shape, { ...range, type: typeFor(range.min, range.max), list });
}

/** An array or an object as its parts; undefined for anything else, and for one that is too large. */
export function compoundOf(w: Writer, value: Value): Compound | undefined {
  if (value.kind === 'compound') return value;
  if (!isHostObject(w, value)) return undefined;
  const outline = w.uniforms.assume(value, (object) => {
    const isArray = Array.isArray(object);
    const isSmall =
      (isArray || Object.getPrototypeOf(object) === Object.prototype) &&
      Object.keys(object).length <= MAX_PARTS;
    return isSmall ? JSON.stringify([isArray, Object.keys(object)]) : undefined;
  });
  if (outline === undefined) return undefined;
  const [isArray, keys] = JSON.parse(outline) as [boolean, string[]];
  const partOf = (key: string): Value =>
    w.uniforms.add(`${w.statement.at} ${key}`, [value], (object: object) => Reflect.get(object, key));
  return { kind: 'compound', isArray, parts: new Map(keys.map((key) => [key, partOf(key)])) };
}

export function store(w: Writer, name: string, value: Value): void {
  const shape = shapeOf(w, name);
  const compound = compoundOf(w, value);
  const isPrimitive = value.kind === 'scalar' || (value.kind === 'uniform' && !isHostObject(w, value));
  if (!compound && !isPrimitive) return learn(w, shape, { isMixed: true });
  const stored = compound ?? scalarOf(w, value);
  if (stored.kind === 'compound') {
    const { keys = [...stored.parts.keys()], isArray = stored.isArray } = shape;
    const isAlike =
      isArray === stored.isArray &&
      keys.length === stored.parts.size &&
      keys.every((key) => stored.parts.has(key));
    learn(w, shape, isAlike && !shape.type ? { keys, isArray } : { isMixed: true });
    if (!shape.isMixed) keys.forEach((key, k) => store(w, `${name}_${k}`, stored.parts.get(key)!));
  } else {
    if (!stored.isNothing) widen(w, shape, stored);
    const { type } = shape;
    if (type && !shape.isMixed)
      w.line(
        `${name} = ${stored.isNothing ? `${WGSL_TYPES[type]}()` : type === 'real' ? exactReal(w, stored) : asType(stored, type)};`,
      );
  }
  if (stored.missing) learn(w, shape, { canBeMissing: true });
  if (shape.canBeMissing) w.line(`${name}_missing = ${stored.missing ?? 0};`);
}

/** A copy of its present value. */
export function load(w: Writer, name: string): Value {
  const { type, min, max, list, keys, isArray, canBeMissing, isMixed } = shapeOf(w, name);
  if (isMixed)
    w.refuse(
      'a variable that holds values of several kinds',
      'Give numbers, flags and objects variables of their own.',
    );
  const missing = canBeMissing ? w.keep(`${name}_missing`) : undefined;
  if (keys)
    return {
      kind: 'compound',
      isArray: isArray!,
      parts: new Map(keys.map((key, k) => [key, load(w, `${name}_${k}`)])),
      missing,
    };
  return type
    ? w.fix({ kind: 'scalar', type, code: name, min, max, list, missing })
    : { ...NOTHING, missing };
}

/** The value of the one case whose test holds, or else the other value. */
export function choose(
  w: Writer,
  name: string,
  cases: readonly (readonly [test: string, value: Value])[],
  otherwise: Value,
): Value {
  const none = `!(${['false', ...cases.map(([test]) => `(${test})`)].join(' || ')})`;
  for (const [test, value] of [...cases, [none, otherwise] as const]) {
    w.line(`if (${test}) {`);
    store(w, name, value);
    w.line('}');
  }
  return load(w, name);
}

export function declarations({ lessons }: Writer): string[] {
  return [...lessons.shapes].flatMap(([name, { type, canBeMissing }]) => [
    ...(type ? [`var ${name}: ${WGSL_TYPES[type]};`] : []),
    ...(canBeMissing ? [`var ${name}_missing: i32;`] : []),
  ]);
}
