// gpu.js would run a kernel on a device of its own. So it only writes the WGSL, which runs among our own kernels, on the
// fields where they lie.
import { platform } from '#platform';
import { ENDLESS, type GpuJs } from '../platform/gpu-js.js';
import type { Region } from '../state/region.js';
import type { Described, Steps } from '../webgpu/planner.js';
import { sizeOf } from '../webgpu/shader/media.js';
import type { Shader } from '../webgpu/shader/shader.js';
import type { Launch, Workspace } from '../webgpu/workspace.js';
import { isField, OwnKernel } from './own-kernel.js';
import { inputName, REMAINDER, REPLACED } from './source.js';

function translate({ WebGPUKernel }: GpuJs, { text, inputs, output }: OwnKernel): string {
  const translator = new WebGPUKernel(text, {
    output: [...output.medium.shape],
    argumentTypes: inputs.map((input) => (isField(input) ? 'Array' : 'Float')),
    loopMaxIterations: ENDLESS,
  });
  translator.setupConstants();
  translator.setupArguments(inputs);
  translator.translateSource();
  if (translator.componentCount !== 1) throw new Error('A kernel must return one number.');
  return `${translator.translatedFunctions}\nfn own_kernel() {\n${translator.translatedBody}\n}`
    .replaceAll('result[data_index]', 'own_result')
    .replaceAll(new RegExp(`\\b${REMAINDER}\\(`, 'g'), 'real_remainder(')
    .replaceAll(new RegExp(`\\b_?(${REPLACED.join('|')})\\(`, 'g'), 'real_$1(');
}

function body(
  s: Shader,
  own: OwnKernel,
  wgsl: string,
  next: Region,
  numberAt: (k: number) => number,
): string {
  const { medium, least } = own.output;
  const [x, y = 1, z = 1] = medium.shape;
  const readers = own.inputs.map((input, k) =>
    isField(input)
      ? /* wgsl */ `fn get_user_${inputName(k)}(z: i32, y: i32, x: i32) -> f32 {
          let place = vec3i(x, y, z);
          ${s.require(`all(place >= vec3i(0)) && all(place < vec3i(${x}, ${y}, ${z}))`, own.complaint)}
          if (failed) { return 0.0; }
          return ${s.column(input.column).at(`x + ${x} * (y + ${y} * z)`)};
        }`
      : '',
  );
  const code = own.inputs.reduce(
    (text, input, k) =>
      isField(input)
        ? text
        : text.replaceAll(
            new RegExp(`params\\.user_${inputName(k)}\\b`, 'g'),
            s.real(() => numberAt(k)),
          ),
    wgsl,
  );
  s.declare(
    own,
    () => /* wgsl */ `
    const LOOP_MAX: i32 = ${ENDLESS};
    var<private> threadGid: vec3u;
    var<private> own_result: f32;
    ${readers.join('\n')}
    ${code}`,
  );
  return /* wgsl */ `
    ${s.turnOf('site', 'k')}
    threadGid = vec3u(vec3i(k % ${x}, k / ${x} % ${y}, k / ${x * y}));
    own_kernel();
    ${s.require(`is_finite(own_result) && own_result >= ${s.real(least)}`, own.complaint)}
    ${s.array(next, 'real').set('k', 'own_result')}`;
}

export function ownKernelOnWebGpu(work: Workspace, description: Described<'foreign'>): Steps {
  const own = OwnKernel.of(description);
  const { medium, column } = own.output;
  const sites = (): number => sizeOf(medium);
  const next = work.region(`the next values of '${column.name}'`, sites);
  const swap = work.replacing(work.residence.column(column), next);
  // It never runs: it says what the plan uses, before gpu.js is loaded.
  work.kernel(sites, (s) =>
    own.inputs.map((input) => (isField(input) ? `_ = ${s.column(input.column).at('k')};` : '')).join(''),
  );
  let launch: Launch | undefined;
  let numbers: number[] = [];
  return {
    async run(context) {
      if (!launch) {
        const wgsl = translate(await work.engine.waitFor(platform.gpuJs('On a GPU, gpuKernel()')), own);
        launch = work.kernel(sites, (s) => body(s, own, wgsl, next, (k) => numbers[k]));
      }
      numbers = own.numbersForGpu(context);
      launch();
      swap();
    },
  };
}
