import type { Column } from '@morula/ecs-core/internal';
import type { ScalarType } from '../shader/scalars.js';

/** All that a variable is ever given. */
export interface Shape {
  type?: ScalarType;
  min: number;
  max: number;
  /** The passes in which that range has grown. */
  readonly growths: Set<number>;
  canBeMissing: boolean;
  list?: number;
  /** Those of an array or an object. */
  keys?: readonly string[];
  isArray?: boolean;
  /** Whether no variable of WGSL could hold it all. */
  isMixed: boolean;
}

/** What one pass over a program learns too late to use. Each only grows, so the passes come to an end. */
export class Lessons {
  pass = 0;
  /** Whether anything was learned in this pass. */
  grew = false;
  readonly shapes = new Map<string, Shape>();
  /** For each number from the host, the widest class that it has been in. */
  readonly classes = new Map<unknown, number>();
  /** Tests of inputs that have gone both ways. */
  readonly varying = new Set<unknown>();
  /** Texts, which the device knows by their places here. The empty one is 0, so that it is false. */
  readonly labels = [''];
  /** A column that is in both needs a copy to write to. */
  readonly written = new Set<Column>();
  readonly readAsFound = new Set<Column>();

  add<T>(set: Set<T>, item: T): void {
    this.grew ||= !set.has(item);
    set.add(item);
  }

  labelOf(text: string): number {
    if (!this.labels.includes(text)) {
      this.grew = true;
      this.labels.push(text);
    }
    return this.labels.indexOf(text);
  }
}
