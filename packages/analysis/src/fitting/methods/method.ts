import type { Random } from '@morula/ecs-core';
import type { Axis } from '../../designs/range.js';

/** A place in the unit cube, with a number for each axis. */
export type Place = number[];

/** Yields the places of each generation, and is handed their scores, in which NaN has become Infinity. */
export type Search = Generator<Place[], void, number[]>;

export interface Setting {
  readonly axes: readonly Axis[];
  readonly random: Random;
  /** Places that the first generation must have. */
  readonly start: readonly Place[];
}

/** A way to search for a minimum. All that it does follows from its draws and the scores. */
export interface Method {
  readonly name: string;
  /** @internal */
  readonly takesLists: boolean;
  /** @internal The most generations, the first included. */
  generationsFor(axes: readonly Axis[]): number;
  /** @internal */
  search(setting: Setting): Search;
}

export interface SizeOptions {
  /** The candidates in a generation. */
  readonly population?: number;
  /** The first counts as one. */
  readonly generations?: number;
}

export const clamp = (share: number): number => Math.min(Math.max(share, 0), 1);

/** The given places, and uniform ones up to the size. */
export function firstGeneration({ axes, random, start }: Setting, size: number): Place[] {
  return Array.from(
    { length: Math.max(size, start.length) },
    (_, k) => start[k] ?? axes.map(() => random.uniform()),
  );
}

/** The numbers of the scores, the best first. */
export function rankingOf(scores: readonly number[]): number[] {
  return scores
    .map((_, k) => k)
    .toSorted((a, b) => (scores[a] < scores[b] ? -1 : scores[a] > scores[b] ? 1 : 0));
}

/** The better of two candidates drawn at random. It goes by rank alone, so one wild score does not flatten the choice. */
export function pickByRank(scores: readonly number[], random: Random): number {
  const [a, b] = [random.int(scores.length), random.int(scores.length)];
  return scores[b] < scores[a] ? b : a;
}
