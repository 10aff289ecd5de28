// Times set-up and all steps of one case, for many seeds. The result is the median of the later half.
import { type Model, simulate } from 'morula';
import { median } from '../measure.js';
import { CASES } from '../peers/cases.js';
import { LOOPS } from '../peers/loops.js';
import { report, timed } from './report.js';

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

const runs = size === 'small' ? 400 : 40;
report(median(Array.from({ length: runs }, (_, seed) => timed(() => run(seed))).slice(runs / 2)));
