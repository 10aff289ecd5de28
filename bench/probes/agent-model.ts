// Times set-up and all steps of one case, for many seeds, once warm. The result is their median.
import { type Model, simulate } from 'morula';
import { median } from '../measure.js';
import { CASES } from '../peers/cases.js';
import { LOOPS } from '../peers/loops.js';
import { report, timed } from './report.js';

/** A peer should get the same. */
const WARM_SECONDS = 1.5;

const [form, name, wanted] = process.argv.slice(2);
const { size, steps, params } = CASES.find((each) => each.model === name && each.size === wanted)!;
const { default: model } = (await import(`../../examples/${name}.js`)) as { default: Model };

function run(seed: number): void {
  if (form === 'loops') {
    const step = LOOPS[name](params, seed);
    for (let k = 0; k < steps; k++) step();
  } else
    simulate(model, { params, seed, threads: 1, rules: form === 'plain' ? 'plain' : 'compiled' }).run({
      steps,
    });
}

for (let seed = 1000, spent = 0; spent < WARM_SECONDS; seed++) spent += timed(() => run(seed));
const runs = size === 'small' ? 200 : 20;
report(median(Array.from({ length: runs }, (_, k) => timed(() => run(runs + k)))));
