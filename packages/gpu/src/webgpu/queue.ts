import { LimitError, RunError } from '@morula/ecs-core';
import type { Processor, Turn } from '../device.js';
import type { Planner } from '../plan.js';
import { Mirror } from '../state/mirror.js';
import type { Region } from '../state/region.js';
import type { Residence } from '../state/residence.js';
import { ARGUMENT_BYTES, type Connection } from './connection.js';
import { Heap, Usage } from './heap.js';
import { plannerFor } from './planner.js';
import { GROUP_SIZE, HEADER_WORDS, type Kernel } from './shader/shader.js';

/** Of `GPUMapMode`. */
const READ = 1;
const BATCH_BYTES = 1 << 18;
/** Whether a fault has happened, in which dispatch, which it was, and for whom: as an agent's id, or as -1 - a site. */
const FAULT_BYTES = 16;
/** So much may wait: it bounds the time until a fault or Ctrl-C is noticed. */
const MAX_DISPATCHES = 1000;
const MAX_THREADS = 2e7;
/** The bits of Infinity and NaN, which a shader cannot spell. */
const ODD_REALS = [0x7f800000, 0x7fc00000];

export interface Range {
  readonly region: Region;
  readonly from: number;
  readonly words: number;
}

/** Gathers one simulation's dispatches into batches, and reads results back. */
export class Queue implements Processor {
  readonly about: Processor['about'];
  readonly plan: Planner;
  turn: Turn = { system: '', step: 0, time: 0 };
  private readonly device: GPUDevice;
  private readonly heap: Heap;
  private readonly argumentBuffer: GPUBuffer;
  private readonly faultBuffer: GPUBuffer;
  private readonly words = new Uint32Array((BATCH_BYTES + ARGUMENT_BYTES) / 4);
  private readonly reals = new Float32Array(this.words.buffer);
  private bound: { heap: GPUBuffer; group: GPUBindGroup } | undefined;
  /** The dispatches that have yet to be submitted, and the words of their arguments. */
  private batch: { kernel: Kernel; at: number; groups: number }[] = [];
  private used = 0;
  /** Those since the last wait. */
  private sent: { kernel: Kernel; turn: Turn }[] = [];
  private threads = 0;
  private checks: Promise<GPUError | null>[] = [];
  /** It stands until the state is replaced. */
  private failure: unknown;

  constructor(
    private readonly connection: Connection,
    readonly residence: Residence,
    limit: number,
  ) {
    const device = (this.device = connection.device);
    this.checkDevice();
    this.about = { api: 'webgpu', adapter: connection.adapter, software: connection.software };
    this.plan = plannerFor(residence, this);
    this.heap = new Heap(device, limit);
    this.argumentBuffer = device.createBuffer({
      size: this.words.byteLength,
      usage: Usage.uniform | Usage.copyTo,
    });
    this.faultBuffer = device.createBuffer({
      size: FAULT_BYTES,
      usage: Usage.storage | Usage.copyFrom | Usage.copyTo,
    });
  }

  get isFull(): boolean {
    return this.sent.length >= MAX_DISPATCHES || this.threads >= MAX_THREADS;
  }

  /** Gives a region its memory, and if it mirrors the host, its values. */
  ready(region: Region): void {
    if (region instanceof Mirror) this.residence.send(region);
    this.fit(region);
  }

  free(region: Region): void {
    this.heap.free(region);
  }

  dispatch(kernel: Kernel): void {
    const count = kernel.count();
    if (count === 0) return;
    for (const region of kernel.uses) this.ready(region);
    for (const mirror of kernel.writes) this.residence.withhold(mirror);
    if (4 * this.used >= BATCH_BYTES) this.submit();
    const { words, reals, used } = this;
    words.set([count, this.sent.length, ...ODD_REALS], used);
    kernel.args.forEach(
      ({ format, value }, k) => ((format === 'real' ? reals : words)[used + HEADER_WORDS + k] = value()),
    );
    const stride = this.device.limits.minUniformBufferOffsetAlignment / 4;
    this.used += stride * Math.ceil((HEADER_WORDS + kernel.args.length) / stride);
    this.batch.push({ kernel, at: 4 * used, groups: Math.ceil(count / GROUP_SIZE) });
    this.sent.push({ kernel, turn: this.turn });
    this.threads += count;
  }

  write(mirror: Mirror, from: number, to: number): void {
    this.fit(mirror);
    this.submit();
    // The image is never in shared memory, from which Dawn cannot copy without crashing.
    this.checked(() =>
      this.device.queue.writeBuffer(
        this.heap.buffer,
        4 * (mirror.offset + from),
        mirror.image,
        from,
        to - from,
      ),
    );
  }

  async read(mirrors: readonly Mirror[]): Promise<void> {
    const images = await this.fetch(mirrors.map((region) => ({ region, from: 0, words: region.words() })));
    mirrors.forEach((mirror, k) => (mirror.image = images[k]));
  }

  async finish(): Promise<void> {
    if (this.sent.length > 0 || this.checks.length > 0) await this.fetch([]);
    this.checkDevice();
  }

