import type { Agent } from '../agents/agent.js';
import { type Handle, listOf } from '../agents/handle.js';
import type { Store } from '../agents/store.js';
import { type Component, type Required, type Term, Without } from '../components/component.js';
import { checkFunction, checkNumber, checkOptions } from '../errors/checks.js';

/** For `select`: an agent must meet all that are given. */
export interface Conditions<C extends Component, T extends readonly Term[] = readonly Term[]> {
  /** Components that an agent must have, or under `not` lack. */
  readonly having?: T;
  readonly where?: (agent: Agent<C | Required<T>>) => boolean;
  /** Takes only the first so many that pass. */
  readonly atMost?: number;
  /** The same, as a share of all members, rounded down. */
  readonly atMostFraction?: number;
}

/** Which agents to take: those with a component, those that pass a test, or several conditions at once. */
export type Selection<C extends Component> = Term | ((agent: Agent<C>) => boolean) | Conditions<C>;

export function selectByTerm(store: Store, handles: readonly Handle[], term: Term): Handle[] {
  const wanted = !(term instanceof Without);
  const declared = store.catalog.declare(term instanceof Without ? term.excluded : term);
  let count = 0;
  for (let k = 0; k < handles.length; k++) count += +(handles[k].$view.kind!.has(declared) === wanted);
  const selected = listOf(count);
  for (let k = 0, out = 0; out < count; k++)
    if (handles[k].$view.kind!.has(declared) === wanted) selected[out++] = handles[k];
  return selected;
}

export function selectByTest(
  store: Store,
  members: Iterable<Handle>,
  test: (agent: never) => boolean,
  limit: number,
): Handle[] {
  const { removals } = store;
  const selected: Handle[] = [];
  if (limit === 0) return selected;
  for (const member of members) if (test(member as never) && selected.push(member) === limit) break;
  // The test may have removed agents.
  return store.removals === removals ? selected : selected.filter(({ exists }) => exists);
}

export function selectByConditions(
  store: Store,
  members: Iterable<Handle>,
  size: number,
  conditions: Conditions<never>,
): Handle[] {
  checkOptions('A selection', conditions, ['having', 'where', 'atMost', 'atMostFraction']);
  const { having = [], where = () => true, atMost = size, atMostFraction = 1 } = conditions;
  checkFunction("The option 'where' of a selection", where);
  checkNumber('The option atMost', atMost, { min: 0, integer: true });
  checkNumber('The option atMostFraction', atMostFraction, { min: 0, max: 1 });
  // 0.29 × 100 is a little less than 29.
  const share = Math.floor(atMostFraction * size * (1 + 1e-15));
  const terms = [having].flat().map((term) => ({
    wanted: !(term instanceof Without),
    declared: store.catalog.declare(term instanceof Without ? term.excluded : term),
  }));
  const passes = (member: Handle): boolean =>
    terms.every(({ wanted, declared }) => member.$view.kind!.has(declared) === wanted) &&
    where(member as never);
  return selectByTest(store, members, passes, Math.min(atMost, share));
}
