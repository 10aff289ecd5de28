// A model as a modeler writes it, for the compiler alone: the spaces' types.test.ts checks it in strict mode.
import Graph from 'graphology';
import { bool, component, enumOf, f32, type Inputs, model, not, rule, siteRule, u8 } from 'morula';
import {
  continuous,
  discrete,
  type DiscreteSpace,
  grid,
  type Grid,
  hexGrid,
  layer,
  type Layer,
  network,
  open,
  smallWorld,
  type Topology,
  voronoi,
} from 'morula/spaces';

const Ant = component('Ant', { load: u8 });
const Queen = component('Queen', { eggs: u8 });

const evaporate = siteRule('evaporate', (site, { scent, dt }: Inputs<{ space: Grid; scent: Layer }>) =>
  scent.set(site, scent.at(site) / (1 + dt)),
);
const recruit = siteRule(
  'recruit',
  { order: 'random' },
  (site, { space }: { space: DiscreteSpace<typeof Ant> }) => {
    if (space.neighbors(site).sum(Ant.load) > 3) space.spawn(site, { load: 1 });
  },
);
const forage = rule(
  'forage',
  [Ant, Queen],
  (me, { nest, scent }: { nest: Grid<typeof Ant>; scent: Layer }) => {
    nest.moveToRandom(me, nest.selectSites({ among: nest.neighborhood(me), highest: scent }));
    const other = nest.neighbors(me).random();
    if (other && other.load < me.eggs) nest.swap(me, other);
    scent.add(me, nest.distance(me, 0));
  },
);

const ring: Topology = { end: 9, adjacent: (site) => [(site + 1) % 9, (site + 8) % 9] };

export default model({
  setup(sim) {
    const nest = sim.add(hexGrid(Ant, { size: [8, 8], capacity: (site) => site % 3 }));
    const court = sim.add(grid([Ant, Queen], { size: [4, 4, 4], wrap: [true, true, false] }));
    const trail = sim.add(discrete([Ant, not(Queen)], ring));
    const kin = sim.add(network(Ant, { graph: new Graph() }));
    const world = sim.add(network(Ant, { graph: smallWorld({ nodes: 9, degree: 2, rewiring: 0.1 }) }));
    const listed = sim.add(
      network(Ant, {
        graph: [
          [0, 1],
          ['a', 'b'],
        ],
      }),
    );
    const mesh = sim.add(voronoi(Ant, { points: (random) => [0, 1, 2].map((x) => [x, random.uniform()]) }));
    const air = sim.add(continuous(Queen, [open, open]));
    const scent = sim.add(layer('scent', nest, f32));
    const wet = sim.add(layer('wet', mesh, bool));
    const soil = sim.add(layer('soil', court, enumOf('sand', 'rock')));
    sim.schedule(evaporate({ space: nest, scent }), forage({ nest, scent }));
    for (const space of [nest, court, trail, kin, world, listed, mesh]) sim.schedule(recruit({ space }));

    sim.populate(() => {
      const queen = court.spawn(court.site(1, 2, 3), { load: 1, eggs: 2 });
      nest.place(queen, 0);
      const raw: Float32Array = scent.array.data;
      raw[0] = wet.mean() + air.nearest({ x: 0, y: 0 }, 3).sum(({ eggs, x }) => eggs * x);
      soil.fill(
        (site) => (court.isEmpty(site) ? 'sand' : 'rock'),
        (value) => value === 'sand',
      );
      mesh.moveToNearest(queen, mesh.selectSites({ mask: wet }));
      // @ts-expect-error a misspelled field
      court.spawn(0, { egs: 1 });
      // @ts-expect-error a field that the members need not have
      trail.agentsAt(0).sum(({ eggs }) => eggs);
      // @ts-expect-error an agent that is no member
      court.place(nest.spawn(1), 0);
      // @ts-expect-error a label that the layer lacks
      soil.set(0, 'clay');
      // @ts-expect-error labels have no sum
      soil.sum();
      // @ts-expect-error there may be no empty site
      nest.moveTo(queen, nest.randomEmptySite());
      // @ts-expect-error a layer of the wrong type
      evaporate({ space: nest, scent: wet });
    });
  },
});
