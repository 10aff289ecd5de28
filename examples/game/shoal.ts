import { component, f64, type Inputs, model, param, rule, system, u32, type Values } from 'morula';
import { continuous, type ContinuousSpace, periodic, Position } from 'morula/spaces';

export const WIDTH = 160;
export const HEIGHT = 100;

/** `vx` and `vy` are its heading, of length 1. Fear goes from 0 to 1. */
export const Fish = component('Fish', { vx: f64.default(1), vy: f64, fear: f64 });

/** All that the model knows of the game's player. */
const Hunter = component('Hunter', { x: f64.default(WIDTH / 2), y: f64.default(HEIGHT / 2), caught: u32 });

type Sea = { sea: ContinuousSpace<typeof Fish>; hunter: Values<typeof Hunter> };

const swim = rule('swim', [Fish, Position], (me, { sea, hunter, random, dt }: Inputs<Sea>) => {
  const near = sea.neighbors(me, 3.5);
  let vx = me.vx + random.uniform(-0.06, 0.06);
  let vy = me.vy + random.uniform(-0.06, 0.06);
  let fear = 0.95 * me.fear;
  for (const other of near) {
    const { dx, dy, distance } = sea.offset(me, other);
    const pull = distance < 1.9 ? -0.7 / (distance + 0.1) : 0.02;
    vx += (pull * dx + 0.35 * other.vx) / near.size;
    vy += (pull * dy + 0.35 * other.vy) / near.size;
    fear = Math.max(fear, 0.8 * other.fear);
  }
  const awayX = me.x - hunter.x;
  const awayY = me.y - hunter.y;
  const gap = Math.sqrt(awayX * awayX + awayY * awayY) + 0.01;
  if (gap < 15) {
    const alarm = 1 - gap / 15;
    vx += (alarm * awayX) / gap;
    vy += (alarm * awayY) / gap;
    fear = Math.max(fear, Math.min(1, 2.5 * alarm));
  }
  const length = Math.sqrt(vx * vx + vy * vy);
  me.vx = vx / length;
  me.vy = vy / length;
  me.fear = fear;
  const stroke = (9 + 14 * fear) * dt;
  sea.moveBy(me, stroke * me.vx, stroke * me.vy);
});

export default model({
  description: 'Fish that school, flee from a hunter, and pass their fear on',
  params: { fish: param.int(1800, { min: 1 }) },
  timeUnit: 's',
  dt: 1 / 30,
  setup(sim, p) {
    const sea = sim.add(continuous(Fish, [periodic(0, WIDTH), periodic(0, HEIGHT)]));
    const hunter = sim.state(Hunter);
    sim.schedule(
      swim({ sea, hunter }),
      system('catch', () => {
        for (const fish of sea.neighbors({ x: hunter.x, y: hunter.y }, 2.5)) {
          fish.remove();
          hunter.caught++;
        }
      }),
      system('breed', ({ random }) => {
        if (sea.agents.size < p.fish && random.chance(0.3))
          sea.agents.at(random.int(sea.agents.size))?.clone({ fear: 0 });
      }),
    );
    sim.populate(({ random }) => {
      for (let n = 0; n < p.fish; n++) {
        const [vx, vy] = random.direction(2);
        sea.agents.spawn({ x: random.uniform(0, WIDTH), y: random.uniform(0, HEIGHT), vx, vy });
      }
    });
    return { sea, hunter };
  },
});
