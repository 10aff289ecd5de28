import { type Backend, InputError } from '@morula/ecs-core';
import { checkChoice, checkNumber, checkOptions, show } from '@morula/ecs-core/internal';
import { platform } from '#platform';
import { GpuDevice } from './device.js';
import { connectToWebGl } from './webgl/connection.js';
import { GlProcessor } from './webgl/processor.js';
import { connect, connectionTo } from './webgpu/connection.js';
import { Queue } from './webgpu/queue.js';

/** For `gpu`. */
export interface GpuOptions {
  /** The default is WebGPU, and in a browser without it WebGL2, which runs only some systems of fields. */
  readonly api?: 'webgpu' | 'webgl2';
  /** Whether a software adapter, which is slower than the CPU, may stand in for a GPU. In Node the default is whether `MORULA_SOFTWARE_GPU` is 1. */
  readonly software?: boolean;
  /** A WebGPU device of your own, such as that of your renderer. */
  readonly device?: GPUDevice;
  /** The most that one simulation takes on the device. The default is all that the device can bind at once. */
  readonly memoryLimitMB?: number;
}

/** The GPU, for the option `backend` of a simulation. Any number of them can share it. Where there is none, it throws. */
export async function gpu(options: GpuOptions = {}): Promise<Backend> {
  checkOptions('gpu()', options, ['api', 'software', 'device', 'memoryLimitMB']);
  const { api, software = platform.allowsSoftware(), device, memoryLimitMB } = options;
  if (api !== undefined) checkChoice('The option api', api, ['webgpu', 'webgl2']);
  if (api === 'webgl2' && device !== undefined)
    throw new InputError("The option device is for WebGPU, so leave out that or api: 'webgl2'.");
  if (typeof software !== 'boolean')
    throw new InputError(`The option software is true or false, and not ${show(software)}.`);
  if (device !== undefined && typeof device?.createComputePipeline !== 'function')
    throw new InputError(`The option device takes a GPUDevice, and not ${show(device)}.`);
  const limit =
    memoryLimitMB === undefined
      ? Infinity
      : 2 ** 20 * checkNumber('The option memoryLimitMB', memoryLimitMB, { min: 1 });
  if (api !== 'webgl2') {
    const connection = device ? connectionTo(device) : await connect(software);
    if (connection)
      return {
        attach: (engine) => new GpuDevice(engine, (residence) => new Queue(connection, residence, limit)),
      };
  }
  const webGl = api === 'webgpu' ? undefined : await connectToWebGl(software);
  if (webGl)
    return {
      attach: (engine) => new GpuDevice(engine, (residence) => new GlProcessor(webGl, residence, limit)),
    };
  if (api === 'webgl2')
    throw new InputError(
      'There is no GPU adapter for WebGL2 with float textures, which only browsers have. Leave out the option api.',
    );
  throw new InputError(`There is no GPU adapter${api ? ' for WebGPU' : ''}. ${platform.withoutAdapter}`);
}
