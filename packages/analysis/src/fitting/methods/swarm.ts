import { checkNumber, checkOptions } from '@morula/ecs-core/internal';
import { clamp, firstGeneration, type Method, rankingOf, type SizeOptions } from './method.js';
import { sizesOf } from './sizes.js';

/** The defaults are those of Clerc and Kennedy (2002). */
export interface SwarmOptions extends SizeOptions {
  /** The share of its velocity that a particle keeps: 0.7298. */
  readonly inertia?: number;
  /** The pulls toward its own best place and toward the swarm's: both 1.4962. */
  readonly ownPull?: number;
  readonly swarmPull?: number;
}

/** Particle swarm optimization. */
export function particleSwarm(options: SwarmOptions = {}): Method {
  checkOptions('particleSwarm()', options, ['population', 'generations', 'inertia', 'ownPull', 'swarmPull']);
  const { population, generations } = sizesOf(options);
  const inertia = checkNumber('The inertia', options.inertia ?? 0.7298, { min: 0, max: 1 });
  const [ownPull, swarmPull] = (['ownPull', 'swarmPull'] as const).map((name) =>
    checkNumber(`The ${name}`, options[name] ?? 1.4962, { min: 0 }),
  );
  return {
    name: 'swarm',
    takesLists: false,
    generationsFor: () => generations,
    *search(setting) {
      const { random } = setting;
      let places = firstGeneration(setting, population);
      const velocities = places.map((place) => place.map((share) => (random.uniform() - share) / 2));
      const bests = [...places];
      const bestScores = yield places;
      for (;;) {
        const leader = bests[rankingOf(bestScores)[0]];
        places = places.map((place, k) =>
          place.map((share, axis) => {
            const pull =
              ownPull * random.uniform() * (bests[k][axis] - share) +
              swarmPull * random.uniform() * (leader[axis] - share);
            const velocity = inertia * velocities[k][axis] + pull;
            const next = clamp(share + velocity);
            // It rebounds, or the swarm would settle on a wall.
            velocities[k][axis] = next === share + velocity ? velocity : -velocity / 2;
            return next;
          }),
        );
        const scores = yield places;
        for (let k = 0; k < scores.length; k++)
          if (scores[k] <= bestScores[k]) [bests[k], bestScores[k]] = [places[k], scores[k]];
      }
    },
  };
}
