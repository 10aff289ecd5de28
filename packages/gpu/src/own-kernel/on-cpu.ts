import { type Context, InputError } from '@morula/ecs-core';
import { type Post, show } from '@morula/ecs-core/internal';
import { isField, type OwnKernel } from './own-kernel.js';

/** As the prototype of an array, it hears of every index that the array lacks. */
function fence(): object {
  return new Proxy([], {
    get(_, index, array: unknown[]) {
      throw new InputError(
        `The kernel read a field at ${String(index)}, along an axis of ${array.length} voxels.`,
      );
    },
  });
}

/** Nested arrays, with x innermost. */
function nest(values: ArrayLike<number>, shape: readonly number[], outside: object): unknown {
  let next = 0;
  const along = (axis: number): unknown => {
    const items = [];
    for (let k = 0; k < shape[axis]; k++) items.push(axis === 0 ? values[next++] : along(axis - 1));
    return Object.setPrototypeOf(items, outside);
  };
  return along(shape.length - 1);
}

/** A kernel function is plain JavaScript, so the CPU needs no gpu.js, whose own mode for it rounds each result to single precision. */
export function ownKernelOnCpu(
  { inputs, output, complaint }: OwnKernel,
  kernel: (...args: unknown[]) => number,
  post: Post,
): (context: Context) => void {
  const { shape } = output.medium;
  const [x, y = 1, z = 1] = shape;
  const outside = fence();
  return (context) => {
    const args = inputs.map((input) =>
      isField(input) ? nest(input.column.block!.view, shape, outside) : input(context),
    );
    const next = new Float64Array(x * y * z);
    const thread = { x: 0, y: 0, z: 0 };
    const self = { thread, output: { x, y, z } };
    let site = 0;
    try {
      for (; site < next.length; site++) {
        thread.x = site % x;
        thread.y = Math.floor(site / x) % y;
        thread.z = Math.floor(site / (x * y));
        const value = (next[site] = kernel.apply(self, args));
        if (!Number.isFinite(value) || value < output.least)
          throw new InputError(`${complaint} It returned ${show(value)}.`);
      }
    } catch (error) {
      post.site = site;
      throw error;
    }
    output.column.block!.view.set(next);
  };
}
