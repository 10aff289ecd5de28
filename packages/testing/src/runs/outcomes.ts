// How the trial of a case can end, other than well.
import type { ParamValue, Seed } from '@morula/ecs-core';
import type { Change } from '../worlds/changes.js';
import type { World } from '../worlds/world.js';

/** All that decides one run, as plain data. */
export interface Case {
  readonly seed: Seed;
  readonly steps: number;
  /** Those that differ from their defaults. */
  readonly params?: Readonly<Record<string, ParamValue>>;
  readonly world?: World;
  /** One is made before each step. */
  readonly changes?: readonly Change[];
  /** Before the steps that count: it takes `from` others, removes all but `only` these agents, and draws anew from `reseed`. */
  readonly from?: number;
  readonly only?: readonly number[];
  readonly reseed?: number;
}

export interface Fault {
  /** The invariant or the law that is broken. */
  readonly law: string;
  readonly problem: string;
  /** Undefined if none can be named. */
  readonly system?: string;
  readonly step: number;
  readonly agents: readonly number[];
  readonly cause?: unknown;
  /** Whether to try it again would take seconds. */
  readonly isSlow?: boolean;
}

export class Broken extends Error {
  constructor(readonly fault: Fault) {
    super(fault.problem);
  }
}

/** A case that says nothing: the model refuses it, or it has grown too large or too slow. */
export class Skipped extends Error {
  constructor(
    readonly why: 'refused' | 'cutOff',
    reason: string,
  ) {
    super(reason);
  }
}
