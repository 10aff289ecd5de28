import { show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { refuseUnknown } from '../errors/strict.js';
import type { Block } from '../memory/memory.js';

/** Numbers that a turn gives back together, such as the rates of some variables. */
export interface OutputGroup {
  /** What an error calls one of them. */
  readonly noun: string;
  readonly names: readonly string[];
  /** Each one's value at the start of a turn. */
  readonly initial: number;
}

export interface Output {
  readonly group: string;
  readonly name: string;
  readonly initial: number;
  /** By slot or site: its value at the end of the turn. */
  readonly results: Block<Float64Array>;
}

/** The second argument of a formula, in which it leaves its results. */
export class Outputs {
  readonly all: Output[] = [];
  /** What the plain body is handed. */
  readonly argument: Readonly<Record<string, Record<string, number>>>;
  /** The same for all that the same code can fill. */
  readonly layout: string;
  private readonly current: Float64Array;

  constructor(groups: Readonly<Record<string, OutputGroup>>, allocate: () => Block<Float64Array>) {
    const entries = Object.entries(groups);
    const current = (this.current = new Float64Array(
      entries.reduce((sum, [, { names }]) => sum + names.length, 0),
    ));
    const argument: Record<string, Record<string, number>> = {};
    for (const [group, { noun, names, initial }] of entries) {
      const holder = {};
      for (const name of names) {
        const index = this.all.push({ group, name, initial, results: allocate() }) - 1;
        Object.defineProperty(holder, name, {
          enumerable: true,
          get: () => current[index],
          set(value: unknown) {
            if (typeof value !== 'number')
              throw new InputError(`${group}.${name} must be a number, but would be ${show(value)}.`);
            current[index] = value;
          },
        });
      }
      argument[group] = refuseUnknown(noun, holder);
    }
    this.argument = Object.freeze(refuseUnknown('output', argument));
    this.layout = JSON.stringify(
      entries.map(([group, { names, initial }]) => [group, names, String(initial)]),
    );
  }

  open(): void {
    for (let k = 0; k < this.all.length; k++) this.current[k] = this.all[k].initial;
  }

  close(me: number): void {
    for (let k = 0; k < this.all.length; k++) this.all[k].results.view[me] = this.current[k];
  }
}
