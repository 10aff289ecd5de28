import { refuseUnknown } from '@morula/ecs-core/internal';

/** One property of a facade, which stands for one number. */
export interface Facet {
  readonly name: string;
  /** Without this it reads as the number itself. */
  readonly decode?: (stored: number) => unknown;
  /** Checks a value, and gives the number to store. */
  readonly encode: (value: unknown) => number;
}

type Maker = (numbers: Float64Array) => object;

const MAX_SHAPES = 500;
const makers = new Map<string, Maker>();

/** The accessors are generated, since closures of one function would share what the engine learns, and be slow. */
function makerOf(noun: string, facets: readonly Facet[]): Maker {
  const prototype = refuseUnknown(noun, {});
  const descriptors = facets.map(({ name, decode, encode }, k): [string, PropertyDescriptor] => {
    const stored = `this.$numbers[${k}]`;
    const code = `// ${makers.size} ${noun} ${JSON.stringify(name)}
      return {
        enumerable: true,
        get() { return ${decode ? `decode(${stored})` : stored}; },
        set(value) { ${stored} = encode(value); },
      };`;
    // oxlint-disable-next-line typescript/no-implied-eval
    return [name, new Function('decode', 'encode', code)(decode, encode) as PropertyDescriptor];
  });
  const all = Object.fromEntries(descriptors);
  return (numbers) =>
    Object.defineProperties(Object.create(prototype, { $numbers: { value: numbers } }), all);
}

/**
 * An object whose properties are these numbers, and which refuses any other. Those of one shape are alike to the engine,
 * so a model's function stays fast from one simulation or batch to the next.
 * @param noun what an error calls a property
 * @param shape plain data that decides all that the facets do
 */
export function facade(noun: string, shape: unknown, facets: readonly Facet[], numbers: Float64Array): never {
  const key = JSON.stringify([noun, shape]);
  if (makers.size >= MAX_SHAPES) makers.clear();
  if (!makers.has(key)) makers.set(key, makerOf(noun, facets));
  return makers.get(key)!(numbers) as never;
}
