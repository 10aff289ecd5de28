import type { Camera } from '../../picture/camera.js';
import type { Layer } from '../../portrayal/layer.js';
import { inksOf } from '../../raster/ink.js';
import { Anchor } from './anchor.js';
import type { Brush, Stored } from './brush.js';
import type { Gpu } from './gpu.js';
import { Table } from './table.js';

/** The tables for one layer, which are filled anew only when it is another. */
class Slot {
  layer: Layer | undefined;
  private anchor: Anchor | undefined;
  private readonly marks: Table;
  private readonly colors: Table;

  constructor(gpu: Gpu) {
    this.marks = new Table(gpu, 'floats');
    this.colors = new Table(gpu, 'bytes');
  }

  store(layer: Layer, brush: Brush<Layer>, camera: Camera): Stored {
    const { marks, colors } = this;
    if (layer !== this.layer) {
      const count = brush.colorCount(layer);
      colors.fill(count, (buffer) => inksOf(layer, count, new Int32Array(buffer, 0, count)));
      [this.layer, this.anchor] = [layer, undefined];
    }
    if (!this.anchor?.suits(camera)) {
      const anchor = new Anchor(layer, camera);
      const count = brush.entryCount(layer);
      if (count > 0) marks.fill(count, (buffer) => brush.write?.(new Float32Array(buffer), layer, anchor));
      this.anchor = anchor;
    }
    const { anchor } = this;
    const uniforms = { ...anchor.uniformsFor(camera), marks: marks.texture, colors: colors.texture };
    return { anchor, uniforms };
  }
}

/** What the graphics card holds for one view. */
export class Shelf {
  private slots: Slot[] = [];

  constructor(readonly gpu: Gpu) {}

  /** A slot for each layer: the one that has it already, or else one whose layer has gone. */
  slotsFor(layers: readonly Layer[]): Slot[] {
    const spare = this.slots.filter(({ layer }) => !layer || !layers.includes(layer));
    this.slots = layers.map(
      (layer) => this.slots.find((slot) => slot.layer === layer) ?? spare.shift() ?? new Slot(this.gpu),
    );
    return this.slots;
  }
}
