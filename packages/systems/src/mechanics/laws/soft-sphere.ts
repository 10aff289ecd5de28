import { type Field, InputError, math } from '@morula/ecs-core';
import { checkNumber, checkOptions, shareable, show, slotForms } from '@morula/ecs-core/internal';
import { type AgentType, checkType, type PairLaw, TINY_DISTANCE } from './pair-law.js';

/** For `softSphere`. */
export interface SoftSphereOptions {
  /** One for all pairs, or a symmetric matrix with a row for each type. */
  readonly strength: number | readonly (readonly number[])[];
  /** With a matrix: the field of the agents' types, which are labels, flags (false first), or whole numbers from 0. */
  readonly type?: Field<AgentType>;
  /** How far attraction reaches, as a multiple of the sum of the radii: at least 1. The default is 2. */
  readonly range?: number;
}

class SoftSphereLaw implements PairLaw {
  /** @param types in the order of the rows; none for one strength */
  constructor(
    readonly range: number,
    private readonly strengths: readonly (readonly number[])[],
    private readonly types: readonly AgentType[],
    readonly type: Field<AgentType> | undefined,
  ) {}

  force(distance: number, contact: number, type: AgentType = 0, otherType: AgentType = 0): number {
    // On one spot it would be infinite.
    if (distance <= TINY_DISTANCE) return 0;
    const ratio = contact / distance;
    return this.strengthOf(type, otherType) * (ratio - 1) * (this.range * ratio - 1);
  }

  energy(distance: number, contact: number, type: AgentType = 0, otherType: AgentType = 0): number {
    if (distance === 0) return Infinity;
    const { range } = this;
    const ratio = (range * contact) / distance;
    const area = contact * (ratio - 1 - (1 + range) * math.log(ratio)) + range * contact - distance;
    return this.strengthOf(type, otherType) * area;
  }

  private strengthOf(type: AgentType, otherType: AgentType): number {
    const { types, strengths } = this;
    if (types.length === 0) return strengths[0][0];
    const row = types.indexOf(type);
    const column = types.indexOf(otherType);
    if (row >= 0 && column >= 0) return strengths[row][column];
    throw new InputError(
      `The matrix of strengths has ${types.length} rows, and none for the type ${show(row < 0 ? type : otherType)}.`,
    );
  }
}

shareable(SoftSphereLaw, import.meta.url);
slotForms(SoftSphereLaw, {
  force(b, self, args) {
    const given = args.map((arg) => b.simple(arg));
    return given.every((arg) => arg !== undefined) ? b.call('number', self, 'force', ...given) : undefined;
  },
});

function typesOf({ layout }: Field<AgentType>, rows: number): readonly AgentType[] {
  if (layout.type === 'enum') return layout.labels;
  return layout.type === 'bool' ? [false, true] : Array.from({ length: rows }, (_, k) => k);
}

/** With C the sum of the radii: strength × (C/d - 1)(range C/d - 1), which repels below C and attracts beyond it. */
export function softSphere(options: SoftSphereOptions): PairLaw {
  checkOptions('softSphere()', options, ['strength', 'type', 'range']);
  const { strength, type } = options;
  const range = checkNumber('The range of soft spheres', options.range ?? 2, { min: 1 });
  checkType(type);
  if (Array.isArray(strength) !== (type !== undefined)) {
    throw new InputError("Give soft spheres either one strength, or a matrix of them and the field 'type'.");
  }
  const rows: readonly (readonly number[])[] = Array.isArray(strength) ? strength : [[strength]];
  const types = type ? typesOf(type, rows.length) : [];
  const size = type ? types.length : 1;
  if (size === 0 || rows.length !== size || rows.some((row) => row?.length !== size)) {
    throw new InputError(`The matrix of strengths must be square, with a row for each of the ${size} types.`);
  }
  for (const entry of rows.flat()) checkNumber('A strength', entry, { min: 0 });
  rows.forEach((row, i) =>
    row.forEach((entry, j) => {
      if (entry !== rows[j][i])
        throw new InputError(
          `The strengths [${i}][${j}] and [${j}][${i}] differ, so action and reaction would. Make the matrix symmetric.`,
        );
    }),
  );
  return Object.freeze(
    new SoftSphereLaw(
      range,
      rows.map((row) => [...row]),
      types,
      type,
    ),
  );
}
