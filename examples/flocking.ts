import {
  component,
  f64,
  type Inputs,
  invariant,
  law,
  math,
  model,
  param,
  type ParamValues,
  rule,
} from 'morula';
import { continuous, type ContinuousSpace, periodic, Position } from 'morula/spaces';
import { arrows } from 'morula/view';

const params = {
  width: param.number(100, { above: 0 }),
  height: param.number(100, { above: 0 }),
  birds: param.int(200, { min: 0 }),
  vision: param.number(5, { min: 0, description: 'How far a bird sees' }),
  speed: param.number(1, { min: 0, description: 'Distance flown in a step' }),
  separation: param.number(1, { min: 0, description: 'Distance below which a bird steers away' }),
  cohereFactor: param.number(0.03, { min: 0, description: 'Weight of flying toward the others' }),
  separateFactor: param.number(0.015, { min: 0, description: 'Weight of steering away' }),
  matchFactor: param.number(0.05, { min: 0, description: 'Weight of flying as the others do' }),
};

const Bird = component('Bird', { vx: f64, vy: f64 });
type Sky = { sky: ContinuousSpace<typeof Bird> } & ParamValues<typeof params>;

const fly = rule('fly', [Bird, Position], { order: 'random' }, (me, inputs: Inputs<Sky>) => {
  const { sky, vision, speed, separation, cohereFactor, separateFactor, matchFactor } = inputs;
  const flock = sky.neighbors(me, vision);
  let steerX = 0;
  let steerY = 0;
  for (const other of flock) {
    const { dx, dy, distance } = sky.offset(me, other);
    const pull = distance < separation ? cohereFactor - separateFactor : cohereFactor;
    steerX += pull * dx + matchFactor * other.vx;
    steerY += pull * dy + matchFactor * other.vy;
  }
  if (flock.size > 0) {
    const vx = me.vx + steerX / flock.size;
    const vy = me.vy + steerY / flock.size;
    const length = Math.sqrt(vx * vx + vy * vy);
    me.vx = vx / length;
    me.vy = vy / length;
  }
  sky.moveBy(me, speed * me.vx, speed * me.vy);
});

export default model({
  description: 'Birds that steer by their neighbors, and so form flocks',
  params,
  steps: 100,
  setup(sim, p) {
    const sky = sim.add(continuous(Bird, [periodic(0, p.width), periodic(0, p.height)]));
    const birds = sky.agents;
    sim.schedule(fly({ sky, ...p }));
    sim.populate(({ random }) => {
      const between = (min: number, max: number) => (): number => random.uniform(min, max);
      birds.spawnMany(p.birds, {
        x: between(0, p.width),
        y: between(0, p.height),
        vx: between(-1, 1),
        vy: between(-1, 1),
      });
    });

    sim.measure({
      polarization: () =>
        math.hypot(
          birds.mean(({ vx, vy }) => vx / math.hypot(vx, vy)),
          birds.mean(({ vx, vy }) => vy / math.hypot(vx, vy)),
        ),
      meanNeighbors: () => birds.mean((bird) => sky.neighbors(bird, p.vision).size),
    });
    sim.assert(
      invariant.bounded(Bird.vx, { min: -1, max: 1 }),
      invariant.bounded(Bird.vy, { min: -1, max: 1 }),
      law.translation(),
      law.reflection({ flips: [Bird.vx] }),
      law.anyBinSize(),
    );
    sim.portray(
      arrows(sky, {
        direction: [Bird.vx, Bird.vy],
        color: (bird) => sky.neighbors(bird, p.vision).size,
        label: 'neighbors',
      }),
    );
    return { sky };
  },
});
