import type { Gpu } from './gpu.js';

/** Shared by all tables, since an upload copies it at once. */
let staging = new ArrayBuffer(0);

/** A list of entries, each of four floats or four bytes. It is folded into the rows of a texture, and so can be long. */
export class Table {
  texture: WebGLTexture;
  private capacity = 1;

  constructor(
    private readonly gpu: Gpu,
    private readonly type: 'floats' | 'bytes',
  ) {
    this.texture = this.allocate();
  }

  /** @param write is given a buffer with room for the entries, whose content is arbitrary */
  fill(count: number, write: (buffer: ArrayBuffer) => void): void {
    const { gl, rowLength, longestSide } = this.gpu;
    const rows = Math.ceil(count / rowLength);
    const length = 4 * rows * rowLength;
    const bytes = this.type === 'floats' ? 4 * length : length;
    if (rows > longestSide) throw new RangeError('A layer has too many marks for this graphics card.');
    if (staging.byteLength < bytes) staging = new ArrayBuffer(1.5 * bytes);
    write(staging);
    if (rows > this.capacity) {
      gl.deleteTexture(this.texture);
      this.capacity = Math.min(Math.ceil(1.25 * rows), longestSide);
      this.texture = this.allocate();
    }
    const [type, data] =
      this.type === 'floats'
        ? [gl.FLOAT, new Float32Array(staging, 0, length)]
        : [gl.UNSIGNED_BYTE, new Uint8Array(staging, 0, length)];
    gl.bindTexture(gl.TEXTURE_2D, this.texture);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, Math.min(count, rowLength), rows, gl.RGBA, type, data);
  }

  private allocate(): WebGLTexture {
    const { gpu } = this;
    const format = this.type === 'floats' ? gpu.gl.RGBA32F : gpu.gl.RGBA8;
    return gpu.texture(format, gpu.rowLength, this.capacity);
  }
}
