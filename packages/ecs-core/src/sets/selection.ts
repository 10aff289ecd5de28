import type { Agent } from '../agents/agent.js';
import type { Handle } from '../agents/handle.js';
import type { Store } from '../agents/store.js';
import { type Component, isTerm, type Term, Without } from '../components/component.js';
import { checkFunction, checkNumber, checkOptions } from '../errors/checks.js';

export interface Conditions<C extends Component> {
  /** Components that an agent must have, or under `not` lack. */
  readonly having?: readonly Term[];
  readonly where?: (agent: Agent<C>) => boolean;
  /** Takes only the first so many that pass. */
  readonly atMost?: number;
  /** The same, as a share of all members, rounded down. */
  readonly atMostFraction?: number;
}

export type Selection<C extends Component> = Term | ((agent: Agent<C>) => boolean) | Conditions<C>;

function selectByTerm(store: Store, handles: readonly Handle[], term: Term): Handle[] {
  const wanted = !(term instanceof Without);
  const declared = store.catalog.declare(term instanceof Without ? term.excluded : term);
  const selected = [];
  for (let k = 0; k < handles.length; k++)
    if (handles[k].$view.kind!.has(declared) === wanted) selected.push(handles[k]);
  return selected;
}

function selectByTest(handles: readonly Handle[], test: (agent: never) => boolean, limit: number): Handle[] {
  const selected = [];
  // The test may remove agents, or add to the set.
  for (let k = 0, end = handles.length; k < end && selected.length < limit; k++) {
    if (handles[k].exists && test(handles[k] as never)) selected.push(handles[k]);
  }
  return selected;
}

export function selectFrom(store: Store, handles: readonly Handle[], selection: Selection<never>): Handle[] {
  if (typeof selection === 'function') return selectByTest(handles, selection, Infinity);
  if (isTerm(selection)) return selectByTerm(store, handles, selection);
  checkOptions('A selection', selection, ['having', 'where', 'atMost', 'atMostFraction']);
  const { having = [], where = () => true, atMost = handles.length, atMostFraction = 1 } = selection;
  checkFunction("The option 'where' of a selection", where);
  checkNumber('The option atMost', atMost, { min: 0, integer: true });
  // 0.29 × 100 is a little less than 29.
  const share = Math.floor(
    checkNumber('The option atMostFraction', atMostFraction, { min: 0, max: 1 }) *
      handles.length *
      (1 + 1e-15),
  );
  const typed = [having].flat().reduce((left, term) => selectByTerm(store, left, term), handles);
  return selectByTest(typed, where, Math.min(atMost, share));
}
