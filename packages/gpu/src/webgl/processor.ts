import { LimitError } from '@morula/ecs-core';
import type { Processor, Turn } from '../device.js';
import type { Planner } from '../plan.js';
import type { Argument, Texture } from '../platform/gpu-js.js';
import type { Mirror } from '../state/mirror.js';
import type { Residence } from '../state/residence.js';
import type { GlConnection } from './connection.js';
import { type Check, Faults } from './faults.js';
import { Kernels, type Pass } from './kernels.js';
import { plannerFor } from './planner.js';

/** So much may wait: it bounds the time until a fault is noticed. */
const MAX_PASSES = 1000;
const MAX_THREADS = 2e7;
const MEGABYTE = 2 ** 20;
const COPY = 'function (values) { return values[this.thread.x]; }';

/** Keeps each of one simulation's fields in a texture, and runs kernels of gpu.js on them. */
export class GlProcessor implements Processor {
  readonly about: Processor['about'];
  readonly plan: Planner;
  turn: Turn = { system: '', step: 0, time: 0 };
  private readonly textures = new Map<Mirror, Texture>();
  private readonly kernels: Kernels;
  private readonly faults: Faults;
  private bytes = 0;
  /** Since the last wait. */
  private passes = 0;
  private threads = 0;
  private changed: Mirror | undefined;
  /** It stands until the state is replaced. */
  private failure: unknown;

  constructor(
    private readonly connection: GlConnection,
    readonly residence: Residence,
    private readonly limit: number,
  ) {
    connection.checkAlive();
    this.about = { api: 'webgl2', adapter: connection.adapter, software: connection.software };
    this.plan = plannerFor(this);
    // A kernel keeps its last result and the one before.
    this.kernels = new Kernels(connection, (sites) => this.take(2 * sites));
    this.faults = new Faults(connection, this.kernels);
  }

  get isFull(): boolean {
    return this.passes >= MAX_PASSES || this.threads >= MAX_THREADS;
  }

  /** With its present values. */
  textureOf(mirror: Mirror): Texture {
    if (!this.textures.has(mirror)) this.connection.checkSize(mirror.purpose, mirror.words());
    this.residence.send(mirror);
    return this.textures.get(mirror)!;
  }

  /** The result is for `replace`. */
  run(pass: Pass, args: readonly Argument[]): Texture {
    this.count(pass);
    return this.kernels.run(pass, args);
  }

  check(check: Check, args: readonly Argument[]): void {
    this.count(check);
    this.faults.check(check, args, this.turn);
  }

  /** Gives a field its next values. */
  replace(mirror: Mirror, next: Texture): void {
    this.residence.withhold(mirror);
    this.keep(mirror, next);
  }

  write(mirror: Mirror): void {
    const { buffer, byteOffset, length } = mirror.image;
    if (!this.textures.has(mirror)) this.take(length);
    this.keep(
      mirror,
      this.run({ source: COPY, sites: length }, [new Float32Array(buffer, byteOffset, length)]),
    );
  }

  async read(mirrors: readonly Mirror[]): Promise<void> {
    await this.finish();
    const values = mirrors.map((mirror) => this.connection.read(this.textures.get(mirror)!, mirror.words()));
    this.connection.checkCalls();
    mirrors.forEach((mirror, k) => (mirror.image = new Uint32Array(values[k].buffer)));
  }

  async finish(): Promise<void> {
    const { connection, changed } = this;
    if (this.failure) throw this.failure;
    try {
      connection.checkAlive();
      if (this.passes === 0) return;
      const fault = this.faults.find();
      // Only a reading waits for the GPU.
      if (changed) connection.read(this.textures.get(changed)!, 1);
      this.passes = this.threads = 0;
      connection.checkCalls();
      if (fault) throw fault;
    } catch (error) {
      throw (this.failure = error);
    }
  }

  forget(): void {
    this.faults.forget();
    this.failure = undefined;
  }

  dispose(): void {
    this.faults.forget();
    for (const texture of this.textures.values()) texture.delete();
    this.textures.clear();
    this.kernels.dispose();
    this.changed = undefined;
  }

  private keep(mirror: Mirror, texture: Texture): void {
    this.textures.get(mirror)?.delete();
    this.textures.set((this.changed = mirror), texture);
  }

  private count({ sites }: Pass): void {
    this.passes++;
    this.threads += sites;
  }

  private take(words: number): void {
    const bytes = this.bytes + 4 * words;
    if (bytes > this.limit)
      throw new LimitError(
        `The simulation would take at least ${Math.ceil(bytes / MEGABYTE)} MB on the GPU, whose limit is ${Math.floor(this.limit / MEGABYTE)} MB. Make the model smaller, or use the CPU.`,
      );
    this.bytes = bytes;
  }
}
