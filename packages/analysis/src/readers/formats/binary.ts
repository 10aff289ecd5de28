import { InputError } from '@morula/ecs-core';
import type { Cells } from '../input-column.js';

/** 64-bit integers become numbers where that is exact, and typed arrays lists. */
export function narrow(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, narrow);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, narrow(item)]));
}

/** A column of a format that has no lines. */
export function cellsOf(name: string, column: number, at: (row: number) => unknown): Cells {
  return {
    name: name.trim(),
    at,
    place: (row) => (row < 0 ? `column ${column + 1}` : `row ${row + 1}, column ${column + 1} (${name})`),
  };
}

export const damaged = (name: string, format: string, cause?: unknown): InputError =>
  new InputError(
    `${name} cannot be read as ${format}: ${cause instanceof Error ? cause.message.replace(/\.$/, '') : 'it is cut off'}. Copy or write it again.`,
    { cause },
  );
