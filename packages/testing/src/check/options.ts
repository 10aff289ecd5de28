import {
  InputError,
  type Invariant,
  type Law,
  type Model,
  type Params,
  type ParamValues,
  type Seed,
  type Simulation,
} from '@morula/ecs-core';
import {
  checkFunction,
  checkNumber,
  checkOptions,
  checkSeed,
  resolveParams,
  show,
} from '@morula/ecs-core/internal';
import type { WorldOptions } from '../generators/worlds.js';
import type { Case } from '../runs/outcomes.js';
import type { Limits } from '../runs/trial.js';

/** For `check`. Without `agents` it starts from the model's own starting states. */
export interface CheckOptions<P extends Params = Params, Parts = unknown> extends Partial<WorldOptions> {
  /** It decides the cases. The default is 1. */
  readonly seed?: Seed;
  /** How many cases to try. The default is 100. */
  readonly runs?: number;
  /** The most steps in a case. The default is 60, or the model's own length if that is less; without ticks, 300 events. */
  readonly steps?: number;
  /** No further case is begun after this long, and as long again, or a little more, goes to shrinking. The default is 12. */
  readonly seconds?: number;
  /** Parameters that stay as they are given. */
  readonly params?: Partial<ParamValues<P>>;
  /** A system or a stage to run alone, in place of whole steps. */
  readonly system?: string;
  /** With `agents`: whether agents are also born, removed and moved between steps. */
  readonly changes?: boolean;
  /** Invariants and laws beside those that the model declares. */
  assert?(parts: Parts, sim: Simulation): readonly (Invariant | Law)[];
  /** Where a case is cut off. The defaults are 20,000 agents, 256 MB and 2 seconds. */
  readonly limits?: Partial<Limits>;
  /** The one case to try, from the report of a failure. */
  readonly replay?: Case;
}

export type Settings = CheckOptions &
  Required<Pick<CheckOptions, 'seed' | 'runs' | 'seconds' | 'params'>> & { readonly limits: Limits };

function checkCase(input: Case): void {
  if (typeof input !== 'object' || input === null)
    throw new InputError(`A case to replay is an object, as a failure prints it, and not ${show(input)}.`);
  checkOptions('A case', input, ['seed', 'steps', 'params', 'world', 'changes', 'from', 'only', 'reseed']);
  checkSeed(input.seed);
  for (const [name, value] of Object.entries({ steps: input.steps, from: input.from ?? 0 }))
    checkNumber(`The '${name}' of a case`, value, { min: 0, integer: true });
  if (input.only !== undefined && !Array.isArray(input.only))
    throw new InputError(`The 'only' of a case is a list of ids, and not ${show(input.only)}.`);
}

export function settingsOf(model: Model, options: CheckOptions): Settings {
  checkOptions('check()', options, [
    'seed',
    'runs',
    'steps',
    'seconds',
    'params',
    'system',
    'changes',
    'assert',
    'limits',
    'replay',
    'agents',
    'values',
    'maxAgents',
  ]);
  const { seed = 1, runs = 100, steps, seconds = 12, params = {}, replay } = options;
  checkOptions('The option limits', options.limits ?? {}, ['agents', 'memoryMB', 'seconds']);
  const limits = { agents: 20_000, memoryMB: 256, seconds: 2, ...options.limits };
  for (const [name, value] of Object.entries(limits))
    checkNumber(`The limit on ${name}`, value, { above: 0 });
  checkNumber('The number of runs', runs, { min: 1, integer: true });
  if (seconds !== Infinity) checkNumber('The option seconds', seconds, { above: 0 });
  if (steps !== undefined) checkNumber('The number of steps', steps, { min: 1, integer: true });
  // oxlint-disable-next-line typescript/unbound-method
  if (options.assert !== undefined) checkFunction('The option assert', options.assert);
  if (options.agents === undefined && (options.values ?? options.maxAgents ?? options.changes) !== undefined)
    throw new InputError(
      'The options values, maxAgents and changes are for generated agents. Name their components with the option agents.',
    );
  if (replay !== undefined) checkCase(replay);
  resolveParams(model.params, { ...params, ...replay?.params });
  return { ...options, seed: checkSeed(seed), runs, seconds, params, limits };
}
