// How a simulation hands its systems to another processor. The core knows none.
import type { Block } from '../memory/memory.js';
import type { Scheduled } from '../schedule/scheduled.js';
import type { Engine } from '../simulation/part.js';

/** Arrays and their bytes. */
export interface Traffic {
  readonly arrays: number;
  readonly bytes: number;
}

/** What a simulation runs on. */
export interface BackendReport {
  readonly name: 'cpu' | 'gpu';
  /** The rest is for a GPU. */
  readonly api?: 'webgpu' | 'webgl2';
  readonly adapter?: string;
  /** Whether the adapter only imitates a GPU. */
  readonly software?: boolean;
  /** The names of the systems that have run there, and of those that have run on the CPU. */
  readonly onDevice?: readonly string[];
  readonly onHost?: readonly string[];
  /** The columns and fields that have been copied each way so far. */
  readonly uploads?: Traffic;
  readonly downloads?: Traffic;
}

/** For the option `backend`. `gpu()` of `morula/gpu` gives one. */
export interface Backend {
  /** Never set: it keeps other values from passing for one. */
  readonly brand?: 'Backend';
  /** @internal */
  attach(engine: Engine): Device;
}

/** A back end's share in one simulation. It withholds each block of which it has newer values. */
export interface Device {
  report(): BackendReport;
  /** Runs a system there if it can, and else on the host, once what it needs is back. It may return before the work is done. */
  run(system: Scheduled, dt: number): Promise<void>;
  /** Waits for all work, and throws if any failed. */
  finish(): Promise<void>;
  /** Sends what its systems need. */
  upload(): Promise<void>;
  /** Brings these blocks back, or without a list all. */
  download(blocks?: readonly Block[]): Promise<void>;
  /** Says that the host may have changed whatever is not withheld. */
  touch(): void;
  /** Gives up what it holds, for a state that is about to be replaced. */
  forget(): void;
  dispose(): void;
}
