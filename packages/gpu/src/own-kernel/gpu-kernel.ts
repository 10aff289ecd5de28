import { type Context, InputError, type System } from '@morula/ecs-core';
import {
  checkFunction,
  checkName,
  checkNumber,
  checkOptions,
  described,
  type Engine,
  type FieldDescription,
  show,
} from '@morula/ecs-core/internal';
import { describe } from '../parts.js';
import { ownKernelOnCpu } from './on-cpu.js';
import { type Input, isField, OwnKernel } from './own-kernel.js';
import { kernelText } from './source.js';

/** A scalar field of `morula/spaces`. */
interface KernelField {
  /** @internal */
  readonly engine: Engine;
  readonly name: string;
  readonly shape: readonly number[];
}

/** A scalar field, a number, or a function that gives a number for each run. */
export type KernelInput = KernelField | number | ((context: Pick<Context, 'dt' | 'time' | 'step'>) => number);

/** A field as a kernel sees it: `field[x]`, `field[y][x]` or `field[z][y][x]`, by its number of axes. */
export type Voxels = number & { readonly [index: number]: Voxels };

/** A kernel's `this`: the voxel whose value it gives, and the number of voxels along each axis. */
export type KernelThread = Readonly<Record<'thread' | 'output', Readonly<Record<'x' | 'y' | 'z', number>>>>;

type Arguments<I extends readonly KernelInput[]> = {
  -readonly [K in keyof I]: I[K] extends KernelField ? Voxels : number;
};

function fieldOf(what: string, field: unknown): FieldDescription {
  const part = describe(field);
  if (part?.kind === 'field') return part;
  throw new InputError(`${what} must be a scalar field, and not ${show(field)}.`);
}

/**
 * A system from a kernel function of gpu.js, which gives each voxel of `output` its next value. It sees the inputs as
 * they were before, so `output` can be one of them. On the CPU it is called as it is, in double precision.
 */
export function gpuKernel<const I extends readonly KernelInput[]>(
  name: string,
  options: { readonly inputs: I; readonly output: KernelField },
  kernel: (this: KernelThread, ...inputs: Arguments<I>) => number,
): System {
  checkName('A kernel', name);
  checkOptions(`Kernel '${name}'`, options, ['inputs', 'output']);
  checkFunction(`The body of kernel '${name}'`, kernel);
  if (!Array.isArray(options.inputs))
    throw new InputError(
      `The inputs of kernel '${name}' are a list of fields and numbers, and not ${show(options.inputs)}.`,
    );
  const output = fieldOf(`The output of kernel '${name}'`, options.output);
  const { shape } = output.medium;
  const fields = [options.output];
  const inputs = options.inputs.map((given: KernelInput, k): Input => {
    const what = `Input ${k + 1} of kernel '${name}'`;
    if (typeof given === 'function')
      return ({ dt, time, step }) => checkNumber(what, given({ dt, time, step }));
    if (typeof given !== 'object') {
      checkNumber(what, given);
      return () => given;
    }
    const field = fieldOf(what, given);
    if (String(field.medium.shape) !== String(shape))
      throw new InputError(
        `${what} must have the shape of its output, ${shape.join(' × ')}, but has ${field.medium.shape.join(' × ')}.`,
      );
    fields.push(given);
    return field;
  });
  const own = new OwnKernel(kernelText(name, kernel, shape, inputs.map(isField)), inputs, output);
  return {
    name,
    attach(engine, post) {
      for (const field of fields) engine.checkOwns(`Each field of kernel '${name}'`, field);
      return described(ownKernelOnCpu(own, kernel as never, post), () => ({ kind: 'foreign', system: own }));
    },
  };
}
