// Many agents in 2D that all move in every step, for the suite `view`.
import { component, f64, model, param, rule } from 'morula';
import { continuous, type ContinuousSpace, periodic, Position } from 'morula/spaces';
import { spheres } from 'morula/view';

const Drifter = component('Drifter', { speed: f64 });

const drift = rule('drift', [Drifter, Position], (me, { plane }: { plane: ContinuousSpace }) =>
  plane.moveBy(me, me.speed),
);

export default model({
  params: { agents: param.int(100_000, { min: 0 }) },
  setup(sim, { agents }) {
    const plane = sim.add(continuous(Drifter, [periodic(0, 1000), periodic(0, 1000)]));
    sim.schedule(drift({ plane }));
    sim.populate(({ random }) => {
      const anywhere = (): number => random.uniform(0, 1000);
      plane.agents.spawnMany(agents, { x: anywhere, y: anywhere, speed: () => random.normal() });
    });
    sim.measure({ meanX: () => plane.agents.mean(Position.x) });
    sim.portray(spheres(plane, { color: Drifter.speed }));
  },
});
