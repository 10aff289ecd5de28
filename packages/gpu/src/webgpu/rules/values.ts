// What the variables of a program stand for, while its kernel is written.
import type { Column } from '@morula/ecs-core/internal';
import type { Scalar } from '../shader/scalars.js';
import type { Uniform } from './uniforms.js';

/** An array or an object that differs from turn to turn, as its parts. */
export interface Compound {
  readonly kind: 'compound';
  readonly isArray: boolean;
  readonly parts: ReadonlyMap<string, Value>;
  readonly missing?: string;
}

/** One of some arrays or objects of the inputs. */
export interface Lookup {
  readonly kind: 'lookup';
  readonly nodes: Uniform<readonly unknown[]>;
  readonly index: string;
  readonly missing?: string;
}

/** The values of a column: as the rule found them, or with its own writes where `own` holds. */
export interface Cells {
  readonly kind: 'cells';
  readonly column: Column;
  readonly own: boolean | string;
}

export type Value =
  | Scalar
  | Uniform
  | Compound
  | Lookup
  | Cells
  | { readonly kind: 'handle'; readonly slot: Scalar }
  | { readonly kind: 'method'; readonly name: string }
  | { readonly kind: 'guard'; readonly number: string }
  /** The stack of lists, and what a birth returns. */
  | { readonly kind: 'items' | 'unborn' };

export const isUniform = (value: Value): value is Uniform => value.kind === 'uniform';

export const isObject = (value: unknown): value is object => value === Object(value);

export function tuple(items: readonly Value[]): Compound {
  return { kind: 'compound', isArray: true, parts: new Map(items.map((item, k) => [String(k), item])) };
}
