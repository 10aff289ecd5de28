import { type Context, InputError } from '@morula/ecs-core';
import { type Engine, described } from '@morula/ecs-core/internal';
import type { ScalarField } from '@morula/spaces';
import { kernelModule } from '../kernels.generated.js';
import { ON_HOST, wrapsOf } from './wraps.js';

/** How many times the limit a step may be. */
const MAX_EXCESS = 10_000;
/** The most that a voxel loses in one part. It is short of all, so that rounding takes none below 0. */
const NEARLY_ALL = 1 - 1e-14;

/**
 * Forward Euler in time and central differences in space (FTCS). Its limit is the step in which a voxel loses all that
 * it had. A longer one is cut into equal parts of at most half the limit: close to the limit a point source would leave
 * a checkerboard that hardly fades.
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
  const [wrapsX, wrapsY = false, wrapsZ = false] = wrapsOf(field);
  const args = {
    source: block,
    target: spare,
    nx,
    ny,
    nz,
    dimensions: shape.length,
    border,
    wrapsX,
    wrapsY,
    wrapsZ,
    share: 0.5,
    loss: 0.5,
  };

  function step(dt: number): { parts: number; share: number; loss: number } {
    const excess = outflow * dt * (1 - 1e-12);
    if (!(excess <= MAX_EXCESS)) {
      throw new InputError(
        `An explicit step of ${dt} for '${field.name}' is over ${MAX_EXCESS} times the stable one, ${1 / outflow}. ` +
          `Use a step of at most ${MAX_EXCESS / outflow}, or the method 'implicit'.`,
      );
    }
    const parts = excess <= 1 ? 1 : Math.ceil(2 * excess);
    const span = Math.min(dt / parts, NEARLY_ALL / outflow);
    return { parts, share: hop * span, loss: decay * span };
  }

  function run({ dt }: Context): void {
    const { parts, share, loss } = step(dt);
    args.share = share;
    args.loss = loss;
    args.source = block;
    if (!Number.isNaN(border)) kernels.run('pinBorder', ny * nz, 4, args);
    for (let part = 0; part < parts; part++) {
      args.source = part % 2 === 0 ? block : spare;
      args.target = part % 2 === 0 ? spare : block;
      kernels.run('stepExplicitly', ny * nz, nx, args);
    }
    if (parts % 2 === 1) block.view.set(spare.view);
  }

  return described(run, () =>
    wrapsX || wrapsY || wrapsZ
      ? ON_HOST
      : { kind: 'explicit diffusion', field: field.describe(), border, step },
  );
}
