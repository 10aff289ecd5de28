import { component, f64, InputError, type Inputs, invariant, law, model, param } from 'morula';
import {
  continuous,
  type ContinuousSpace,
  type NeighborList,
  neighborList,
  open,
  Position,
} from 'morula/spaces';
import {
  equations,
  euler,
  eulerHeun,
  eulerMaruyama,
  globalEquations,
  heun,
  rk4,
  solve,
} from 'morula/systems';
import { spheres } from 'morula/view';

const INTEGRATORS = { euler, heun, rk4, 'euler-maruyama': eulerMaruyama, 'euler-heun': eulerHeun };
/** Particles repel when nearer than the first, and attract up to the second. */
const CORE = 0.8;
const REACH = 1;

const Particle = component('Particle');
const Bath = component('Bath', { noise: f64 });
const PLACE = [Position.x, Position.y];

interface Forces {
  readonly plane: ContinuousSpace;
  readonly near: NeighborList;
  readonly core: number;
  readonly reach: number;
  readonly edge: number;
}

const drift = equations(
  'drift',
  [Position],
  { variables: PLACE },
  (me, { d }, { plane, near, core, reach, edge }: Inputs<Forces>) => {
    for (const other of near.of(me)) {
      const { dx, dy, distance } = plane.offset(other, me);
      if (distance === 0) continue;
      const force = (distance < core ? core - distance : distance - reach) / distance;
      d.x += force * dx;
      d.y += force * dy;
    }
    if (Math.abs(me.x) > edge) d.x -= Math.sign(me.x);
    if (Math.abs(me.y) > edge) d.y -= Math.sign(me.y);
  },
);

const jitter = equations(
  'jitter',
  [Position],
  { noise: PLACE },
  (_, { noise }, { bath }: { bath: { noise: number } }) => {
    noise.x = noise.y = bath.noise;
  },
);

const cool = globalEquations(
  'cool',
  Bath,
  { variables: [Bath] },
  (bath, { d }, { cooling }: { cooling: number }) => {
    d.noise = -cooling * bath.noise;
  },
);

/** Joins neighbors into clusters by union-find. A lone particle is a cluster too. */
function censusOf(near: NeighborList, particles: number, slots: number) {
  // For the root of a cluster, minus its size; for any other slot, one nearer to the root.
  const parents = new Int32Array(slots).fill(-1);
  const rootOf = (slot: number): number => (parents[slot] < 0 ? slot : rootOf(parents[slot]));
  const census = { links: 0, clusters: particles, largest: Math.min(particles, 1) };
  near.forEachPair(({ slot, otherSlot }) => {
    census.links++;
    const one = rootOf(slot);
    const other = rootOf(otherSlot);
    if (one === other) return;
    const larger = parents[one] < parents[other] ? one : other;
    parents[larger] = parents[one] + parents[other];
    parents[larger === one ? other : one] = larger;
    census.clusters--;
    census.largest = Math.max(census.largest, -parents[larger]);
  });
  return census;
}

export default model({
  description: 'Sticky particles that gather into clusters as their noise dies down',
  params: {
    particles: param.int(100, { min: 0 }),
    side: param.number(20, { above: 0.8, description: 'Of the square box' }),
    noise: param.number(0.15, { min: 0, description: 'Its amplitude at the start' }),
    cooling: param.number(0.001, { min: 0, description: 'The rate at which that falls' }),
    dt: param.number(0.1, { above: 0 }),
    integrator: param.choice('euler-maruyama', ['euler', 'heun', 'rk4', 'euler-maruyama', 'euler-heun'], {
      description: 'The first three need a noise of 0',
    }),
    search: param.choice(
      'auto',
      ['auto', 'all-pairs', 'cell-list', 'verlet-time', 'verlet-displacement', 'verlet-cells'],
      {
        description: 'How neighbors are found, which affects speed only',
      },
    ),
  },
  dt: (p) => p.dt,
  steps: 8000,
  setup(sim, p) {
    if (p.noise > 0 && !INTEGRATORS[p.integrator].noise) {
      throw new InputError(
        `The integrator ${p.integrator} cannot take noise. Set noise=0, or use euler-maruyama or euler-heun.`,
      );
    }
    const plane = sim.add(continuous(Particle, [open, open]));
    const timed = p.search === 'verlet-time' && { skin: 2, renewEvery: 5 * p.dt };
    const near = sim.add(neighborList(plane, { radius: REACH / 2, search: p.search, ...timed }));
    const bath = sim.state(Bath);
    const forces = drift({ plane, near, core: CORE, reach: REACH, edge: p.side / 2 - CORE / 2 });
    const heat = p.noise > 0 ? [jitter({ bath }), cool({ cooling: p.cooling })] : [];
    sim.schedule(solve([forces, heat], { integrator: INTEGRATORS[p.integrator] }));

    const particles = plane.agents;
    sim.populate(({ random }) => {
      const anywhere = (): number => random.uniform(-p.side / 2, p.side / 2);
      particles.spawnMany(p.particles, { x: anywhere, y: anywhere });
      bath.noise = p.noise;
    });

    // Metrics are computed together and in order, so the first takes the census for the others.
    let census = { links: 0, clusters: 0, largest: 0 };
    sim.measure({
      noise: () => bath.noise,
      meanNeighbors() {
        census = censusOf(near, particles.size, sim.columns(Position).x.length);
        return census.links / particles.size;
      },
      clusters: () => census.clusters,
      largestCluster: () => census.largest,
    });
    sim.assert(invariant.finite(), invariant.bounded(Bath.noise, { min: 0, max: p.noise }), law.anyBinSize());
    if (p.noise === 0) sim.assert(law.reflection());
    sim.portray(spheres(plane, { radius: CORE / 2, color: (me) => near.of(me).size, label: 'neighbors' }));
    return { plane, near, bath };
  },
});
