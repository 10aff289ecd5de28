import type { Platform } from './platform.js';

export const platform: Platform = {
  allowsSoftware: () => false,
  webGpu: () => Promise.resolve(globalThis.navigator?.gpu),
  withoutAdapter: 'Use a browser that has WebGPU, on a page served by HTTPS or from localhost.',
  toAllowSoftware: 'To use it all the same, as in a test, call gpu({ software: true }).',
};
