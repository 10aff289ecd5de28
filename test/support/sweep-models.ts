/**
 * Random walkers, whose run goes wrong in the way that `fault` names. Those with a `size` of 4 or more wait while
 * the file `gate` is there, and say so with the file `<gate>.reached`.
 */
export const WALK = `
import { existsSync, writeFileSync } from 'node:fs';
import { component, f64, model, param, rule } from 'morula';
const Walker = component('Walker', { x: f64 });
const walk = rule('walk', [Walker], (me, { random }) => {
  me.x += random.uniform() - 0.5;
});
let runsSeen = 0;
const FAULTS = {
  throws() { throw new Error('A walker fell.'); },
  hangs() { for (;;); },
  exits() { process.exit(0); },
  heap() { for (const all = []; ; ) all.push(Array.from({ length: 1e4 }, () => ({}))); },
  list() { for (const all = []; ; ) all.push(1.5); },
  arrays(walkers) { walkers.spawnMany(2e7); },
  litters() { void Promise.reject(new Error('Left behind.')); },
};
export default model({
  params: { size: param.int(3, { min: 1 }), fault: param.text(''), gate: param.text('') },
  steps: 6,
  setup(sim, { size, fault, gate }) {
    if (fault.startsWith('setup-')) FAULTS[fault.slice(6)]();
    const walkers = sim.agents(Walker);
    sim.schedule(walk());
    sim.populate(() => {
      runsSeen++;
      FAULTS[fault]?.(walkers);
      if (size >= 4 && existsSync(gate)) writeFileSync(gate + '.reached', String(process.pid));
      while (size >= 4 && existsSync(gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      walkers.spawnMany(size);
    });
    sim.measure({ meanX: () => walkers.mean(Walker.x) });
    if (fault === 'counts') sim.measure({ runsSeen: () => runsSeen });
  },
});`;
