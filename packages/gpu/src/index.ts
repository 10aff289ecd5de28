export { type Placement, placements } from './explain.js';
export { gpu, type GpuOptions } from './gpu.js';
export { gpuKernel, type KernelInput, type KernelThread, type Voxels } from './own-kernel/gpu-kernel.js';
export { type Summary, summarize } from './summarize.js';
