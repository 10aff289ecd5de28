import { type Field, InputError } from '@morula/ecs-core';
import { checkNumber, shareable, show } from '@morula/ecs-core/internal';
import { type AgentType, checkType } from './pair-law.js';

function typesOf({ layout }: Field<AgentType>, rows: number): readonly AgentType[] {
  if (layout.type === 'enum') return layout.labels;
  return layout.type === 'bool' ? [false, true] : Array.from({ length: rows }, (_, k) => k);
}

/** A constant of a pair law: one for all pairs, or one for each pair of types. */
export class Strengths {
  private readonly rows: readonly (readonly number[])[];
  /** In the order of the rows; none for one strength. */
  private readonly types: readonly AgentType[];

  /** @param owner what to call the law in an error */
  constructor(
    owner: string,
    given: number | readonly (readonly number[])[],
    type: Field<AgentType> | undefined,
  ) {
    checkType(type);
    if (Array.isArray(given) !== (type !== undefined))
      throw new InputError(`Give ${owner} either one strength, or a matrix of them and the field 'type'.`);
    const rows: readonly (readonly number[])[] = Array.isArray(given) ? given : [[given]];
    this.types = type ? typesOf(type, rows.length) : [];
    const size = type ? this.types.length : 1;
    if (size === 0 || rows.length !== size || rows.some((row) => row?.length !== size))
      throw new InputError(
        `The matrix of strengths must be square, with a row for each of the ${size} types.`,
      );
    for (const entry of rows.flat()) checkNumber('A strength', entry, { min: 0 });
    rows.forEach((row, i) =>
      row.forEach((entry, j) => {
        if (entry !== rows[j][i])
          throw new InputError(
            `The strengths [${i}][${j}] and [${j}][${i}] differ, so action and reaction would. Make the matrix symmetric.`,
          );
      }),
    );
    this.rows = rows.map((row) => [...row]);
  }

  of(type: AgentType, otherType: AgentType): number {
    const { types, rows } = this;
    if (types.length === 0) return rows[0][0];
    const row = types.indexOf(type);
    const column = types.indexOf(otherType);
    if (row >= 0 && column >= 0) return rows[row][column];
    throw new InputError(
      `The matrix of strengths has ${types.length} rows, and none for the type ${show(row < 0 ? type : otherType)}.`,
    );
  }
}

shareable(Strengths, import.meta.url);
