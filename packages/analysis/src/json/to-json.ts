/** JSON in which non-finite numbers are the strings `NaN`, `Infinity` and `-Infinity`, and typed arrays are lists. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(
    value,
    (_key, item: unknown) => {
      if (typeof item === 'number' && !Number.isFinite(item)) return String(item);
      return ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item;
    },
    indent,
  );
}
