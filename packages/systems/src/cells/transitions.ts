import {
  type Agent,
  type Component,
  type Field,
  InputError,
  type Inputs,
  type Rate,
  rule,
  type System,
} from '@morula/ecs-core';
import {
  checkFits,
  checkFunction,
  checkOptions,
  Field as FieldClass,
  show,
  toModelRate,
} from '@morula/ecs-core/internal';
import { attached } from './attached.js';
import type { Only } from './cell.js';

type State = string | number | boolean;

/** A jump of a field from one value to another, after an exponential wait. */
export interface Transition<T> {
  readonly from: T;
  readonly to: T;
  readonly rate: Rate;
}

/** For `transitions`. */
export interface TransitionOptions<T, C extends Component> extends Only {
  /** Called for an agent that has just changed, to set more of its own fields. */
  readonly onChange?: (agent: Agent<C>, from: T, to: T) => void;
}

/** The ways out of one state. */
interface Exits {
  total: number;
  readonly targets: State[];
  readonly rates: number[];
}

interface Chain {
  readonly name: string;
  readonly states: readonly State[];
  readonly exits: readonly Exits[];
  readonly onChange: (agent: never, from: State, to: State) => void;
}

function jump(me: Agent, { name, states, exits, onChange, dt, random, math }: Inputs<Chain>): void {
  const fields = me as unknown as Record<string, State>;
  const from = fields[name];
  for (let k = 0; k < states.length; k++) {
    if (states[k] !== from) continue;
    const { total, targets, rates } = exits[k];
    if (!random.chance(-math.expm1(-total * dt))) return;
    const to = random.choice(targets, rates);
    fields[name] = to;
    onChange(me as never, from, to);
  }
}

/**
 * Agents change the value of a field at random. In a step one leaves its state with chance 1 - exp(-dt × the sum of the
 * rates out of it), for a target drawn by its rate. It changes at most once a step, so keep rate × dt small.
 * Dead cells change too.
 */
export function transitions<T extends State, C extends Component = never>(
  field: Field<T>,
  list: readonly Transition<NoInfer<T>>[],
  options: TransitionOptions<NoInfer<T>, C> = {},
): System {
  if (!(field instanceof FieldClass) || !Array.isArray(list) || !/enum|bool|[iu]\d/.test(field.layout.type)) {
    throw new InputError(
      'transitions() takes a field of labels, booleans or whole numbers, and a list of { from, to, rate }.',
    );
  }
  checkOptions('transitions()', options, ['onChange', 'only']);
  const { only = [], onChange = () => {} } = options;
  checkFunction('The option onChange', onChange);
  const name = `transitions of ${field.name}`;
  return attached(name, ({ clock }) => {
    const byState = new Map<State, Exits>();
    for (const transition of list) {
      checkOptions('A transition', transition, ['from', 'to', 'rate']);
      const { from, to } = transition;
      for (const state of [from, to]) checkFits(field.name, field.layout, state);
      if (from === to)
        throw new InputError(`A transition from ${show(from)} to the same changes nothing. Leave it out.`);
      const rate = toModelRate(`The rate from ${show(from)} to ${show(to)}`, transition.rate, clock.unit);
      const exits = byState.get(from) ?? { total: 0, targets: [], rates: [] };
      byState.set(from, exits);
      exits.total += rate;
      exits.targets.push(to);
      exits.rates.push(rate);
    }
    const inputs = {
      name: field.name,
      states: [...byState.keys()],
      exits: [...byState.values()],
      onChange: onChange as never,
    };
    return rule(name, [field.owner, ...only], { order: 'simultaneous' }, jump)(inputs);
  });
}
