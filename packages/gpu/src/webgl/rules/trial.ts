// Runs a rule once on ranges in place of numbers, to learn that its loops end and its whole numbers stay exact.
import type { Atom, Expression, Statement } from '@morula/ecs-core/internal';
import { Unfit } from '../../plan.js';
import { LARGEST_WHOLE } from '../numbers.js';

export const MAX_TURNS = 2000;
const MAX_STATEMENTS = 200_000;

/** A boolean is 0 or 1. NaN can be in any range that is unbounded. */
interface Range {
  readonly min: number;
  readonly max: number;
  readonly whole: boolean;
}

/** By variable. Undefined where no turn comes. */
type State = Range[] | undefined;

const ANY: Range = { min: -Infinity, max: Infinity, whole: false };
const EITHER: Range = { min: 0, max: 1, whole: true };

function spanning(values: readonly number[], whole: boolean): Range {
  if (values.some(Number.isNaN)) return { ...ANY, whole };
  return { min: Math.min(...values), max: Math.max(...values), whole };
}

const exactly = (value: number): Range => spanning([value], Number.isInteger(value));
const join = (a: Range, b: Range): Range => spanning([a.min, a.max, b.min, b.max], a.whole && b.whole);
const sizeOf = ({ min, max }: Range): number => Math.max(-min, max);
const verdict = (always: boolean, never: boolean): Range =>
  always || never ? exactly(Number(always)) : EITHER;
const not = (a: Range): Range => (a.whole ? verdict(sizeOf(a) === 0, a.min > 0 && a.max < Infinity) : EITHER);

function merge(a: State, b: State): State {
  if (!a || !b) return a ?? b;
  return a.map((range, k) => (range && b[k] && range !== b[k] ? join(range, b[k]) : (range ?? b[k])));
}

function exact(range: Range): Range {
  const size = sizeOf(range);
  if (!range.whole || size <= LARGEST_WHOLE || size === Infinity) return range;
  throw new Unfit(
    `its whole numbers can reach ${size}, and on WebGL2 they are exact only up to ${LARGEST_WHOLE}. Keep them smaller, or use WebGPU.`,
  );
}

/** Only whole numbers settle a comparison: a count in steps of 0.1 ends elsewhere in single precision. */
function compare(a: Range, operator: string, b: Range): Range {
  if (!a.whole || !b.whole) return EITHER;
  if (operator[0] === '>') return compare(b, operator.replace('>', '<'), a);
  const isSure = sizeOf(a) + sizeOf(b) < Infinity;
  if (operator === '<') return verdict(isSure && a.max < b.min, a.min >= b.max);
  if (operator === '<=') return verdict(isSure && a.max <= b.min, a.min > b.max);
  const same = verdict(a.min === b.max && a.max === b.min, a.max < b.min || b.max < a.min);
  return operator[0] === '!' ? not(same) : same;
}

function operate(a: Range, operator: string, b: Range): Range {
  const whole = a.whole && b.whole;
  const corners = (f: (x: number, y: number) => number): number[] =>
    [a.min, a.max].flatMap((x) => [f(x, b.min), f(x, b.max)]);
  switch (operator) {
    case '+':
      return exact(spanning([a.min + b.min, a.max + b.max], whole));
    case '-':
      return exact(spanning([a.min - b.max, a.max - b.min], whole));
    case '*':
      return exact(
        spanning(
          corners((x, y) => x * y),
          whole,
        ),
      );
    case '/':
      return b.min > 0 || b.max < 0
        ? spanning(
            corners((x, y) => x / y),
            false,
          )
        : ANY;
    case '%': {
      const size = Math.min(sizeOf(exact(a)), sizeOf(exact(b)) - Number(whole));
      return spanning([a.min < 0 ? -size : 0, size], whole);
    }
    case '**': {
      const size = Math.max(sizeOf(a), 1) ** b.max;
      return whole && b.min >= 0 ? exact(spanning([a.min < 0 ? -size : 0, size], true)) : ANY;
    }
    case '&&':
    case '||':
      return join(a, b);
    default:
      return compare(a, operator, b);
  }
}

