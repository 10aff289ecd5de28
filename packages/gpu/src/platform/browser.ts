import { type GpuJs, refuseWithoutGpuJs } from './gpu-js.js';
import type { Platform } from './platform.js';

export const platform: Platform = {
  allowsSoftware: () => false,
  webGpu: () => Promise.resolve(globalThis.navigator?.gpu),
  async gpuJs(user) {
    // Within `try`, a bundler takes the package if it is installed, and builds without it if not.
    try {
      return (await import('gpu.js')).default as unknown as GpuJs;
    } catch (cause) {
      return refuseWithoutGpuJs(user, cause);
    }
  },
  withoutAdapter:
    'Use a browser that has WebGL2, or one that has WebGPU, on a page served by HTTPS or from localhost.',
  toAllowSoftware: 'To use it all the same, as in a test, call gpu({ software: true }).',
};
