// What we use of gpu.js. Much of it is missing from the package's own types, which is why its version is pinned.
import { InputError } from '@morula/ecs-core';

export interface Texture {
  readonly texture: WebGLTexture;
  readonly size: ArrayLike<number>;
  /** Another hold on the same values. They go when all are deleted. */
  clone(): Texture;
  delete(): void;
}

export type Argument = Texture | Float32Array | number;

export interface GlKernel {
  (...args: Argument[]): Texture;
  readonly kernel: {
    /** Its vertices. */
    buffer: WebGLBuffer | null;
    readonly returnType: string;
    /** The statements of the shader's `main`. */
    getMainResultKernelNumberTexture(): string[];
    destroy(): void;
  };
}

export interface GlCompiler {
  createKernel(source: string, settings: object): GlKernel;
}

export interface WgslTranslator {
  readonly translatedBody: string;
  readonly translatedFunctions: string;
  readonly componentCount: number;
  setupConstants(): void;
  /** With `argumentTypes` set, it only counts them. */
  setupArguments(args: readonly unknown[]): void;
  translateSource(): void;
}

export interface GpuJs {
  readonly GPU: new (settings: { mode: 'webgl2'; canvas: object; context: object }) => GlCompiler;
  readonly WebGPUKernel: new (source: string, settings: object) => WgslTranslator;
}

/** gpu.js ends a loop without a word after this many turns, by default 1,000. */
export const ENDLESS = 2 ** 31 - 1;

/** @param user what needs it */
export function refuseWithoutGpuJs(user: string, cause: unknown): never {
  throw new InputError(
    `${user} needs the package gpu.js, which is missing or does not load. Run npm install gpu.js@2.24.1.`,
    { cause },
  );
}
