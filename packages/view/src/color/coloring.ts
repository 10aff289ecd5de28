import { InputError } from '@morula/ecs-core';
import { checkNumber, type Layout, show } from '@morula/ecs-core/internal';
import { CATEGORIES, fromHex, rampAt, type Rgb } from './palettes.js';
import { type ColorScale, extentOf, rampOver } from './scale.js';

/** What a color stands for: a quantity, or a category. */
export type ColorValue = number | boolean | string;

export interface RampOptions {
  /** The title of the legend. */
  readonly label?: string;
  /** The values at the two ends of the color bar. The default is the least and the greatest. */
  readonly range?: readonly [min: number, max: number];
}

/** For every portrayal that colors by a value. */
export interface ColorOptions extends RampOptions {
  /** A color such as `'#0072b2'` for each label, for `true` and `false`, or for each number that names a category. */
  readonly palette?: Readonly<Record<string, string>>;
}

export interface Coloring {
  /** One for each thing drawn, which the scale turns into a color. A category is its index. */
  readonly values: ArrayLike<number>;
  readonly scale: ColorScale;
}

export const COLOR_OPTIONS = ['color', 'label', 'range', 'palette'] as const;

export function isHex(color: unknown): color is string {
  return typeof color === 'string' && /^#[\da-f]{6}$/i.test(color);
}

export function checkColorOptions({ range, palette }: ColorOptions): void {
  if (range !== undefined) {
    checkNumber('The top of a color range', range?.[1], {
      above: checkNumber('The bottom of a color range', range?.[0]),
    });
  }
  if (palette === undefined) return;
  if (range !== undefined)
    throw new InputError('A range is for quantities and a palette for categories. Give only one of them.');
  if (typeof palette !== 'object' || palette === null || Array.isArray(palette))
    throw new InputError(`A palette is an object such as { wolf: '#444444' }, and not ${show(palette)}.`);
  for (const [label, color] of Object.entries(palette)) {
    if (!isHex(color))
      throw new InputError(
        `The color of '${label}' must be a text such as '#0072b2', but is ${show(color)}.`,
      );
  }
}

function labelsOf(layout: Layout | undefined): readonly string[] | undefined {
  if (layout?.type === 'bool') return ['false', 'true'];
  return layout?.type === 'enum' ? layout.labels : undefined;
}

/** Refuses a field that has no color, and a palette that misspells one of its labels. */
export function checkLayout(name: string, layout: Layout, { palette = {} }: ColorOptions): void {
  if (['vec', 'ref', 'data'].includes(layout.type))
    throw new InputError(`Field '${name}' is of type ${layout.type}, which has no color. Use a function.`);
  const labels = labelsOf(layout);
  const stray = Object.keys(palette).find((label) => labels && !labels.includes(label));
  if (stray !== undefined)
    throw new InputError(`The palette names '${stray}', but '${name}' is one of ${labels!.join(', ')}.`);
}

export function plain(color: string | undefined, otherwise: Rgb): Coloring {
  return { values: [], scale: { kind: 'plain', color: color ? fromHex(color) : otherwise } };
}

export function categories(
  label: string,
  labels: readonly string[],
  palette: Readonly<Record<string, string>> = {},
  colors: readonly Rgb[] = CATEGORIES,
): ColorScale {
  const given = new Map(Object.entries(palette).map(([name, color]) => [name, fromHex(color)]));
  const taken = new Set(Array.from(given.values(), String));
  const spare = colors.filter((color) => !taken.has(String(color)));
  const wanted = labels.length - given.size;
  let next = 0;
  const another = (): Rgb => (wanted <= spare.length ? spare[next++] : rampAt(next++ / (wanted - 1)));
  return { kind: 'categories', label, labels, colors: labels.map((name) => given.get(name) ?? another()) };
}

export function areWhole(values: ArrayLike<number>): boolean {
  for (let k = 0; k < values.length; k++) if (!Number.isInteger(values[k])) return false;
  return true;
}

function quantities(label: string, values: ArrayLike<number>, range: RampOptions['range']): ColorScale {
  if (range || !areWhole(values)) return rampOver(label, values, range);
  const [min, max] = extentOf(values);
  return { kind: 'ramp', label, min, max: Math.max(max, min + 1), whole: true };
}

let collator: Intl.Collator | undefined;

function checkResult(result: unknown): unknown {
  if (['number', 'boolean', 'string'].includes(typeof result)) return result;
  throw new InputError(
    `A function for a color or a histogram must give a number, a label, true or false, but gave ${show(result)}.`,
  );
}

/**
 * Colors what a function gave. Numbers are quantities, unless there is a palette.
 * @param colors for the categories that the palette leaves out
 */
export function colorResults(
  results: ArrayLike<unknown>,
  { label = '', range, palette }: ColorOptions,
  colors?: readonly Rgb[],
): Coloring {
  const values = new Float64Array(results.length);
  let count = 0;
  for (; !palette && count < values.length; count++) {
    const result = results[count];
    if (typeof result !== 'number' && (range === undefined || typeof result !== 'boolean')) break;
    values[count] = +result;
  }
  if (!palette && count === values.length) return { values, scale: quantities(label, values, range) };

  const found = new Map<unknown, number>();
  for (let k = 0; k < values.length; k++) {
    let index = found.get(results[k]);
    if (index === undefined) found.set(checkResult(results[k]), (index = found.size));
    values[k] = index;
  }
  const names = Array.from(found.keys(), String);
  const all = typeof results[0] === 'boolean' ? ['false', 'true', ...names] : names;
  // Sorted, so that a label's color does not depend on who comes first.
  const sorted = all.toSorted((collator ??= new Intl.Collator('en', { numeric: true })).compare);
  const labels = [...new Set([...Object.keys(palette ?? {}), ...sorted])];
  const places = new Map(labels.map((name, index) => [name, index]));
  const indices = names.map((name) => places.get(name)!);
  for (let k = 0; k < values.length; k++) values[k] = indices[values[k]];
  return { values, scale: categories(label, labels, palette, colors) };
}

/** Colors the raw values of a field or a layer. One byte with values from 0 to 7 is taken to name groups. */
export function colorStored(
  name: string,
  layout: Layout,
  values: Float64Array,
  { label = name, range, palette }: ColorOptions,
  colors?: readonly Rgb[],
): Coloring {
  const labels = labelsOf(layout);
  if (labels) return { values, scale: categories(label, labels, palette, colors) };
  if (palette) return colorResults(values, { label, palette }, colors);
  if (layout.type === 'f64' || layout.type === 'f32')
    return { values, scale: rampOver(label, values, range) };
  const [min, max] = extentOf(values);
  if (range || !['u8', 'i8'].includes(layout.type) || min < 0 || max >= CATEGORIES.length)
    return { values, scale: quantities(label, values, range) };
  const groups = Array.from({ length: max + 1 }, (_, group) => String(group));
  return { values, scale: categories(label, groups, undefined, colors) };
}
