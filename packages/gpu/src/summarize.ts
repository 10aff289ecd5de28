import { type Field, InputError, type Simulation } from '@morula/ecs-core';
import {
  type Column,
  engineOf,
  Field as FieldClass,
  type Query,
  show,
  sumOf,
} from '@morula/ecs-core/internal';
import { GpuDevice } from './device.js';
import { describe } from './parts.js';
import { formatOf } from './state/residence.js';
import { Reduction } from './webgpu/kernels/reduction.js';
import { Queue } from './webgpu/queue.js';
import { columnValue } from './webgpu/shader/columns.js';
import { asReal, asWide } from './webgpu/shader/scalars.js';
import { Workspace } from './webgpu/workspace.js';

/** Of no values, the least is Infinity and the most -Infinity. */
export interface Summary {
  readonly count: number;
  readonly sum: number;
  readonly min: number;
  readonly max: number;
}

/** Undefined where the extremes are whole numbers that single precision would round. */
async function onDevice(
  queue: Queue,
  column: Column,
  members: Query | undefined,
  count: number,
): Promise<Summary | undefined> {
  const isWhole = formatOf(column) === 'int';
  const work = new Workspace(queue.residence, queue);
  try {
    const reductions = ([isWhole ? 'wide sum' : 'sum', 'min', 'max'] as const).map(
      (operation) =>
        new Reduction(
          work,
          operation,
          () => count,
          (s, k) =>
            (operation === 'wide sum' ? asWide : asReal)(
              columnValue(s, column, members ? s.member(members, k) : k),
            ),
        ),
    );
    for (const reduction of reductions) reduction.run();
    const [sum, min, max] = await Reduction.read(queue, reductions);
    return isWhole && Math.max(-min, max) >= 2 ** 24 ? undefined : { count, sum, min, max };
  } finally {
    work.free();
  }
}

/**
 * The sum and the extremes of a scalar field or a layer, or of a field over all the agents that have it. Real values
 * that are on the GPU stay there, and are added in single precision. Whole ones are exact.
 */
export async function summarize(
  sim: Simulation,
  source: Field<number> | Field<boolean> | object,
): Promise<Summary> {
  const engine = engineOf(sim);
  const part = describe(source);
  const members = source instanceof FieldClass ? engine.query([source.owner]) : undefined;
  const column = members
    ? engine.columnOf(source as Field)
    : part && 'column' in part
      ? part.column
      : undefined;
  if (!column?.block || column.width > 1 || column.layout.type === 'enum')
    throw new InputError(
      `summarize() takes a field of numbers or flags, a scalar field or a layer, and not ${show(source)}.`,
    );
  if (!members) engine.checkOwns('The field of summarize()', source as never);
  const { block } = column;
  const sites = part?.kind === 'layer' ? part.sites : undefined;
  const { device } = engine;
  const result = await engine.inTurn(() => {
    engine.checkIdle();
    const count = members?.size ?? sites?.end ?? block.array.length;
    const isSimple = count > 0 && sites?.size === sites?.end;
    return block.outdated && isSimple && device instanceof GpuDevice && device.processor instanceof Queue
      ? onDevice(device.processor, column, members, count)
      : undefined;
  });
  return (
    result ??
    sim.read(() => {
      const values = members
        ? Float64Array.from(members.slots().view.subarray(0, members.size), (slot) => block.view[slot])
        : Float64Array.from(block.view).filter((_, site) => sites?.isSite(site) ?? true);
      const [min, max] = [
        values.reduce((a, b) => Math.min(a, b), Infinity),
        values.reduce((a, b) => Math.max(a, b), -Infinity),
      ];
      return { count: values.length, sum: sumOf(values), min, max };
    })
  );
}
