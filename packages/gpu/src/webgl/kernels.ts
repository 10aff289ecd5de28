import { type Argument, ENDLESS, type GlKernel, type Texture } from '../platform/gpu-js.js';
import type { GlConnection } from './connection.js';
import { libraryFor } from './library.js';

/** Gives one number for each site, whose own number is `this.thread.x`. An array is indexed by site. */
export interface Pass {
  /** A kernel function of gpu.js. */
  readonly source: string;
  readonly sites: number;
  /** GLSL to stand before it, and the statements that call it. */
  readonly glsl?: { readonly before: string; readonly main: readonly string[] };
}

/** WebGL2 promises 16 textures, of which gpu.js takes the last for itself; one holds the faults. */
export const MAX_FIELDS = 14;
/** It promises 224 uniforms. */
export const MAX_NUMBERS = 180;

function refuseChange(): never {
  throw new Error('gpu.js would not run a kernel on WebGL2 as it was built. Use the CPU, and report this.');
}

const typeOf = (arg: Argument): string =>
  typeof arg === 'number' ? 'Float' : arg instanceof Float32Array ? 'Array' : 'ArrayTexture(1)';

/** One simulation's kernels. They last as long as it does, since a texture cannot be deleted after the kernel that made it. */
export class Kernels {
  private readonly built = new Map<string, GlKernel>();

  /** @param take is told the sites of each texture that they come to hold, and may throw */
  constructor(
    private readonly connection: GlConnection,
    private readonly take: (sites: number) => void,
  ) {}

  /** The caller must delete the result. */
  run(pass: Pass, args: readonly Argument[]): Texture {
    // A kernel has the sizes of its arguments built in.
    const sizes = args.map((arg) =>
      typeof arg === 'number' ? '' : 'size' in arg ? Array.from(arg.size) : arg.length,
    );
    const key = `${pass.sites} ${sizes.join(' ')} ${pass.glsl?.before} ${pass.source}`;
    this.connection.checkAlive();
    if (!this.built.has(key)) this.built.set(key, this.create(pass, args));
    const run = this.built.get(key)!;
    const result = run(...args);
    if (/^(Number|Float|Integer|LiteralInteger)$/.test(run.kernel.returnType)) return result;
    result.delete();
    throw new Error('A kernel must return one number.');
  }

  dispose(): void {
    for (const { kernel } of this.built.values()) {
      kernel.buffer = null;
      kernel.destroy();
    }
    this.built.clear();
  }

  private create({ source, sites, glsl }: Pass, args: readonly Argument[]): GlKernel {
    this.take(sites);
    const run = this.connection.compiler.createKernel(source, {
      output: [sites],
      argumentTypes: args.map(typeOf),
      pipeline: true,
      immutable: true,
      precision: 'single',
      // Left to itself, gpu.js takes half precision for small arrays, and the CPU for what it cannot do.
      tactic: 'precision',
      onRequestFallback: refuseChange,
      onRequestSwitchKernel: refuseChange,
      loopMaxIterations: ENDLESS,
      ...libraryFor(source, glsl?.before),
    });
    run.kernel.buffer = this.connection.vertices;
    if (glsl) run.kernel.getMainResultKernelNumberTexture = () => [...glsl.main];
    return run;
  }
}
