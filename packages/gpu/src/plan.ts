import type { Context } from '@morula/ecs-core';
import type { Post, SystemDescription } from '@morula/ecs-core/internal';
import type { Mirror } from './state/mirror.js';

/** Thrown for a system that a device cannot run. The message is a sentence without its first capital, and a remedy. */
export class Unfit extends Error {}

/** How one system runs on a device. Making one needs no device. */
export interface Plan {
  /** What it reads or writes, and the columns among those that it writes. */
  readonly uses: ReadonlySet<Mirror>;
  readonly writes: ReadonlySet<Mirror>;
  /** Whether each run waits for a few numbers, such as who was born. */
  readonly waits: boolean;
  /** Fits itself to the inputs of a run, and changes no state. It can throw `Unfit`. */
  prepare(context: Context): void;
  /** Takes its memory on the device, or throws. */
  reserve(): void;
  run(context: Context): Promise<void> | void;
  free(): void;
}

/** It throws `Unfit` where there is no plan. */
export type Planner = (description: SystemDescription, post: Post) => Plan;
