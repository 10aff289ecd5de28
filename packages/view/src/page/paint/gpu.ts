import { FRAGMENT_PRELUDE, preludeFor, VERTEX_PRELUDE } from './prelude.js';

/** GLSL, which may use what the preludes declare. */
export interface Shader {
  readonly vertex: string;
  readonly fragment: string;
  /** Declared `flat`, and passed from the one to the other, such as `'vec4 color'`. */
  readonly passed?: readonly string[];
  /** Whether each vertex is a point. Otherwise three make a triangle. */
  readonly points?: boolean;
}

export type Uniforms = Readonly<Record<string, number | boolean | readonly number[] | WebGLTexture>>;

interface Program {
  readonly handle: WebGLProgram;
  readonly uniforms: readonly { name: string; type: number; location: WebGLUniformLocation | null }[];
}

/** In ms, between two looks at a fence. */
const LONGEST_WAIT = 16;

/** A WebGL2 context, and the programs compiled for it. */
export class Gpu {
  /** The most pixels along a side of a texture or a picture. */
  readonly longestSide: number;
  /** The texels in a row of a table. It is a power of 2. */
  readonly rowLength: number;
  /** In pixels. */
  readonly widestPoint: number;
  private readonly programs = new Map<Shader, Program>();

  private constructor(
    readonly canvas: OffscreenCanvas,
    readonly gl: WebGL2RenderingContext,
  ) {
    this.longestSide = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    this.rowLength = 2 ** Math.floor(Math.log2(Math.min(this.longestSide, 8192)));
    this.widestPoint = gl.getParameter(gl.ALIASED_POINT_SIZE_RANGE)?.[1];
    // Shaders give colors that are already multiplied by their opacity.
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.enable(gl.BLEND);
  }

  static open(): Gpu | undefined {
    const canvas = new OffscreenCanvas(1, 1);
    const gl = canvas.getContext('webgl2', { antialias: false });
    return gl ? new Gpu(canvas, gl) : undefined;
  }

  /** False if the card cannot hold a picture so large. */
  resize(width: number, height: number): boolean {
    const { canvas, gl } = this;
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;
    return gl.drawingBufferWidth === width && gl.drawingBufferHeight === height;
  }

  /** Waits for all that has been drawn. Without a GPU, a copy of the canvas would hold up the page until then. */
  async finished(): Promise<void> {
    const { gl } = this;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)!;
    gl.flush();
    for (let waits = 0; gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED; waits++)
      await new Promise((resolve) => setTimeout(resolve, Math.min(waits, LONGEST_WAIT)));
    gl.deleteSync(fence);
  }

  /** Binds a new texture, which shaders read without filtering. */
  texture(format: number, width: number, height: number): WebGLTexture {
    const { gl } = this;
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texStorage2D(gl.TEXTURE_2D, 1, format, width, height);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    return texture;
  }

  /**
   * There are no attributes: each vertex looks its mark up in a table by its own number. That is instancing by hand,
   * for software renderers take each true instance as a draw call of its own.
   */
  draw(shader: Shader, vertices: number, values: Uniforms): void {
    if (vertices === 0) return;
    const { gl } = this;
    if (!this.programs.has(shader)) this.programs.set(shader, this.compile(shader));
    const { handle, uniforms } = this.programs.get(shader)!;
    gl.useProgram(handle);
    let unit = 0;
    for (const { name, type, location } of uniforms) {
      const value = values[name];
      if (value === undefined) throw new Error(`The uniform '${name}' has no value.`);
      if (type === gl.SAMPLER_2D) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(gl.TEXTURE_2D, value);
        gl.uniform1i(location, unit++);
      } else this.set(location, type, (Array.isArray(value) ? value : [Number(value)]) as number[]);
    }
    gl.drawArrays(shader.points ? gl.POINTS : gl.TRIANGLES, 0, vertices);
  }

  private set(location: WebGLUniformLocation | null, type: number, numbers: number[]): void {
    const { gl } = this;
    if (type === gl.FLOAT) gl.uniform1fv(location, numbers);
    else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, numbers);
    else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, numbers);
    else if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, numbers);
    else if (type === gl.FLOAT_MAT2) gl.uniformMatrix2fv(location, false, numbers);
    else if (type === gl.FLOAT_MAT3) gl.uniformMatrix3fv(location, false, numbers);
    else if (type === gl.INT_VEC2) gl.uniform2iv(location, numbers);
    else gl.uniform1iv(location, numbers);
  }

  private compile({ vertex, fragment, passed = [], points = false }: Shader): Program {
    const { gl } = this;
    const handle = gl.createProgram();
    const stages = [
      [gl.VERTEX_SHADER, 'out', VERTEX_PRELUDE + vertex],
      [gl.FRAGMENT_SHADER, 'in', FRAGMENT_PRELUDE + fragment],
    ] as const;
    const shaders = stages.map(([type, way, body]) => {
      const shader = gl.createShader(type)!;
      const declarations = passed.map((declaration) => `flat ${way} ${declaration};\n`).join('');
      gl.shaderSource(shader, preludeFor(this.rowLength, points) + declarations + body);
      gl.compileShader(shader);
      gl.attachShader(handle, shader);
      return shader;
    });
    gl.linkProgram(handle);
    if (!gl.getProgramParameter(handle, gl.LINK_STATUS)) {
      const logs = [gl.getProgramInfoLog(handle), ...shaders.map((shader) => gl.getShaderInfoLog(shader))];
      throw new Error(`A shader did not compile. ${logs.join(' ')}`);
    }
    const uniforms = Array.from({ length: gl.getProgramParameter(handle, gl.ACTIVE_UNIFORMS) }, (_, k) => {
      const { name, type } = gl.getActiveUniform(handle, k)!;
      return { name: name.replace('[0]', ''), type, location: gl.getUniformLocation(handle, name) };
    });
    return { handle, uniforms };
  }
}