  /** Waits for all work, and gives copies of some words. */
  async fetch(ranges: readonly Range[]): Promise<Uint32Array<ArrayBuffer>[]> {
    if (this.failure) throw this.failure;
    for (const { region } of ranges) this.fit(region);
    this.submit();
    const { device, sent } = this;
    const size = ranges.reduce((bytes, { words }) => bytes + 4 * words, FAULT_BYTES);
    const staging = this.checked(() => {
      const buffer = device.createBuffer({ size, usage: Usage.mapRead | Usage.copyTo });
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(this.faultBuffer, 0, buffer, 0, FAULT_BYTES);
      let at = FAULT_BYTES;
      for (const { region, from, words } of ranges) {
        encoder.copyBufferToBuffer(this.heap.buffer, 4 * (region.offset + from), buffer, at, 4 * words);
        at += 4 * words;
      }
      device.queue.submit([encoder.finish()]);
      return buffer;
    });
    this.sent = [];
    this.threads = 0;
    try {
      await this.residence.engine.waitFor(this.map(staging));
      const all = new Uint32Array(staging.getMappedRange());
      if (all[0] !== 0) throw faultOf(all, sent);
      let at = FAULT_BYTES / 4;
      return ranges.map(({ words }) => all.slice(at, (at += words)));
    } catch (error) {
      throw (this.failure = error);
    } finally {
      staging.destroy();
    }
  }

  forget(): void {
    this.batch = [];
    this.sent = [];
    this.used = 0;
    this.failure = undefined;
    this.device.queue.writeBuffer(this.faultBuffer, 0, new Uint32Array(FAULT_BYTES / 4));
  }

  dispose(): void {
    for (const buffer of [this.heap.buffer, this.argumentBuffer, this.faultBuffer]) buffer.destroy();
  }

  private fit(region: Region): void {
    const words = region.words();
    if (words <= region.room) return;
    this.submit();
    this.checked(() => this.heap.fit(region, words));
  }

  /** Each dispatch is a grid of up to two dimensions, since one holds only 65,535 groups. */
  private submit(): void {
    const { device, batch, connection } = this;
    if (batch.length === 0) return;
    this.batch = [];
    this.checked(() => {
      device.queue.writeBuffer(this.argumentBuffer, 0, this.words, 0, this.used);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      const [group, most] = [this.bindGroup(), device.limits.maxComputeWorkgroupsPerDimension];
      for (const { kernel, at, groups } of batch) {
        const rows = Math.ceil(groups / most);
        pass.setPipeline(connection.pipelineOf(kernel.code));
        pass.setBindGroup(0, group, [at]);
        pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
      }
      pass.end();
      device.queue.submit([encoder.finish()]);
    });
    this.used = 0;
  }

  private bindGroup(): GPUBindGroup {
    const heap = this.heap.buffer;
    if (this.bound?.heap === heap) return this.bound.group;
    const resources = [
      { buffer: heap },
      { buffer: this.argumentBuffer, size: ARGUMENT_BYTES },
      { buffer: this.faultBuffer },
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    this.bound = { heap, group: this.device.createBindGroup({ layout: this.connection.layout, entries }) };
    return this.bound.group;
  }

  /** WebGPU skips a call that it refuses, and says so only to who asks. */
  private checked<T>(calls: () => T): T {
    const { device } = this;
    const filters = ['validation', 'out-of-memory', 'internal'] as const;
    for (const filter of filters) device.pushErrorScope(filter);
    try {
      return calls();
    } finally {
      this.checks.push(...filters.map(() => device.popErrorScope().catch(() => null)));
    }
  }

  private async map(staging: GPUBuffer): Promise<void> {
    const mapping = staging.mapAsync(READ).then(
      () => undefined,
      (error: unknown) => error ?? new Error('The GPU gave nothing back.'),
    );
    const [mapError, ...errors] = await Promise.all([mapping, ...this.checks.splice(0)]);
    // The news of a loss can come a moment after what it broke.
    if (mapError) await Promise.race([this.device.lost, new Promise((resolve) => setTimeout(resolve, 100))]);
    this.checkDevice();
    const refusal = errors.find((error) => error !== null);
    if (refusal?.constructor.name === 'GPUOutOfMemoryError')
      throw new LimitError(
        `The GPU has no room for the simulation (${refusal.message.split('\n')[0]}). Make the model smaller, or use the CPU.`,
      );
    if (refusal)
      throw new Error(`The GPU refused some work. Use the CPU, and report this: ${refusal.message}`);
    if (mapError) throw mapError;
  }

  private checkDevice(): void {
    const { loss } = this.connection;
    if (loss === undefined) return;
    throw new Error(
      `The GPU was lost, and with it the state (${loss.trim().replace(/\.$/, '')}). Go on from the last checkpoint or snapshot, on the CPU or after another call of gpu().`,
    );
  }
}

function faultOf(
  [, dispatch, fault, word]: Uint32Array,
  sent: readonly { kernel: Kernel; turn: Turn }[],
): RunError {
  const { kernel, turn } = sent[dispatch];
  const who = word | 0;
  return new RunError(
    { ...turn, ...(who > 0 ? { agent: who } : who < 0 && { site: -1 - who }) },
    new Error(kernel.faults[fault]),
  );
}
