// Times morula beside its peers, and prints ratios. See docs/benchmarks.md.
import { availableParallelism, cpus } from 'node:os';
import { Argument, Command } from 'commander';
import type { Settings } from './measure.js';
import { agents } from './suites/agents.js';
import { bundle } from './suites/bundle.js';
import { equations } from './suites/equations.js';
import { events } from './suites/events.js';
import { gpu } from './suites/gpu.js';
import { lattice } from './suites/lattice.js';
import { level } from './suites/level.js';
import { populations } from './suites/populations.js';
import { output } from './suites/output.js';
import { scale } from './suites/scale.js';
import { startup } from './suites/startup.js';
import { sweeps } from './suites/sweeps.js';
import { threads } from './suites/threads.js';
import { tissue } from './suites/tissue.js';
import { turnover } from './suites/turnover.js';
import { view } from './suites/view.js';

const SUITES: Record<string, (settings: Settings) => void> = {
  tissue,
  threads,
  scale,
  agents,
  level,
  events,
  lattice,
  populations,
  equations,
  turnover,
  output,
  sweeps,
  startup,
  bundle,
  view,
  gpu,
};

const USUAL = Object.keys(SUITES).filter((name) => name !== 'gpu');

const program = new Command('npm run bench --')
  .addArgument(
    new Argument('[suites...]', 'what to time (default: all but gpu)').choices(Object.keys(SUITES)),
  )
  .option('--rounds <n>', 'how often each contender runs, in turn with the others', '3')
  .option('--only <text>', 'only the rows whose name has this text', '')
  .option('--divisions <millions>', 'the length of the long runs of populations', '30')
  .option(
    '--physicell <command>',
    'a command with {workload} and {threads} in it',
    process.env.MORULA_PHYSICELL,
  )
  .option('--parabiofvm <command>', 'a command with {threads} in it', process.env.MORULA_PARABIOFVM)
  .option('--lammps <program>', 'the LAMMPS program', process.env.MORULA_LAMMPS ?? 'lmp')
  .option('--mason <command>', 'a command with {model} and {size} in it', process.env.MORULA_MASON)
  .option('--mesa <command>', 'a command with {model} and {size} in it', process.env.MORULA_MESA)
  .parse();

const options = program.opts<
  Omit<Settings, 'rounds' | 'divisions'> & { rounds: string; divisions: string }
>();
for (const name of ['rounds', 'divisions'] as const)
  if (!/^[1-9]\d*$/.test(options[name]))
    program.error(`--${name} takes a whole number of at least 1.`, { exitCode: 2 });

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
console.log(`Each figure is the median of ${options.rounds} rounds, and each run is a process of its own.`);
for (const name of program.args.length > 0 ? program.args : USUAL) {
  SUITES[name]({ ...options, rounds: Number(options.rounds), divisions: Number(options.divisions) });
}
