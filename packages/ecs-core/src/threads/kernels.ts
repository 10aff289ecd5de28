import { LimitError } from '../errors/errors.js';
import { type Linear, MAX_LEASES, sharedIds } from '../memory/linear.js';
import { Block, type Memory } from '../memory/memory.js';
import { type KernelFunction, SCRIPT } from './board.js';
import { Crew } from './crew.js';
import type { Mirrored } from './mirror.js';

/** A pointer argument of a kernel: a block, or null for address 0. */
export type Address = Block | null;
type Arguments = Record<string, Address | number | boolean>;

/** WebAssembly kernels, built for both kinds of memory (in base 64), with the names of their arguments. */
export interface KernelModule<S extends Record<string, Arguments>> {
  readonly parameters: { readonly [K in keyof S]: readonly (keyof S[K] & string)[] };
  readonly unshared: string;
  readonly shared: string;
}

/** A module's kernels, bound to one simulation's memory and threads. */
export interface Kernels<S extends Record<string, Arguments>> {
  /**
   * Runs a kernel over `count` items, on several threads if that pays. What it computes must not depend on
   * how the items are cut into chunks.
   * @param cost the rough time of one item, in nanoseconds
   * @returns the largest result of any chunk, and at least 0
   */
  run<K extends keyof S & string>(name: K, count: number, cost: number, args: S[K]): number;
}

/** A chunk is long enough to hide the cost of claiming it, and short enough to even out the threads. */
const CHUNK_NS = 10_000;
const SPLIT_FROM_NS = 15_000;

const compiled = new Map<string, { id: number; module: WebAssembly.Module }>();

function compile(binary: string): { id: number; module: WebAssembly.Module } {
  let entry = compiled.get(binary);
  if (!entry) {
    const text = atob(binary);
    const bytes = new Uint8Array(text.length);
    for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
    entry = { id: compiled.size, module: new WebAssembly.Module(bytes) };
    compiled.set(binary, entry);
  }
  return entry;
}

class BoundKernels<S extends Record<string, Arguments>> implements Kernels<S> {
  private readonly names: string[];
  private readonly args: number[] = [0, 0, 0];
  private instance: { linear: Linear; exports: WebAssembly.Exports } | undefined;
  private briefed: { crew: Crew; moduleId: number } | undefined;

  constructor(
    private readonly module: KernelModule<S>,
    private readonly owner: KernelRunner,
  ) {
    this.names = Object.keys(module.parameters);
  }

  run<K extends keyof S & string>(name: K, count: number, cost: number, named: S[K]): number {
    const { args } = this;
    const { memory, threads, strict, tally } = this.owner;
    const linear = memory.linear;
    if (!linear) throw new Error('The simulation has been disposed.');
    const parameters = this.module.parameters[name];
    args.length = 3 + parameters.length;
    for (let k = 0; k < parameters.length; k++) {
      const value = named[parameters[k]];
      if (value instanceof Block) {
        if (value.outdated) value.refuse();
        value.edits++;
      }
      args[3 + k] = value instanceof Block ? value.address : Number(value);
    }
    const kernel = this.exportsFor(linear)[name] as KernelFunction;
    let grain = Math.ceil(CHUNK_NS / cost);
    if (strict) grain = Math.max(1, Math.min(grain, Math.floor(count / threads)));
    if (!linear.id || count <= grain || (!strict && count * cost < SPLIT_FROM_NS)) {
      return this.runAlone(kernel, count, grain);
    }
    const { crew, moduleId } = this.brief(linear);
    const kernelIndex = this.names.indexOf(name);
    try {
      return crew.run({
        memoryId: linear.id,
        moduleId,
        kernelIndex,
        kernel,
        args,
        count,
        grain,
        threads,
        strict,
        tally,
      });
    } catch (error) {
      memory.spoiled = true;
      throw error;
    }
  }

  /** Makes sure that the workers are starting, and have been sent this module and memory. */
  brief({ id: memoryId, memory }: Linear): { crew: Crew; moduleId: number } {
    const crew = Crew.get();
    if (this.briefed?.crew !== crew) {
      const { id: moduleId, module } = compile(this.module.shared);
      const mail = { memoryId, memory, moduleId, module, kernelNames: this.names, keep: sharedIds() };
      crew.prepare(this.owner.threads, mail);
      this.briefed = { crew, moduleId };
    }
    return this.briefed;
  }

  /** Chunks matter on one thread too: the engine swaps in optimized code only between calls. */
  private runAlone(kernel: KernelFunction, count: number, grain: number): number {
    const { args } = this;
    let result = 0;
    args[2] = 0;
    for (let from = 0; from < count; from += grain) {
      args[0] = from;
      args[1] = Math.min(from + grain, count);
      result = Math.max(result, kernel(...args));
      this.owner.tally[0]++;
    }
    return result;
  }

  private exportsFor(linear: Linear): WebAssembly.Exports {
    if (this.instance?.linear !== linear) {
      const { module } = compile(linear.id ? this.module.shared : this.module.unshared);
      const { exports } = new WebAssembly.Instance(module, { env: { memory: linear.memory } });
      this.instance = { linear, exports };
    }
    return this.instance.exports;
  }
}

/** The kernels of one simulation. */
export class KernelRunner {
  /** Chunks run so far, by thread. */
  readonly tally: number[];
  private readonly modules = new Map<object, Pick<BoundKernels<never>, 'brief'>>();

  constructor(
    readonly memory: Memory,
    readonly threads: number,
    /** Split every job, however small, and have each thread do its own share. */
    readonly strict: boolean,
  ) {
    this.tally = Array.from({ length: threads }, () => 0);
  }

  load<S extends Record<string, Arguments>>(module: KernelModule<S>): Kernels<S> {
    this.memory.makeLinear();
    if (this.strict && !this.memory.linear?.id) {
      throw new LimitError(
        `At most ${MAX_LEASES} simulations can use threads at once. Dispose of finished ones.`,
      );
    }
    if (!this.modules.has(module)) this.modules.set(module, new BoundKernels(module, this));
    this.startWorkers();
    return this.modules.get(module) as BoundKernels<S>;
  }

  /** Moves the simulation into shared memory, for a rule. Returns false if it must stay on one thread. */
  share(): boolean {
    return this.memory.fitsLinear && this.memory.makeShared();
  }

  /** Runs a compiled rule over `count` turns. `own` is this thread's form of the script. Returns the largest result. */
  runScript(script: Mirrored, count: number, grain: number, own: KernelFunction): number {
    const { memory, threads, strict, tally } = this;
    const job = {
      memoryId: memory.linear!.id,
      moduleId: SCRIPT,
      kernelIndex: 0,
      kernel: own,
      args: [0, 0, 0],
    };
    try {
      return Crew.get().run({ ...job, count, grain, threads, strict, tally, script });
    } catch (error) {
      memory.spoiled = true;
      throw error;
    }
  }

  startWorkers(): void {
    const { linear } = this.memory;
    if (linear?.id) for (const kernels of this.modules.values()) kernels.brief(linear);
  }

  async workersStarted(): Promise<void> {
    this.startWorkers();
    while (this.memory.linear?.id && !Crew.get().isSettled(this.threads)) {
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }
}
