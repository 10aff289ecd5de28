import type { GpuJs } from './gpu-js.js';

/** What differs between Node and a browser. */
export interface Platform {
  /** Whether a software adapter may stand in for a GPU, unless the caller says. */
  allowsSoftware(): boolean;
  /** Undefined where there is no WebGPU. It throws if a package is missing. */
  webGpu(): Promise<GPU | undefined>;
  /** If the package is missing, it throws that `user` needs it. */
  gpuJs(user: string): Promise<GpuJs>;
  /** What to do about a missing adapter, and about one that is only software. */
  readonly withoutAdapter: string;
  readonly toAllowSoftware: string;
}
