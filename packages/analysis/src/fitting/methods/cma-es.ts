// The rates and weights are those of Hansen's tutorial (2016).
import { math, type Random } from '@morula/ecs-core';
import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { eigenOf } from './eigen.js';
import { type Method, type Place, rankingOf, type SizeOptions } from './method.js';
import { sizesOf } from './sizes.js';

/** By default the population is 4 + 3 ln n for n parameters, and there are 60 + 40 n generations. */
export interface CmaOptions extends SizeOptions {
  /** The first spread of the candidates, as a share of each range. The default is 0.3. */
  readonly spread?: number;
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, part, k) => sum + part * b[k], 0);

/** The search is unbounded, and sees the unit cube as in a hall of mirrors. */
function fold(share: number): number {
  const rest = Math.abs(share) % 2;
  return rest > 1 ? 2 - rest : rest;
}

/** The best that any descent has seen. */
interface Leader {
  place: Place;
  score: number;
}

/** One descent, which ends when its candidates no longer differ, or differ far too little to catch up with the leader. */
function* descend(
  first: Place,
  spread: number,
  size: number,
  random: Random,
  leader: Leader,
): Generator<Place[], void, number[]> {
  const n = first.length;
  const raw = Array.from({ length: size >> 1 }, (_, k) => math.log((size + 1) / 2 / (k + 1)));
  const weights = raw.map((weight) => weight / raw.reduce((sum, each) => sum + each));
  const mass = 1 / dot(weights, weights);
  const spreadRate = (mass + 2) / (n + mass + 5);
  const damping = 1 + spreadRate + 2 * Math.max(0, Math.sqrt((mass - 1) / (n + 1)) - 1);
  const pathRate = (4 + mass / n) / (n + 4 + (2 * mass) / n);
  const rankOne = 2 / ((n + 1.3) * (n + 1.3) + mass);
  const rankMany = Math.min(1 - rankOne, (2 * (mass - 2 + 1 / mass)) / ((n + 2) * (n + 2) + mass));
  const usualLength = Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
  const fade = (old: number[], rate: number, news: number[], gate = 1): number[] =>
    old.map((part, i) => (1 - rate) * part + gate * Math.sqrt(rate * (2 - rate) * mass) * news[i]);

  let [mean, sigma] = [first, spread];
  let [spreadPath, path] = [first.map(() => 0), first.map(() => 0)];
  let covariance = first.map((_, i) => first.map((__, j) => +(i === j)));
  for (let generation = 1, flat = 0, behind = 0; flat < 10 && behind < 3; generation++) {
    const { values, vectors } = eigenOf(covariance);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    if (!(least > 1e-14 * most && sigma * Math.sqrt(most) > 1e-8 && sigma * Math.sqrt(most) < 1e3)) return;
    const normals = Array.from({ length: size }, () => first.map(() => random.normal()));
    const steps = normals.map((normal) =>
      vectors.map((row) =>
        dot(
          row,
          normal.map((part, k) => part * Math.sqrt(values[k])),
        ),
      ),
    );
    const [center, reach] = [mean, sigma];
    const places = steps.map((step) => step.map((part, i) => fold(center[i] + reach * part)));
    const scores = yield places;
    const ranking = rankingOf(scores);
    const best = ranking.slice(0, weights.length);
    const [low, high] = [scores[ranking[0]], scores[ranking[size - 1]]];
    if (low < leader.score) Object.assign(leader, { place: places[ranking[0]], score: low });
    behind = low - leader.score > 10 * (high - low) ? behind + 1 : 0;
    flat = scores.every((score) => score === scores[0]) ? flat + 1 : 0;
    const meanOf = (lists: number[][]): number[] =>
      first.map((_, i) =>
        dot(
          weights,
          best.map((k) => lists[k][i]),
        ),
      );
    const [step, normal] = [meanOf(steps), meanOf(normals)];
    spreadPath = fade(
      spreadPath,
      spreadRate,
      vectors.map((row) => dot(row, normal)),
    );
    const length = Math.sqrt(dot(spreadPath, spreadPath));
    const steady = +(
      length / Math.sqrt(1 - math.pow(1 - spreadRate, 2 * generation)) <
      (1.4 + 2 / (n + 1)) * usualLength
    );
    const trail = (path = fade(path, pathRate, step, steady));
    const kept = 1 - rankOne - rankMany + (1 - steady) * rankOne * pathRate * (2 - pathRate);
    covariance = covariance.map((row, i) =>
      row.map(
        (entry, j) =>
          kept * entry +
          rankOne * (trail[i] * trail[j]) +
          rankMany *
            dot(
              weights,
              best.map((k) => steps[k][i] * steps[k][j]),
            ),
      ),
    );
    mean = center.map((part, i) => part + reach * step[i]);
    sigma *= math.exp((spreadRate / damping) * (length / usualLength - 1));
  }
}

/**
 * The evolution strategy that adapts its covariance, which needs the fewest evaluations on smooth scores. It sets out from
 * the best starting point, or from the middle. Each time that it has converged, it starts anew with twice the population,
 * in turn close to the best point so far and at a random one.
 */
export function cmaEs(options: CmaOptions = {}): Method {
  checkOptions('cmaEs()', options, ['population', 'generations', 'spread']);
  sizesOf(options);
  const spread = checkNumber('The spread', options.spread ?? 0.3, { above: 0, max: 1 });
  return {
    name: 'cma-es',
    takesLists: false,
    generationsFor: (axes) => options.generations ?? 60 + 40 * axes.length,
    *search({ axes, random, start }) {
      const size = options.population ?? 4 + Math.floor(3 * math.log(axes.length));
      const first = start.length > 0 ? start[rankingOf(yield [...start])[0]] : axes.map(() => 0.5);
      const leader = { place: first, score: Infinity };
      yield* descend(first, spread, size, random, leader);
      for (let restart = 1, times = 2; ; restart++, times = Math.min(2 * times, 32)) {
        yield* restart % 2 === 1
          ? descend(leader.place, spread / 4, times * size, random, leader)
          : descend(
              axes.map(() => random.uniform()),
              spread,
              times * size,
              random,
              leader,
            );
      }
    },
  };
}
