import type { Gpu, Shader } from './gpu.js';
import { Sheet } from './sheet.js';

/** Above this many pixels, each has one sample. They are then too small to show steps. */
const MOST_SAMPLED = 2 ** 22;

const AVERAGE: Shader = {
  vertex: `
    void main() {
      coverBox(vec2(0), size);
    }`,
  fragment: `
    uniform sampler2D samples;
    uniform float density;

    void main() {
      vec2 place = density * pixel() / vec2(textureSize(samples, 0));
      result = textureLod(samples, vec2(place.x, 1.0 - place.y), 0.0);
    }`,
};

/**
 * Where balls are drawn, with 2 × 2 samples for each pixel. The curve along which two meet is found only by
 * the depth test, so neither's shader could smooth it.
 */
export class Stage {
  private width = 0;
  private height = 0;
  private samples: WebGLTexture | null = null;
  /** The sheet whose balls have left their depths. */
  private user: Sheet | undefined;
  private readonly target: WebGLFramebuffer;
  private readonly depths: WebGLRenderbuffer;

  constructor(private readonly gpu: Gpu) {
    this.target = gpu.gl.createFramebuffer();
    this.depths = gpu.gl.createRenderbuffer();
  }

  /** Lays what is drawn over a sheet, but for what is hidden by the balls that it has already. */
  drawOver(sheet: Sheet, draw: (fine: Sheet) => void): void {
    const { gpu, target } = this;
    const { gl } = gpu;
    const { area } = sheet;
    const fits = 2 * Math.max(area.width, area.height) <= gpu.longestSide;
    const factor = fits && area.width * area.height <= MOST_SAMPLED ? 2 : 1;
    const [width, height, ratio] = [area.width, area.height, area.ratio].map((size) => factor * size);
    if (width > this.width || height > this.height) this.grow(width, height);
    const fine = new Sheet(gpu, { target, targetHeight: this.height, width, height, ratio }, sheet.subject);
    fine.bind();
    gl.clear(gl.COLOR_BUFFER_BIT | (sheet === this.user ? 0 : gl.DEPTH_BUFFER_BIT));
    this.user = sheet;
    gl.enable(gl.DEPTH_TEST);
    gl.disable(gl.BLEND);
    draw(fine);
    gl.enable(gl.BLEND);
    gl.disable(gl.DEPTH_TEST);
    sheet.bind();
    sheet.draw(AVERAGE, 6, { samples: this.samples!, density: ratio });
  }

  private grow(leastWidth: number, leastHeight: number): void {
    const { gl } = this.gpu;
    const width = (this.width = Math.max(this.width, leastWidth));
    const height = (this.height = Math.max(this.height, leastHeight));
    gl.deleteTexture(this.samples);
    this.samples = this.gpu.texture(gl.RGBA8, width, height);
    // Read at the corner that four samples share, it gives their mean.
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.LINEAR);
    gl.bindRenderbuffer(gl.RENDERBUFFER, this.depths);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_COMPONENT24, width, height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.samples, 0);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.RENDERBUFFER, this.depths);
  }
}

const stages = new WeakMap<Gpu, Stage>();

export function stageOf(gpu: Gpu): Stage {
  if (!stages.has(gpu)) stages.set(gpu, new Stage(gpu));
  return stages.get(gpu)!;
}
