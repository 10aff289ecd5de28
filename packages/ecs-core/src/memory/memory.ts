import { LimitError, StaleError } from '../errors/errors.js';
import { Arena, footprint, PAGE_BYTES } from './arena.js';
import { createUnshared, leaseShared, type Linear, MAX_PAGES, returnShared } from './linear.js';

export type NumberArray =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;

export interface ArrayType<A extends NumberArray = NumberArray> {
  new (length: number): A;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

const NO_BYTES = new ArrayBuffer(0);

/** A typed array that belongs to a simulation, and can move. */
export class Block<A extends NumberArray = NumberArray> {
  /** The array. Read this property again after any call that can allocate. */
  view: A;
  /** @internal Where it starts in the WebAssembly memory, once the simulation has one. */
  address = 0;
  /** @internal Rises whenever it may have been written in bulk: by a kernel, a simultaneous rule, a restore or a user. */
  edits = 0;
  /** @internal Whether a user holds the array, and so may write to it at any time. */
  exposed = false;
  /** @internal While a back end has newer values: the array with the old ones. Any use of `view` then throws. */
  outdated: A | undefined = undefined;

  private standIn: A | undefined = undefined;

  constructor(
    private readonly memory: Memory,
    /** @internal What it holds, for the message if it does not fit. */
    readonly purpose: string,
    /** @internal */
    readonly type: ArrayType<A>,
  ) {
    this.view = new type(NO_BYTES, 0, 0);
  }

  /** @internal */
  expose(): void {
    if (this.outdated) this.refuse();
    this.exposed = true;
    this.edits++;
  }

  /** @internal The view for a user to hold, which is refused now and not at its first use. */
  get present(): A {
    return this.outdated && !this.memory.lenient ? this.refuse() : this.view;
  }

  /** @internal The array, whether or not it is up to date. */
  get array(): A {
    return this.outdated ?? this.view;
  }

  /** @internal */
  set array(array: A) {
    if (this.outdated) this.outdated = array;
    else this.view = array;
  }

  /** @internal Says that a back end is about to change its values. Whoever holds the view must then bind it again. */
  withhold(): void {
    this.edits++;
    this.outdated ??= this.view;
    this.view = this.standIn ??= new Proxy(new this.type(0), {
      get: (_, key) =>
        key === 'length' || this.memory.lenient ? Reflect.get(this.array, key) : this.refuse(),
      set: () => this.refuse(),
    });
  }

  /** @internal Says that `array` is up to date again. */
  restore(): void {
    this.view = this.array;
    this.outdated = this.standIn = undefined;
    this.edits++;
  }

  /** @internal */
  refuse(): never {
    this.memory.missed.add(this);
    throw new StaleError(
      `The present values of ${this.purpose} are on the GPU. Bring them back with await sim.download(), or look with await sim.read(() => …).`,
    );
  }

  /** @internal Gives it a new length. The first `keep` elements stay, and the rest are zero. */
  resize(length: number, keep = 0): void {
    this.memory.resize(this, length, keep);
  }

  /** @internal Makes room for at least `length` elements of scratch data, whose old values may be lost. */
  ensure(length: number): void {
    if (length > this.view.length) this.resize(Math.max(length, Math.ceil(1.25 * this.view.length)));
  }
}

const MEGABYTE = 1024 * 1024;
const SLAB_BYTES = 32768;
/** Below this size no job is worth splitting, so the simulation takes no shared memory. */
const SHARE_FROM_BYTES = MEGABYTE / 2;

export interface MemoryOptions {
  readonly limitMB: number;
  /** When to move to shared memory, which worker threads need. */
  readonly share: 'never' | 'when large' | 'always';
  readonly onShared: () => void;
}

/**
 * All the arrays of one simulation, under one budget. They start as ordinary typed arrays, move into a
 * WebAssembly memory once a kernel needs them, and on into a shared one once threads would pay.
 */
export class Memory {
  linear: Linear | undefined = undefined;
  /** Set when a failed worker may still be writing to the memory. */
  spoiled = false;
  /** The withheld blocks that someone has tried to use. */
  readonly missed = new Set<Block>();
  /** While set, a withheld block reads as it last was. */
  lenient = false;
  private usedBytes = 0;
  private slab = NO_BYTES;
  private slabUsed = 0;
  private wantsShared = false;
  private readonly arena = new Arena();
  /** Each block, with its length. A view forgets that when an unshared memory grows. */
  private readonly lengths = new Map<Block, number>();
  private readonly listeners: (() => void)[] = [];

  constructor(private readonly options: MemoryOptions) {}

  allocate<A extends NumberArray>(purpose: string, type: ArrayType<A>, length = 0): Block<A> {
    const block = new Block(this, purpose, type);
    if (length > 0) block.resize(length);
    return block;
  }

