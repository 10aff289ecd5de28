import { checkFunction, checkName, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import type { Block } from '../memory/memory.js';
import type { math } from '../math/math.js';
import type { Random } from '../random/random.js';
import type { Engine } from '../simulation/part.js';

/** What a system is handed each time that it runs. */
export interface Context {
  /** The time that this run covers: the tick, times the system's interval. */
  readonly dt: number;
  /** The time at the start of the tick. */
  readonly time: number;
  /** The number of the tick, from 0. */
  readonly step: number;
  /** The system's own random stream. */
  readonly random: Random;
  readonly math: typeof math;
}

/** How a rule runs. Each reason is a sentence without its first capital, and says how to mend what it names. */
export interface RuleReport {
  /** Only such a rule can use threads. */
  readonly simultaneous: boolean;
  readonly compiled: boolean;
  readonly whyPlain?: string;
  /** Whether it can use several threads. It does when that pays. */
  readonly threaded: boolean;
  /** For a compiled, simultaneous rule that is not threaded. */
  readonly whyOneThread?: string;
  /** In a threaded rule, the first expression that sends a turn back to the main thread. */
  readonly onMainThread?: string;
  /** Its maths whose bits can differ from engine to engine. */
  readonly unportable: readonly string[];
}

/** A system's place in one simulation. */
export interface Post {
  /** Its name there, made unique. */
  readonly name: string;
  /** How often it has run. */
  readonly runs: number;
  /** @internal How long before the tick's `time` the `dt` of this run begins: not 0 in an `every` with `at: 'end'`, or after a change of interval. */
  readonly lag: number;
  /** @internal */
  readonly stream: Random;
  /** @internal Set by a rule. */
  rule: { prepare(): void; report(): RuleReport } | undefined;
  /** @internal The formulas that it evaluates. */
  readonly formulas: Pick<Post, 'name' | 'rule'>[];
  /** Draws that depend only on the agent with this id, and on how often the system has run. */
  randomFor(id: number): Random;
  /** @internal The four words of their key in this run, for a kernel that draws. */
  readonly randomKey: Int32Array;
  /**
   * Inside an `every` of a field: by slot, the time that each agent's turn covers, or 0 if it has none. A system that
   * does not ask for it when it is attached is refused there.
   * @internal
   */
  ownIntervals(): Block<Float64Array> | undefined;
  /** The id of the agent to blame if the system throws now; 0 for none. */
  agent: number;
  /** @internal The site to blame; -1 for none. */
  site: number;
}

/** A step of the schedule. */
export interface System {
  readonly name: string;
  /** Called once in each simulation that schedules it. Returns what to run at each of its ticks. */
  attach(engine: Engine, post: Post): (context: Context) => void;
}

function remedyFor(item: unknown): string {
  if (typeof item === 'function')
    return ' A rule becomes a system when you call it, as in grow({ rate }). For a function of your own, use system(name, fn).';
  if (Array.isArray(item)) return ' List them one by one, or spread the list with three dots.';
  return typeof item === 'object' && item !== null && 'attach' in item ? ' Pass it to sim.add().' : '';
}

export function checkSystem(item: System): void {
  if (typeof item?.attach === 'function' && 'name' in item) return;
  throw new InputError(
    `Only systems and groups of them can be scheduled, not ${show(item)}.${remedyFor(item)}`,
  );
}

/** Calls a model's function, and refuses an async one, the rest of which would run after the step. */
export function callSync(run: (context: Context) => unknown, context: Context): void {
  const result = run(context);
  if (result === undefined || !(result instanceof Promise)) return;
  result.catch(() => {});
  throw new Error('A simulation steps synchronously, so this function cannot be async.');
}

/** A system that acts on the model as a whole. */
export function system(name: string, run: (context: Context) => void): System {
  checkName('A system', name);
  checkFunction(`The body of system '${name}'`, run);
  return { name, attach: () => run };
}
