import type { Context } from '@morula/ecs-core';
import { described, type Engine } from '@morula/ecs-core/internal';
import type { ScalarField } from '@morula/spaces';
import { kernelModule } from '../kernels.generated.js';
import { factor, sweepTerms } from './implicit.js';
import { ON_HOST, wrapsOf } from './wraps.js';

/** `implicitSteps` for a field with periodic borders. */
export function wrappedSteps(
  engine: Engine,
  field: ScalarField,
  coefficient: number,
  decay: number,
): (context: Context) => void {
  const kernels = engine.kernels.load(kernelModule);
  const voxels = field.medium.size;
  const axes = wrapsOf(field).map((wraps, axis) => {
    const size = field.shape[axis];
    return {
      field: field.block,
      size,
      stride: field.shape.slice(0, axis).reduce((product, each) => product * each, 1),
      table: wraps
        ? null
        : engine.memory.allocate(`the diffusion of '${field.name}'`, Float64Array, 2 * size),
      keep: 0.5,
      scale: 0.5,
    };
  });
  let factoredFor = NaN;

  function refactor(dt: number): void {
    const { a, b } = sweepTerms(field, coefficient, decay, dt);
    for (const axis of axes) {
      if (axis.table) factor(axis.table.view, a, b);
      // The root below 1 of a (1 - keep)² = (1 + b) keep.
      axis.keep = 1 - 1 / (0.5 + Math.sqrt(0.25 + a / (1 + b)));
      axis.scale = 1 / (1 + b);
    }
    factoredFor = dt;
  }

  function run({ dt }: Context): void {
    if (dt !== factoredFor) refactor(dt);
    for (const axis of axes)
      kernels.run(axis.table ? 'sweepLines' : 'sweepRings', voxels / axis.size, 6 * axis.size, axis);
  }

  return described(run, () => ON_HOST);
}
