import { LimitError } from '@morula/ecs-core';
import { platform } from '#platform';
import type { GlCompiler, GpuJs, Texture } from '../platform/gpu-js.js';
import { refuseSoftware } from '../webgpu/connection.js';
import { LARGEST_WHOLE } from './numbers.js';

/** Four corners, each with a position and a place in the texture. */
const VERTEX_BYTES = 64;

/** A WebGL2 context with gpu.js on it. All simulations share one, since a page may have only a few. */
export class GlConnection {
  readonly compiler: GlCompiler;
  /** For all kernels. Each draws with the vertices of the last one built, so those must outlive it. */
  readonly vertices: WebGLBuffer;
  private readonly framebuffer: WebGLFramebuffer;
  private readonly side: number;

  constructor(
    readonly gl: WebGL2RenderingContext,
    readonly adapter: string,
    readonly software: boolean,
    { GPU }: GpuJs,
  ) {
    this.compiler = new GPU({ mode: 'webgl2', canvas: gl.canvas, context: gl });
    this.framebuffer = gl.createFramebuffer();
    this.side = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    gl.bindBuffer(gl.ARRAY_BUFFER, (this.vertices = gl.createBuffer()));
    gl.bufferData(gl.ARRAY_BUFFER, VERTEX_BYTES, gl.STATIC_DRAW);
  }

  checkSize(name: string, sites: number): void {
    const { side } = this;
    // gpu.js lays values out in a rectangle that is only nearly square.
    const most = Math.min(LARGEST_WHOLE, (side - 2) * (side - 2));
    if (sites <= most) return;
    throw new LimitError(
      `Field '${name}' has ${sites} sites, and on WebGL2 the limit is ${most}: they must fit a texture of ${side} × ${side}, and have numbers in single precision. Make it smaller, or use WebGPU or the CPU.`,
    );
  }

  /** Waits for all work, and gives the first values of a texture. */
  read({ texture, size }: Texture, count: number): Float32Array<ArrayBuffer> {
    const { gl } = this;
    const rows = Math.ceil(count / size[0]);
    // Only this format can be read on every GPU.
    const texels = new Float32Array(4 * size[0] * rows);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.readPixels(0, 0, size[0], rows, gl.RGBA, gl.FLOAT, texels);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, null, 0);
    return new Float32Array(count).map((_, k) => texels[4 * k]);
  }

  checkAlive(): void {
    if (!this.gl.isContextLost()) return;
    throw new Error(
      'The GPU was lost, and with it the state (the browser took the WebGL2 context away). Go on from the last checkpoint or snapshot, on the CPU or after another call of gpu().',
    );
  }

  /** WebGL skips a call that it refuses, and says so only to who asks first. So that spoils the context for all. */
  checkCalls(): void {
    const { gl } = this;
    const code = gl.getError();
    this.checkAlive();
    if (code === gl.NO_ERROR) return;
    gl.getExtension('WEBGL_lose_context')?.loseContext();
    if (code === gl.OUT_OF_MEMORY)
      throw new LimitError('The GPU has no room for the simulation. Make the model smaller, or use the CPU.');
    throw new Error(`The GPU refused some work. Use the CPU, and report this: WebGL error ${code}.`);
  }
}

function openContext(failIfMajorPerformanceCaveat: boolean): WebGL2RenderingContext | undefined {
  const settings = { alpha: false, depth: false, antialias: false, failIfMajorPerformanceCaveat };
  const canvas =
    globalThis.document?.createElement('canvas') ?? (globalThis.OffscreenCanvas && new OffscreenCanvas(1, 1));
  const gl = canvas?.getContext('webgl2', { ...settings, powerPreference: 'high-performance' }) as
    WebGL2RenderingContext | undefined;
  return gl?.getExtension('EXT_color_buffer_float') ? gl : undefined;
}

let open:
  { gl: WebGL2RenderingContext; adapter: string; software: boolean; connection?: GlConnection } | undefined;

/** Undefined where there is no WebGL2 that computes in single precision. */
export async function connectToWebGl(allowsSoftware: boolean): Promise<GlConnection | undefined> {
  if (!open || open.gl.isContextLost()) {
    const fast = openContext(true);
    const gl = fast ?? openContext(false);
    if (!gl) return undefined;
    const unmasked = gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL;
    const adapter = String(gl.getParameter(unmasked ?? gl.RENDERER));
    open = {
      gl,
      adapter,
      software: !fast || /swiftshader|llvmpipe|softpipe|basic render|software/i.test(adapter),
    };
  }
  const own = open;
  if (own.software && !allowsSoftware) refuseSoftware(own.adapter);
  const gpuJs = await platform.gpuJs('WebGL2');
  return (own.connection ??= new GlConnection(own.gl, own.adapter, own.software, gpuJs));
}
