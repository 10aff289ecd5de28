// Makes ten million agents, in morula or as bare arrays. The memory is the rise of the peak resident size.
import { component, f64, model, simulate } from 'morula';
import { report } from './report.js';

const COUNT = 10_000_000;
const FIELD_BYTES = 24;
const Particle = component('Particle', { mass: f64, charge: f64, age: f64 });
const sources = {
  mass: 1,
  charge: (n: number): number => (n % 3) - 1,
  age: (n: number): number => n / COUNT,
};

const particles = simulate(model({ setup() {} }), { seed: 1 }).agents(Particle);
const before = process.memoryUsage.rss();
const start = performance.now();
if (process.argv[2] === 'morula') particles.spawnMany(COUNT, sources);
else {
  const [mass, charge, age] = [0, 1, 2].map(() => new Float64Array(COUNT));
  for (let n = 0; n < COUNT; n++) {
    mass[n] = sources.mass;
    charge[n] = sources.charge(n);
    age[n] = sources.age(n);
  }
}
const seconds = (performance.now() - start) / 1000;
const peak = process.resourceUsage().maxRSS * 1024;
report(seconds, { extraBytes: (peak - before) / COUNT - FIELD_BYTES });
