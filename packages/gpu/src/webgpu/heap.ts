import { LimitError } from '@morula/ecs-core';
import { Arena } from '@morula/ecs-core/internal';
import type { Region } from '../state/region.js';

/** Of `GPUBufferUsage`, which Node has no global for. */
export const Usage = { mapRead: 1, copyFrom: 4, copyTo: 8, uniform: 64, storage: 128 } as const;

const ALIGNMENT_WORDS = 64;
const MEGABYTE = 2 ** 20;

/**
 * One buffer that holds all of a simulation's arrays, since a kernel may bind only eight. Its owner must have submitted
 * all work before a call of `fit`.
 */
export class Heap {
  buffer: GPUBuffer;
  private readonly arena = new Arena();
  private readonly limit: number;

  constructor(
    private readonly device: GPUDevice,
    ownLimit: number,
  ) {
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    this.limit =
      256 * Math.floor(Math.min(ownLimit, maxBufferSize, maxStorageBufferBindingSize, 2 ** 32 - 1) / 256);
    this.buffer = this.create(Math.min(this.limit, MEGABYTE));
  }

  /** Gives a region this many words or more, and keeps its values. */
  fit(region: Region, words: number): void {
    const { device, arena } = this;
    const room = ALIGNMENT_WORDS * Math.ceil(Math.max(words, 1.25 * region.room, 1) / ALIGNMENT_WORDS);
    const address = arena.take(4 * room);
    const { top } = arena;
    if (top > this.limit) {
      arena.give(address, 4 * room);
      throw new LimitError(
        `With ${region.purpose}, the simulation would take ${Math.ceil(top / MEGABYTE)} MB on the GPU, whose limit is ${Math.floor(this.limit / MEGABYTE)} MB. Make the model smaller, or use the CPU.`,
      );
    }
    const encoder = device.createCommandEncoder();
    const spent: GPUBuffer[] = [];
    if (top > this.buffer.size) {
      spent.push(this.buffer);
      this.buffer = this.create(
        Math.min(this.limit, Math.max(top, 256 * Math.ceil((1.5 * this.buffer.size) / 256))),
      );
      encoder.copyBufferToBuffer(spent[0], 0, this.buffer, 0, spent[0].size);
    }
    encoder.clearBuffer(this.buffer, address, 4 * room);
    if (region.room > 0) {
      // No buffer can be copied into itself.
      const between = this.create(4 * region.room);
      encoder.copyBufferToBuffer(this.buffer, 4 * region.offset, between, 0, between.size);
      encoder.copyBufferToBuffer(between, 0, this.buffer, address, between.size);
      spent.push(between);
    }
    device.queue.submit([encoder.finish()]);
    for (const buffer of spent) buffer.destroy();
    this.free(region);
    region.offset = address / 4;
    region.room = room;
  }

  free(region: Region): void {
    if (region.room > 0) this.arena.give(4 * region.offset, 4 * region.room);
    region.offset = region.room = 0;
  }

  private create(size: number): GPUBuffer {
    return this.device.createBuffer({ size, usage: Usage.storage | Usage.copyFrom | Usage.copyTo });
  }
}
