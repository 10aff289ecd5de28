import { type Backend, InputError } from '@morula/ecs-core';
import { checkNumber, checkOptions, show } from '@morula/ecs-core/extend';
import { platform } from '#platform';
import { GpuDevice } from './device.js';
import { connect, connectionTo } from './webgpu/connection.js';
import { Queue } from './webgpu/queue.js';

export interface GpuOptions {
  /** Whether a software adapter, which is slower than the CPU, may stand in for a GPU. In Node the default is whether `MORULA_SOFTWARE_GPU` is 1. */
  readonly software?: boolean;
  /** A WebGPU device of your own, such as that of your renderer. */
  readonly device?: GPUDevice;
  /** The most that one simulation takes on the device. The default is all that the device can bind at once. */
  readonly memoryLimitMB?: number;
}

/** The GPU, for the option `backend` of a simulation. Any number of them can share it. Where there is none, it throws. */
export async function gpu(options: GpuOptions = {}): Promise<Backend> {
  checkOptions('gpu()', options, ['software', 'device', 'memoryLimitMB']);
  const { software = platform.allowsSoftware(), device, memoryLimitMB } = options;
  if (typeof software !== 'boolean')
    throw new InputError(`The option software is true or false, and not ${show(software)}.`);
  if (device !== undefined && typeof device?.createComputePipeline !== 'function')
    throw new InputError(`The option device takes a GPUDevice, and not ${show(device)}.`);
  const limit =
    memoryLimitMB === undefined
      ? Infinity
      : 2 ** 20 * checkNumber('The option memoryLimitMB', memoryLimitMB, { min: 1 });
  const connection = device ? connectionTo(device) : await connect(software);
  if (!connection) throw new InputError(`There is no GPU adapter. ${platform.withoutAdapter}`);
  return {
    attach: (engine) => new GpuDevice(engine, (residence) => new Queue(connection, residence, limit)),
  };
}
