import type { Post } from '@morula/ecs-core/internal';
import { Bins } from '../kernels/bins.js';
import type { Described, Steps } from '../planner.js';
import { declareStream } from '../shader/random.js';
import type { Workspace } from '../workspace.js';

/** The force at a distance `apart`, positive for repulsion. */
const LAWS = {
  harmonic: 'a * (contact - apart)',
  'repulsion and adhesion':
    'a * real_pow(max(0.0, 1.0 - apart / contact), 2.0) - b * real_pow(1.0 - apart / (range * contact), 2.0)',
};

/** A thread for each agent, in the order of the bins, so that those of a group read the same neighbors. */
export function pairForces(
  work: Workspace,
  { neighbors, law, a, b, minDistance, forces }: Described<'pair forces'>,
  post: Post,
): Steps {
  const { members, axes } = neighbors.points;
  const bins = new Bins(work, neighbors);
  const dimensions = axes.filter(({ border }) => border !== 'none').length;
  const sum = work.kernel(
    () => members.size,
    (s) => {
      declareStream(s, post);
      // Two agents on one spot part along the difference of these, as on the CPU.
      const lot = s.declare(
        'lot',
        (name) => /* wgsl */ `
      fn ${name}(slot: i32) -> vec3f {
        random_seek(${s.id('slot')});
        var draws = vec3f();
        for (var axis = 0; axis < ${dimensions}; axis++) { draws[axis] = random_unit(); }
        return draws;
      }`,
      );
      const scale = `The law's minDistance, ${minDistance}, is not small beside its reach. Give it one that suits the unit of length.`;
      const eachNeighbor = (body: string): string =>
        bins.eachBin(
          s,
          /* wgsl */ `
        for (var entry = start; entry < end; entry++) {
          let other = ${bins.pointAt(s, 'entry')};
          let offset = ${bins.offsetOf(s, 'other')};
          let contact = center.w + other.w;
          let apart = max(length(offset), least);
          let same = dot(offset, offset) == 0.0;
          if (apart < range * contact && entry != k) { ${body} }
        }`,
        );
      // The draws have a loop of their own, since a software adapter pays even for a branch that no thread takes.
      return /* wgsl */ `
      ${s.turnOf('agent', s.member(members, bins.rankAt(s, 'k')))}
      let center = ${bins.pointAt(s, 'k')};
      let a = ${s.real(a)};
      let b = ${s.real(b)};
      let range = ${s.real(neighbors.range)};
      let least = ${s.real(minDistance)};
      var force = vec3f();
      if (k == 0) { ${s.require(`${bins.largestIn(s)} == 0.0 || least < 0.5 * range * ${bins.largestIn(s)}`, scale)} }
      var coincides = false;
      ${eachNeighbor(`coincides |= same; force += (${LAWS[law]}) * select(offset / apart, vec3f(), same);`)}
      if (coincides) ${eachNeighbor(`if (same) { force += (${LAWS[law]}) * normalize(${lot}(me) - ${lot}(${s.member(members, bins.rankAt(s, 'entry'))})); }`)}
      ${forces
        .slice(0, dimensions)
        .map((column, axis) => s.column(column).set('me', `${s.column(column).at('me')} + force[${axis}]`))
        .join('\n')}`;
    },
  );
  return {
    run() {
      bins.run();
      sum();
    },
  };
}
