import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { InputError } from '@morula/ecs-core';
import { refuseWithoutGpuJs } from './gpu-js.js';
import type { Platform } from './platform.js';

/** Where Linux distributions put the software driver that comes with Chromium. */
const SWIFTSHADERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'].map(
  (folder) => `${folder}/vk_swiftshader_icd.json`,
);

/** Dawn aborts the process if this is collected. */
let instance: GPU | undefined;

async function loadDawn(): Promise<{ create(flags: string[]): GPU }> {
  // A name that bundlers leave alone, since the package is optional.
  const name = 'webgpu';
  try {
    return await import(name);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const problem =
      code === 'ERR_MODULE_NOT_FOUND' ? 'is not installed' : `does not load (${message.split('\n')[0]})`;
    throw new InputError(`A GPU needs the package webgpu, which ${problem}. Run npm install webgpu@0.6.2.`, {
      cause,
    });
  }
}

export const platform: Platform = {
  allowsSoftware: () => process.env.MORULA_SOFTWARE_GPU === '1',
  async webGpu() {
    const { env } = process;
    // Dawn looks for drivers once, and ranks this one last.
    const driver = SWIFTSHADERS.find((path) => existsSync(path));
    if (driver && !env.VK_ICD_FILENAMES && !env.VK_DRIVER_FILES) env.VK_ADD_DRIVER_FILES ??= driver;
    // Without it, Vulkan's drivers complain on standard error.
    if (process.platform === 'linux') env.XDG_RUNTIME_DIR ??= tmpdir();
    const dawn = await loadDawn();
    return (instance ??= dawn.create([]));
  },
  async gpuJs(user) {
    const name = 'gpu.js';
    try {
      return (await import(name)).default;
    } catch (cause) {
      return refuseWithoutGpuJs(user, cause);
    }
  },
  withoutAdapter:
    "Install your GPU's driver for Vulkan, Metal or Direct3D 12. To test without a GPU, install Debian's chromium-common and libvulkan1, and set MORULA_SOFTWARE_GPU=1.",
  toAllowSoftware: 'To use it all the same, as in a test, set MORULA_SOFTWARE_GPU=1.',
};
