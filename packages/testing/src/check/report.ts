import { listed, show, STARTING_STATE } from '@morula/ecs-core/internal';
import type { Case, Fault } from '../runs/outcomes.js';
import { A_METRIC } from '../runs/trial.js';
import { IMPORT } from '../runs/watch-import.js';
import type { AgentRow } from '../worlds/world.js';

/** What a check has tried. */
export interface CheckReport {
  /** The cases that ran to their end, those that the model refused, and those that were cut off. */
  readonly passed: number;
  readonly refused: number;
  readonly cutOff: number;
  /** The invariants and laws that they kept. */
  readonly laws: readonly string[];
  /** What was varied without a range, kept small, skipped or cut short. */
  readonly notes: readonly string[];
}

/** The smallest case that was found to fail. */
export interface Failure extends Omit<Fault, 'isSlow' | 'cause'> {
  /** For the option `replay`. */
  readonly case: Case;
  /** The agents at its start. */
  readonly population: readonly (AgentRow & { readonly id: number })[];
}

const MAX_ROWS = 8;

const assignments = (record: object): string =>
  Object.entries(record)
    .map(([name, value]) => `${name}=${Array.isArray(value) ? JSON.stringify(value) : show(value)}`)
    .join(' ');

function culpritOf(system = 'the model'): string {
  const isName = !['the model', STARTING_STATE, A_METRIC, IMPORT].includes(system);
  return isName ? `'${system}'` : system[0].toUpperCase() + system.slice(1);
}

/** A failure as lines of text: the law, the step, the system, the agents, and the case. */
export function describeFailure({
  law,
  problem,
  system,
  step,
  agents,
  population,
  case: input,
}: Failure): string {
  const { params = {}, seed, from, world, changes = [] } = input;
  const rows = population
    .slice(0, MAX_ROWS)
    .map(({ id, components, ...values }) =>
      `              ${id}: ${components as string} ${assignments(values)}`.trimEnd(),
    );
  const fields = assignments(world?.fields ?? {});
  return [
    `${culpritOf(system)} breaks '${law}' at step ${step}: ${problem}`,
    '',
    ...(agents.length > 0 ? [`  At fault    agent${agents.length > 1 ? 's' : ''} ${listed(agents)}`] : []),
    `  Parameters  ${assignments(params) || 'the defaults'}, and the seed ${seed}`,
    `  Population  ${population.length} agent${population.length === 1 ? '' : 's'} at step ${from ?? 0}`,
    ...rows,
    ...(fields ? [`  Fields      ${fields.length > 200 ? `${fields.slice(0, 200)}…` : fields}`] : []),
    ...(changes.length > 0
      ? [`  Changes     ${JSON.stringify(changes.slice(0, (from ?? 0) + input.steps))}`]
      : []),
  ].join('\n');
}

/** A check has failed. Without a `failure`, too few cases ran for it to mean anything. */
export class CheckError extends Error {
  override name = 'CheckError';

  constructor(
    message: string,
    readonly report: CheckReport,
    readonly failure?: Failure,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}
