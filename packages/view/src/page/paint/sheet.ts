import type { Camera } from '../../picture/camera.js';
import type { Layer } from '../../portrayal/layer.js';
import type { Stamp } from './brush.js';
import type { Gpu, Shader, Uniforms } from './gpu.js';
import type { Inks } from './inks.js';

/** What a picture is of. */
export interface Subject {
  readonly layers: readonly Layer[];
  readonly camera: Camera;
  readonly inks: Inks;
}

/** The top left of a target, where one picture is painted. Its sizes are in the target's pixels. */
export interface Area {
  readonly target: WebGLFramebuffer | null;
  readonly targetHeight: number;
  readonly width: number;
  readonly height: number;
  /** Pixels of the target for each of the camera's. */
  readonly ratio: number;
}

/** One picture, while it is painted. */
export class Sheet {
  /** In the camera's pixels. */
  readonly size: readonly [width: number, height: number];

  constructor(
    readonly gpu: Gpu,
    readonly area: Area,
    readonly subject: Subject,
  ) {
    this.size = [area.width / area.ratio, area.height / area.ratio];
  }

  /** Sends all that is drawn from now on to this sheet. */
  bind(): void {
    const { gl } = this.gpu;
    const { target, targetHeight, width, height } = this.area;
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    gl.viewport(0, targetHeight - height, width, height);
  }

  draw(shader: Shader, vertices: number, uniforms: Uniforms): void {
    const { ratio, targetHeight } = this.area;
    const { dark } = this.subject.inks;
    this.gpu.draw(shader, vertices, { ...uniforms, size: this.size, ratio, targetHeight, dark });
  }

  /**
   * Points take a sixth of the vertices, but have a greatest size.
   * @param reach of the largest mark from its center, in the camera's pixels
   */
  stamp({ asPoints, asRectangles }: Stamp, count: number, reach: number, uniforms: Uniforms): void {
    if (2 * (reach + 2) * this.area.ratio <= this.gpu.widestPoint) this.draw(asPoints, count, uniforms);
    else this.draw(asRectangles, 6 * count, uniforms);
  }
}