  /** Calls the listener whenever any view has been replaced. */
  onMove(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Whether a value is a view of some of it. */
  holds(value: unknown): boolean {
    return (
      ArrayBuffer.isView(value) && [...this.lengths.keys()].some(({ array }) => array.buffer === value.buffer)
    );
  }

  /** Throws if any block is withheld. */
  checkPresent(): void {
    const away = [...this.lengths.keys()].filter(({ outdated }) => outdated);
    for (const block of away) this.missed.add(block);
    away[0]?.refuse();
  }

  /** Whether all of it would fit into a WebAssembly memory. */
  get fitsLinear(): boolean {
    return this.linear !== undefined || this.usedBytes < (MAX_PAGES * PAGE_BYTES) / 2;
  }

  /** Whether the budget has room for this many more bytes. */
  hasRoom(bytes: number): boolean {
    return this.usedBytes + bytes <= this.options.limitMB * MEGABYTE;
  }

  checkRoom(purpose: string, bytes: number): void {
    if (this.hasRoom(bytes)) return;
    const needed = Math.ceil((this.usedBytes + bytes) / MEGABYTE);
    throw new LimitError(
      `With ${purpose}, the simulation would take ${needed} MB, and its limit is ${this.options.limitMB} MB. ` +
        'Make the model smaller, or raise the option memoryLimitMB.',
    );
  }

  resize(block: Block, length: number, keep: number): void {
    const size = block.type.BYTES_PER_ELEMENT;
    const oldLength = this.lengths.get(block) ?? 0;
    const oldAddress = block.address;
    const kept = Math.min(keep, length, oldLength);
    this.checkRoom(block.purpose, (length - oldLength) * size);
    if (this.linear) {
      const address = this.claim(block.purpose, length * size);
      this.bytes().copyWithin(address, oldAddress, oldAddress + kept * size);
      if (oldAddress > 0) this.arena.give(oldAddress, footprint(oldLength * size));
      this.place(block, address, length);
    } else {
      const view = this.carve(block.type, length);
      if (kept > 0) view.set(block.array.subarray(0, kept));
      block.array = view;
    }
    this.lengths.set(block, length);
    this.usedBytes += (length - oldLength) * size;
    this.announce();
  }

  /** Moves every block into a WebAssembly memory, if they are not there yet. */
  makeLinear(): void {
    if (this.linear) return;
    const blocks = [...this.lengths];
    const total = blocks.reduce((sum, [{ array }]) => sum + footprint(array.byteLength), PAGE_BYTES);
    this.cover('its arrays', total);
    for (const [block, length] of blocks) {
      const old = block.array;
      this.place(block, this.claim(block.purpose, old.byteLength), length);
      block.array.set(old);
    }
    this.announce();
  }

  /** Moves every block into a shared memory, whatever their size. Returns false if none is to be had. */
  makeShared(): boolean {
    if (this.linear?.id) return true;
    this.wantsShared = this.options.share !== 'never';
    if (this.linear) {
      this.cover('its arrays', this.arena.top);
      this.announce();
    } else this.makeLinear();
    return this.linear!.id > 0;
  }

  /** Empties every block, and returns a shared memory for the next simulation to use. */
  release(): void {
    for (const block of this.lengths.keys()) block.view = new block.type(0);
    this.lengths.clear();
    if (this.linear?.id) returnShared(this.linear, !this.spoiled);
    this.linear = undefined;
    this.announce();
  }

  /** Small arrays are cut from larger ones, since a buffer of its own costs each some microseconds. */
  private carve<A extends NumberArray>(type: ArrayType<A>, length: number): A {
    const bytes = 8 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 8);
    if (bytes > SLAB_BYTES / 2) return new type(length);
    if (this.slabUsed + bytes > this.slab.byteLength) {
      this.slab = new ArrayBuffer(Math.min(SLAB_BYTES, 4 * this.slab.byteLength + 2 * bytes + 2048));
      this.slabUsed = 0;
    }
    return new type(this.slab, (this.slabUsed += bytes) - bytes, length);
  }

  private announce(): void {
    for (const listener of this.listeners) listener();
  }

  private bytes(): Uint8Array {
    return new Uint8Array(this.linear!.memory.buffer);
  }

  private place(block: Block, address: number, length: number): void {
    block.address = address;
    block.array = new block.type(this.linear!.memory.buffer, address, length);
  }

  /** The address of that many zero bytes. */
  private claim(purpose: string, bytes: number): number {
    const size = footprint(bytes);
    const address = this.arena.take(size);
    try {
      this.cover(purpose, this.arena.top);
    } catch (error) {
      this.arena.give(address, size);
      throw error;
    }
    const linear = this.linear!;
    this.bytes().fill(0, address, Math.min(address + size, linear.untouchedFrom));
    linear.untouchedFrom = Math.max(linear.untouchedFrom, address + size);
    return address;
  }

  /** Makes the memory reach to `end`. Blocks keep their addresses. */
  private cover(purpose: string, end: number): void {
    const pages = Math.ceil(end / PAGE_BYTES);
    if (pages >= MAX_PAGES) {
      throw new LimitError(
        `With ${purpose}, the simulation would outgrow the 4096 MB that its kernels can address. ` +
          'Make the model smaller, or reserve room for its agents ahead, which leaves fewer gaps.',
      );
    }
    const old = this.linear;
    const { share } = this.options;
    const wantsShared =
      this.wantsShared || share === 'always' || (share === 'when large' && end > SHARE_FROM_BYTES);
    const linear = (wantsShared && !old?.id ? leaseShared(this) : undefined) ?? old ?? createUnshared();
    const present = linear.memory.buffer.byteLength / PAGE_BYTES;
    if (linear === old && pages <= present) return;
    if (pages > present) linear.memory.grow(Math.min(Math.max(pages, 2 * present), MAX_PAGES - 1) - present);
    this.linear = linear;
    if (old && linear !== old) {
      this.bytes().set(new Uint8Array(old.memory.buffer, 0, old.untouchedFrom));
      linear.untouchedFrom = Math.max(linear.untouchedFrom, old.untouchedFrom);
    }
    if (old) for (const [block, length] of this.lengths) this.place(block, block.address, length);
    if (linear !== old && linear.id) this.options.onShared();
  }
}
