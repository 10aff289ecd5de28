// Times a rule such as a user writes, on a million agents: each takes a weighted mean of its neighbors' opinions.
import { component, f64, type Inputs, model, rule, simulate } from 'morula';
import { continuous, type ContinuousSpace, periodic, Position } from 'morula/spaces';
import { report, timed } from './report.js';

const AGENTS = 1_000_000;
/** One agent per unit area, so that about seven are within the radius. */
const SIDE = 1000;
const Voter = component('Voter', { opinion: f64 });
type Town = Inputs<{ town: ContinuousSpace<typeof Voter>; radius: number }>;

const listen = rule(
  'listen',
  [Voter, Position],
  { order: 'simultaneous' },
  (me, { town, radius, random }: Town) => {
    let sum = me.opinion;
    let weights = 1;
    for (const other of town.neighbors(me, radius)) {
      const weight = 1 - town.distance(me, other) / radius;
      sum += weight * other.opinion;
      weights += weight;
    }
    me.opinion = sum / weights + random.uniform(-0.01, 0.01);
  },
);

const voters = model({
  setup(sim) {
    const town = sim.add(continuous(Voter, [periodic(0, SIDE), periodic(0, SIDE)]));
    sim.schedule(listen({ town, radius: 1.5 }));
    sim.populate(({ random }) => {
      const anywhere = (): number => random.uniform(0, SIDE);
      town.agents.spawnMany(AGENTS, { x: anywhere, y: anywhere, opinion: () => random.uniform() });
    });
  },
});

const sim = simulate(voters, { seed: 1, threads: Number(process.argv[2]) });
await sim.ready();
sim.run({ steps: 2 });
report(timed(() => sim.run({ steps: 5 })));
sim.dispose();
