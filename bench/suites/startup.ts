import { execFileSync } from 'node:child_process';
import { race, type Reading, root, type Settings } from '../measure.js';
import { table } from '../table.js';

const COMMANDS = {
  'Node alone': ['--eval', ''],
  'morula run schelling': [`${root}bin/morula.js`, 'run', 'schelling'],
};

function timed(args: readonly string[]): Reading {
  const start = performance.now();
  execFileSync(process.execPath, args);
  return { seconds: (performance.now() - start) / 1000, peakMB: NaN };
}

export function startup({ rounds }: Settings): void {
  const row = table('A whole process, from start to end', ['Command', 'Seconds', 'Times the first']);
  const readings = race(
    rounds,
    Object.values(COMMANDS).map((args) => () => timed(args)),
  );
  Object.keys(COMMANDS).forEach((name, k) =>
    row(name, readings[k].seconds, readings[k].seconds / readings[0].seconds),
  );
}
