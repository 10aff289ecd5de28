import { type Context, InputError } from '@morula/ecs-core';
import type { Engine } from '@morula/ecs-core/extend';
import type { ScalarField } from '@morula/spaces';
import { kernelModule } from '../kernels.generated.js';

const MAX_SUBSTEPS = 10_000;

/**
 * Forward Euler in time and central differences in space (FTCS). A step is cut into as many equal parts as keep every
 * value from going negative, which also keeps it stable.
 * @param border NaN for none
 */
export function explicitSteps(
  engine: Engine,
  field: ScalarField,
  coefficient: number,
  decay: number,
  border: number,
): (context: Context) => void {
  const kernels = engine.kernels.load(kernelModule);
  const { shape, voxelSize, block } = field;
  const [nx, ny = 1, nz = 1] = shape;
  const spare: typeof block = engine.memory.allocate(
    `the diffusion of '${field.name}'`,
    Float64Array,
    nx * ny * nz,
  );
  const hop = coefficient / (voxelSize * voxelSize);
  const outflow = 2 * shape.length * hop + decay;
  const args = {
    source: block,
    target: spare,
    nx,
    ny,
    nz,
    dimensions: shape.length,
    border,
    share: 0.5,
    kept: 0.5,
  };
  return ({ dt }) => {
    const parts = Math.max(1, Math.ceil(outflow * dt * (1 - 1e-12)));
    if (!(parts <= MAX_SUBSTEPS)) {
      throw new InputError(
        `An explicit step of ${dt} is ${parts} times the stable one, ${1 / outflow}. Use a step of at most ${MAX_SUBSTEPS / outflow}, or the method 'implicit'.`,
      );
    }
    args.share = (hop * dt) / parts;
    args.kept = Math.max(0, 1 - (outflow * dt) / parts);
    if (!Number.isNaN(border)) kernels.run('pinBorder', ny * nz, 4, { ...args, source: block });
    for (let part = 0; part < parts; part++) {
      [args.source, args.target] = part % 2 === 0 ? [block, spare] : [spare, block];
      kernels.run('stepExplicitly', ny * nz, nx, args);
    }
    if (parts % 2 === 1) block.view.set(spare.view);
  };
}
