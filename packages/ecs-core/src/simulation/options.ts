import type { World } from 'bitecs';
import { host } from '#thread-host';
import type { Backend } from '../backend/backend.js';
import { checkChoice, checkNumber, checkOptions } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Params, ParamValues } from '../model/params.js';
import type { Seed } from '../random/seed.js';
import { MAX_THREADS } from '../threads/board.js';
import type { Duration } from '../time/units.js';
import type { Snapshot } from './snapshot.js';
import type { StartingAgents } from './starting-state.js';

/** How to compute. But for `backend`, none of it changes a result. */
export interface ComputeOptions {
  /** The most threads to use, this one included. The default is one for each core. */
  readonly threads?: number;
  /** Rules are compiled where they can be, unless this is `'plain'`, under which a debugger can step through them. */
  readonly rules?: 'compiled' | 'plain';
  /** For tests of threads: splits even the smallest job, and makes each thread do its own share. */
  readonly forceThreads?: boolean;
  /** The budget for all of the simulation's arrays. The default is 4000. */
  readonly memoryLimitMB?: number;
  /** Whether the model's invariants are tested after every system. One that is broken throws an `InvariantError`. */
  readonly check?: boolean;
  /** A bitECS world to live in, beside its own entities. */
  readonly world?: World;
  /** What `await gpu()` of `morula/gpu` gives. A GPU computes in single precision, and is stepped with `runAsync`. */
  readonly backend?: Backend;
}

/** For `simulate`. A parameter that is not given has its default. */
export interface SimulationOptions<P extends Params = Params> extends ComputeOptions {
  readonly params?: Partial<ParamValues<P>>;
  /** Without one a seed is drawn, and `sim.seed` tells it. */
  readonly seed?: Seed;
  /** The time at step 0. The default is 0. */
  readonly startTime?: Duration;
  /** A snapshot to go on from, with its own parameters and time. A `seed` beside it reseeds. */
  readonly from?: Snapshot;
  /** Agents to start with in place of the model's own. */
  readonly agents?: StartingAgents;
}

export function checkSimulationOptions(
  options: SimulationOptions,
): Required<Omit<ComputeOptions, 'world' | 'backend' | 'check'>> {
  const known = [
    'params',
    'seed',
    'startTime',
    'from',
    'agents',
    'threads',
    'rules',
    'forceThreads',
    'memoryLimitMB',
    'world',
    'backend',
    'check',
  ] as const;
  checkOptions('A simulation', options, known);
  if (options.check && options.backend)
    throw new InputError('Invariants are watched only on the CPU. Leave out the GPU, or the check.');
  if (options.backend !== undefined && typeof options.backend?.attach !== 'function')
    throw new InputError("The option backend takes what await gpu() gives. Import gpu from 'morula/gpu'.");
  // A worker loads the file of each shareable class, and would else run a script's whole simulation again.
  if (host.inCrew) throw new InputError('The file of a shareable class must not start a simulation.');
  if (options.from && (options.params || options.agents || options.startTime !== undefined)) {
    throw new InputError(
      "A snapshot brings its own parameters, agents and time. Leave out 'params', 'agents' and 'startTime'.",
    );
  }
  const {
    threads: wanted = Math.min(host.cores, MAX_THREADS),
    forceThreads = false,
    memoryLimitMB = 4000,
  } = options;
  checkNumber('The number of threads', wanted, { min: 1, max: MAX_THREADS, integer: true });
  const threads = host.start ? wanted : 1;
  return {
    threads,
    rules: checkChoice('The option rules', options.rules ?? 'compiled', ['compiled', 'plain']),
    forceThreads: forceThreads && threads > 1,
    memoryLimitMB: checkNumber('The option memoryLimitMB', memoryLimitMB, { min: 1 }),
  };
}
