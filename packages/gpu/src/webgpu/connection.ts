import { InputError } from '@morula/ecs-core';
import { platform } from '#platform';

/** Of `GPUShaderStage`, which Node has no global for. */
const COMPUTE = 4;
/** The most bytes of arguments that a kernel has. */
export const ARGUMENT_BYTES = 4096;
const MAX_PIPELINES = 1000;

function isSoftware({ isFallbackAdapter, device, description, architecture }: GPUAdapterInfo): boolean {
  return (
    isFallbackAdapter || /swiftshader|llvmpipe|basic render/i.test(`${device} ${description} ${architecture}`)
  );
}

function nameOf({ vendor, architecture, device, description }: GPUAdapterInfo): string {
  return (
    [...new Set([vendor, architecture, device, description])].filter(Boolean).join(' ') ||
    'an unnamed adapter'
  );
}

/** A WebGPU device, with the kernels that have been compiled for it. */
export class Connection {
  readonly adapter: string;
  readonly software: boolean;
  /** Why the device was lost, if it was. */
  loss: string | undefined;
  /** All kernels have these bindings: the heap, their arguments, and the record of a fault. */
  readonly layout: GPUBindGroupLayout;
  private readonly pipelines = new Map<string, GPUComputePipeline>();

  constructor(
    readonly device: GPUDevice,
    info: GPUAdapterInfo,
  ) {
    this.adapter = nameOf(info);
    this.software = isSoftware(info);
    void device.lost.then(({ reason, message }) => (this.loss = message || reason));
    const buffers: GPUBufferBindingLayout[] = [
      { type: 'storage' },
      { type: 'uniform', hasDynamicOffset: true },
      { type: 'storage' },
    ];
    this.layout = device.createBindGroupLayout({
      entries: buffers.map((buffer, binding) => ({ binding, visibility: COMPUTE, buffer })),
    });
  }

  /** Call it inside an error scope. */
  pipelineOf(code: string): GPUComputePipeline {
    const { device, pipelines } = this;
    if (!pipelines.has(code)) {
      if (pipelines.size >= MAX_PIPELINES) pipelines.clear();
      const layout = device.createPipelineLayout({ bindGroupLayouts: [this.layout] });
      pipelines.set(
        code,
        device.createComputePipeline({ layout, compute: { module: device.createShaderModule({ code }) } }),
      );
    }
    return pipelines.get(code)!;
  }
}

const byDevice = new WeakMap<GPUDevice, Connection>();
let own: Connection | undefined;

export function connectionTo(device: GPUDevice, info = device.adapterInfo): Connection {
  if (!byDevice.has(device)) byDevice.set(device, new Connection(device, info));
  return byDevice.get(device)!;
}

export function refuseSoftware(adapter: string): never {
  throw new InputError(
    `The only GPU adapter is ${adapter}, which is software and slower than the CPU. ${platform.toAllowSoftware}`,
  );
}

/** The best adapter's device; undefined if there is none. */
export async function connect(software: boolean): Promise<Connection | undefined> {
  if (!own || own.loss !== undefined) {
    const adapter = await (await platform.webGpu())?.requestAdapter({ powerPreference: 'high-performance' });
    if (!adapter) return undefined;
    const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
    own = connectionTo(
      await adapter.requestDevice({ requiredLimits: { maxBufferSize, maxStorageBufferBindingSize } }),
      adapter.info,
    );
  }
  return own.software && !software ? refuseSoftware(own.adapter) : own;
}
