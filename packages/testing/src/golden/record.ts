import {
  type Duration,
  InputError,
  type Model,
  type Params,
  type ParamValues,
  type Seed,
  simulate,
} from '@morula/ecs-core';
import { checkNumber, checkOptions, checkSeed, copyData } from '@morula/ecs-core/internal';
import { digestsOf } from './digests.js';

export const FORMAT = 1;

/** In place of a digest, at a step where the piece does not exist. */
export const ABSENT = '-';

/** For `recordGolden`. */
export interface GoldenOptions<P extends Params = Params> {
  readonly seed: Seed;
  readonly params?: Partial<ParamValues<P>>;
  /** With neither this nor `until`, the run has the model's own length. */
  readonly steps?: number;
  readonly until?: Duration;
  /** The steps between records. The default is 1. The start and the last step are always recorded. */
  readonly every?: number;
}

/** The record of a run, as plain data that JSON keeps. */
export interface Golden<P extends Params = Params> {
  readonly format: number;
  /** What it was recorded with, and is compared with. */
  readonly options: GoldenOptions<P>;
  readonly steps: readonly number[];
  /** For each piece of the state, its digests at those steps, with spaces between. */
  readonly digests: Readonly<Record<string, string>>;
}

export interface Frame {
  readonly step: number;
  readonly digests: ReadonlyMap<string, string>;
}

/** Runs the model only as far as its frames are asked for. */
export function* framesOf<P extends Params>(model: Model<P>, options: GoldenOptions<P>): Generator<Frame> {
  checkOptions('A golden record', options, ['seed', 'params', 'steps', 'until', 'every']);
  const every = checkNumber('The option every', options.every ?? 1, { min: 1, integer: true });
  if (typeof options.until === 'function')
    throw new InputError(
      'A golden record cannot hold a condition. Give until a time, or use sim.stopWhen().',
    );
  const sim = simulate(model, { seed: checkSeed(options.seed), params: options.params });
  const frame = (): Frame => ({ step: sim.steps, digests: digestsOf(sim.snapshot()) });
  try {
    const isOwnLength = options.steps === undefined && options.until === undefined;
    const { steps, until } = isOwnLength ? { steps: model.steps, until: model.duration } : options;
    // Refuses a wrong length, or none, which running in stretches would hide.
    sim.stepsLeft({ steps, until });
    yield frame();
    for (;;) {
      const before = sim.steps;
      sim.run({ steps: Math.min(every, (steps ?? Infinity) - before), until });
      if (sim.steps === before) return;
      yield frame();
    }
  } finally {
    sim.dispose();
  }
}

/** Runs a model, and keeps a digest of each field, state and part at each recorded step. */
export function recordGolden<P extends Params>(model: Model<P>, options: GoldenOptions<P>): Golden<P> {
  const frames = [...framesOf(model, options)];
  const names = new Set(frames.flatMap(({ digests }) => [...digests.keys()]));
  const rowOf = (name: string): string => frames.map(({ digests }) => digests.get(name) ?? ABSENT).join(' ');
  return {
    format: FORMAT,
    options: copyData('The options', options),
    steps: frames.map(({ step }) => step),
    digests: Object.fromEntries(Array.from(names, (name) => [name, rowOf(name)])),
  };
}
