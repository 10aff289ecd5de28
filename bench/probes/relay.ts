// Agents in a continuous space who look around, move, and in time give way to a clone, for the suite `level`.
import { component, type Inputs, model, rule, u32 } from 'morula';
import { continuous, type ContinuousSpace, periodic, Position } from 'morula/spaces';

const Runner = component('Runner', { seen: u32 });

const run = rule(
  'run',
  [Runner, Position],
  { order: 'random' },
  (me, { field, random }: Inputs<{ field: ContinuousSpace<typeof Runner> }>) => {
    me.seen = field.neighbors(me, 3).size;
    field.moveBy(me, random.uniform() - 0.5, random.uniform() - 0.5);
    if (!random.chance(0.2)) return;
    me.clone();
    me.remove();
  },
);

export default model({
  setup(sim) {
    const field = sim.add(continuous(Runner, [periodic(0, 100), periodic(0, 100)]));
    sim.schedule(run({ field }));
    sim.populate(({ random }) => {
      const anywhere = (): number => random.uniform(0, 100);
      field.agents.spawnMany(2000, { x: anywhere, y: anywhere });
    });
  },
});
