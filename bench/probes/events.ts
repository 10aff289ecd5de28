// The "hold" test of a queue: a fixed number of events pending, each followed by one after an exponential delay.
import { component, event, model, randomStream, simulate } from 'morula';
import { report, timed } from './report.js';

const PENDING = 100_000;
const [form, count] = [process.argv[2], Number(process.argv[3])];

function bareHeap(): () => void {
  const random = randomStream(1);
  const times = Float64Array.from({ length: PENDING }, () => random.exponential()).toSorted();
  return () => {
    for (let k = 0; k < count; k++) {
      const time = times[0] + random.exponential();
      let hole = 0;
      for (let child = 1; child < PENDING; child = 2 * hole + 1) {
        if (child + 1 < PENDING && times[child + 1] < times[child]) child++;
        if (times[child] >= time) break;
        times[hole] = times[child];
        hole = child;
      }
      times[hole] = time;
    }
  };
}

function queue(): () => void {
  const Clock = component('Clock');
  const hold = model({
    ticks: false,
    setup(sim) {
      const ring = sim.add(
        event('ring', ({ random }) => {
          ring.after(random.exponential());
        }),
      );
      const chime = sim.add(
        event('chime', [Clock], (me, { random }) => {
          chime.after(random.exponential(), me);
        }),
      );
      sim.populate(({ random }) => {
        for (let k = 0; k < PENDING; k++) {
          if (form === 'agents') chime.after(random.exponential(), sim.agents(Clock).spawn());
          else ring.after(random.exponential());
        }
      });
    },
  });
  const sim = simulate(hold, { seed: 1 });
  return () => sim.run({ steps: count });
}

report(timed(form === 'heap' ? bareHeap() : queue()));
