import type { Random } from '@morula/ecs-core';
import type { Block, Process } from '@morula/ecs-core/internal';

/** How the cells of a population find out when their lives end. */
export interface Planner extends Partial<Process> {
  /** By slot, all that it keeps of each cell, which the population saves. */
  readonly kept: readonly Block<Float64Array>[];
  /**
   * Plans a cell's life on from now, from its fields as they are, and returns the time of its next event.
   * @param heir for a daughter, her number in the brood that was made last; else -1
   * @param fallback an end that will do, for a cell so old that no draw reaches its age; or NaN
   */
  plan(slot: number, time: number, age: number, heir: number, fallback: number): number;
  /** At that event: brings its fields there. Returns the time of its next one, or NaN if the life has ended. */
  arrive(slot: number, time: number, age: number): number;
  /** The stream for a mother's brood. */
  randomFor(slot: number): Random;
  /** Called once that is made, before any daughter is planned. */
  bequeath?(slot: number, count: number): void;
  /** Brings one cell's fields to the present. */
  update?(slot: number): void;
  /** An event of the population has come, so nobody can write to its fields until the next `catchUp`. */
  lookAway?(): void;
  /** After a restore. */
  reload?(): void;
}
