import { Unfit } from '../plan.js';
import { rangeCheck } from '../webgl/faults.js';
import { MAX_FIELDS } from '../webgl/kernels.js';
import type { GlSteps } from '../webgl/planner.js';
import type { GlProcessor } from '../webgl/processor.js';
import { sizeOf } from '../webgl/sites.js';
import type { Described } from '../webgpu/planner.js';
import { isField, OwnKernel } from './own-kernel.js';
import { REMAINDER, REPLACED } from './source.js';

/** Other names under which gpu.js calls a function. */
const ALIASES = { _pow: 'pow', _round: 'round', [REMAINDER]: 'remainder' };

/** gpu.js would read on in the next row. This makes the result NaN instead, and gives the kernel our functions. */
function surroundings([x, y = 1, z = 1]: readonly number[]): { before: string; main: string[] } {
  const names = [...REPLACED.map((name) => [name, name]), ...Object.entries(ALIASES)];
  const before = /* glsl */ `
    const ivec3 SHAPE = ivec3(${x}, ${y}, ${z});
    bool strayed = false;
    float voxel(sampler2D values, ivec2 size, ivec3 dimensions, int z, int y, int x) {
      ivec3 place = ivec3(x, y, z);
      if (place != clamp(place, ivec3(0), SHAPE - 1)) { strayed = true; return 0.0; }
      return getFloatFromSampler2D(values, size, SHAPE, z, y, x);
    }
    float checked(float value) { return strayed ? not_a_number() : value; }
    #define getFloatFromSampler2D voxel
    ${names.map(([name, own]) => `#define ${name} real_${own}`).join('\n')}`;
  // A texture can have a few more places than there are sites.
  const thread = `threadId = indexTo3D(index % ${x * y * z}, SHAPE)`;
  return { before, main: [thread, 'kernel()', 'data0[0] = checked(kernelResult)'] };
}

export function ownKernelOnWebGl(processor: GlProcessor, description: Described<'foreign'>): GlSteps {
  const own = OwnKernel.of(description);
  const { medium, column, least } = own.output;
  const { residence } = processor;
  const result = residence.column(column);
  const mirrors = own.inputs.map((input) => (isField(input) ? residence.column(input.column) : undefined));
  const fields = mirrors.filter((mirror) => mirror !== undefined);
  if (fields.length > MAX_FIELDS)
    throw new Unfit(`it has more than ${MAX_FIELDS} fields. Split it, or use WebGPU.`);
  const sites = sizeOf(medium);
  const pass = { source: own.text, sites, glsl: surroundings(medium.shape) };
  const check = rangeCheck(sites, least, own.complaint);
  return {
    uses: new Set([...fields, result]),
    writes: new Set([result]),
    run(context) {
      const args = own
        .numbersForGpu(context)
        .map((number, k) => (mirrors[k] ? processor.textureOf(mirrors[k]) : number));
      const next = processor.run(pass, args);
      processor.replace(result, next);
      processor.check(check, [next]);
    },
  };
}
