import type { Described, Steps } from '../planner.js';
import { facesOf, sizeOf, strideOf } from '../shader/media.js';
import type { Workspace } from '../workspace.js';

/**
 * Thomas's algorithm as two passes of weighted means: for each voxel, the weight of the one before it on the way out,
 * and of the one after it on the way back. In that form rounding neither drains a level field nor takes a value below 0.
 */
function weightsOf(size: number, a: number): Float64Array {
  const weights = new Float64Array(2 * size);
  for (let i = 0, inherited = 0; i < size; i++) {
    const excess = 1 + inherited;
    weights[2 * i] = inherited / excess;
    weights[2 * i + 1] = i < size - 1 ? a / (excess + a) : 0;
    inherited = (a * excess) / (excess + a);
  }
  return weights;
}

/** A thread for each line of voxels, along one axis after another. */
export function implicitDiffusion(work: Workspace, description: Described<'implicit diffusion'>): Steps {
  const { field, border } = description;
  const { medium, column } = field;
  let [a, b] = [0, 0];
  const tables = medium.shape.map((size) =>
    work.table(`the diffusion of '${column.name}'`, 'real', () => weightsOf(size, a / (1 + b))),
  );
  const sweeps = medium.shape.map((size, axis) =>
    work.kernel(
      () => sizeOf(medium) / size,
      (s) => {
        const [values, weights, stride] = [s.column(column), s.array(tables[axis]), strideOf(medium, axis)];
        const pinned = (value: string): string =>
          Number.isNaN(border)
            ? value
            : `select(${value}, ${s.real(border)}, outermost || i == 0 || i == ${size - 1})`;
        return /* wgsl */ `
        let first = k % ${stride} + k / ${stride} * ${stride * size};
        let outermost = (${facesOf(s, medium, 'first')} & ${63 ^ (3 << (2 * axis))}) != 0;
        var mean = 0.0;
        for (var i = 0; i < ${size}; i++) {
          let own = ${pinned(values.at(`first + i * ${stride}`))};
          mean = own + ${weights.at('2 * i')} * (mean - own);
          ${values.set(`first + i * ${stride}`, 'mean')}
        }
        for (var i = ${size - 1}; i >= 0; i--) {
          let own = ${values.at(`first + i * ${stride}`)};
          mean = own + ${weights.at('2 * i + 1')} * (mean - own);
          ${values.set(`first + i * ${stride}`, pinned(`mean - ${s.real(() => b / (1 + b))} * mean`))}
        }`;
      },
    ),
  );
  return {
    run({ dt }) {
      const step = description.step(dt);
      if (step.a !== a || step.b !== b) for (const table of tables) table.checkedAt = -1;
      ({ a, b } = step);
      for (const sweep of sweeps) sweep();
    },
  };
}
