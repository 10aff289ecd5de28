import { type Model, simulate } from 'morula';
import { median } from '../measure.js';
import { report, timed } from './report.js';

const { default: model } = (await import(`../../examples/${process.argv[2]}.js`)) as { default: Model };
const residentMB = (): number => process.memoryUsage.rss() / 1048576;
const times = [];
let earlyMB = 0;
for (let run = 1; run <= 1000; run++) {
  times.push(timed(() => simulate(model, { seed: 1 }).run()));
  if (run === 200) earlyMB = residentMB();
}
report(median(times.slice(-20)), { earlySeconds: median(times.slice(9, 29)), earlyMB, lateMB: residentMB() });
