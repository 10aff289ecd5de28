import type { Duration, ParamValue, Seed, StopReason } from '@morula/ecs-core';
import { type BackendName, type GpuReport, nameAdapter } from './backend.js';

/** A file that a run depends on. */
export interface Input {
  readonly file: string;
  readonly sha256: string;
}

/** What a run was asked, besides its model, seed and parameters. */
export interface Recipe {
  /** The model's own file, unless it is built in. */
  readonly source?: Input;
  readonly agents?: Input;
  readonly steps?: number;
  readonly until?: Duration;
  readonly every?: number;
  readonly everyTime?: Duration;
  /** Each time that the run was resumed with another seed, other parameters or on another back end: where, and what it had until then. */
  readonly changes?: readonly {
    readonly step: number;
    readonly time: number;
    readonly seed: Seed;
    readonly params: Readonly<Record<string, ParamValue>>;
    /** Left out for the CPU. */
    readonly backend?: 'gpu';
  }[];
}

/** What `run.json` holds. */
export interface RunReport {
  readonly model: string;
  readonly version: string;
  readonly seed: Seed;
  /** As it was given them, whatever the model has made of live ones since. */
  readonly params: Readonly<Record<string, ParamValue>>;
  readonly threads: number;
  readonly backend: BackendName;
  /** On a GPU: its adapter, where each system ran, and all that was copied. A resumed run counts from its checkpoint. */
  readonly gpu?: GpuReport;
  readonly steps: number;
  readonly time: number;
  readonly stopReason: StopReason | 'interrupted';
  /** With 'extinct' and 'limit': what happened, and what to do about it. */
  readonly stopNote?: string;
  readonly agents: number;
  readonly metrics: Readonly<Record<string, number>>;
  readonly digest: string;
  /** Without loading, metrics and output. */
  readonly seconds: { readonly setup: number; readonly stepping: number };
  /** The largest resident size of the process so far. */
  readonly peakMemoryMB: number;
  readonly recipe: Recipe;
}

/** What did the stepping, to follow "on". */
export function processorOf({ gpu, threads }: RunReport): string {
  return gpu?.onDevice.length ? nameAdapter(gpu) : `${threads} thread${threads === 1 ? '' : 's'}`;
}

/** Whether any stretch of a run was on a GPU. */
export function usedGpu({ backend, recipe: { changes = [] } }: RunReport): boolean {
  return backend === 'gpu' || changes.some((change) => change.backend === 'gpu');
}