function call(name: string, args: readonly Range[]): Range {
  const [a] = args;
  const whole = args.every((arg) => arg.whole);
  switch (name) {
    case 'floor':
    case 'ceil':
    case 'round':
    case 'trunc':
    case 'sign':
      return exact(spanning([Math[name](a.min), Math[name](a.max)], true));
    case 'min':
    case 'max':
      return spanning(
        [Math[name](...args.map(({ min }) => min)), Math[name](...args.map(({ max }) => max))],
        whole,
      );
    case 'clamp':
      return call('min', [call('max', args.slice(0, 2)), args[2]]);
    case 'abs':
      return spanning([Math.max(a.min, -a.max, 0), sizeOf(a)], whole);
    case 'pow':
      return operate(a, '**', args[1]);
    default:
      return ANY;
  }
}

/**
 * Throws `Unfit` unless every site is sure to be done within the limits.
 * @param common gives an atom's value if all sites have it in common
 */
export function tryOut(
  body: readonly Statement[],
  sites: number,
  common: (atom: Atom) => (() => unknown) | undefined,
): void {
  /** By label: the turns that have left for its end. */
  const exits = new Map<number, State>();
  let work = 0;

  function rangeOf(atom: Atom, state: Range[]): Range {
    const get = common(atom);
    if (get) return exactly(Number(get()));
    return (atom.kind === 'variable' && state[atom.index]) || ANY;
  }

  function evaluate(node: Expression, state: Range[]): Range {
    const of = (atom: Atom): Range => rangeOf(atom, state);
    switch (node.op) {
      case 'copy':
        return of(node.a);
      case 'unary':
        if (node.operator === '!') return not(of(node.a));
        return node.operator === '+' ? of(node.a) : operate(exactly(0), '-', of(node.a));
      case 'binary':
        return operate(of(node.a), node.operator, of(node.b));
      case 'select':
        return join(of(node.a), of(node.b));
      case 'library':
        return call(node.name, node.args.map(of));
      default:
        return ANY;
    }
  }

  function repeat(statements: readonly Statement[], start: State): undefined {
    for (let turns = 0, state = start; state; state = run(statements, state)) {
      if (++turns <= MAX_TURNS && work <= MAX_STATEMENTS) continue;
      throw new Unfit(
        `it has a loop that is long, or not sure to end within ${MAX_TURNS} turns. Count in whole numbers between fixed bounds, or use WebGPU.`,
      );
    }
  }

  function step(node: Statement, state: Range[]): State {
    switch (node.do) {
      case 'set':
      case 'step': {
        const { target } = node;
        if (target.kind !== 'variable' || common(target)) return state;
        const range =
          node.do === 'set'
            ? evaluate(node.value, state)
            : operate(rangeOf(target, state), '+', exactly(node.by));
        state[target.index] = target.type === 'boolean' && !range.whole ? EITHER : range;
        return state;
      }
      case 'if': {
        const fails = not(rangeOf(node.test, state));
        if (fails !== EITHER) return run(fails.min === 1 ? node.no : node.yes, state);
        return merge(run(node.yes, [...state]), run(node.no, state));
      }
      case 'block':
      case 'loop': {
        exits.delete(node.label);
        const end = node.do === 'loop' ? repeat(node.body, state) : run(node.body, state);
        return merge(end, exits.get(node.label));
      }
      case 'break':
        return void exits.set(node.label, merge(exits.get(node.label), state));
      case 'needMain':
        return undefined;
      default:
        return state;
    }
  }

  function run(statements: readonly Statement[], start: State): State {
    work += statements.length;
    return statements.reduce<State>((state, node) => state && step(node, state), start);
  }

  run(body, [spanning([0, sites - 1], true)]);
}
