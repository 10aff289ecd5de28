import type { Atom, DepositSink, Statement } from '@morula/ecs-core/internal';
import { describe } from '../../parts.js';
import { within } from '../../programs.js';
import { asInt, int, type Scalar } from '../shader/scalars.js';
import { arithmetic, sizeOf } from './arithmetic.js';
import { stateValue, storedNumber } from './columns.js';
import { getPart } from './data.js';
import { evaluate, type Scope } from './expressions.js';
import { causeOf } from './faults.js';
import { Lists } from './lists.js';
import { numberOf, realOf, settled, truthOf } from './primitives.js';
import { constant } from './uniforms.js';
import type { Value } from './values.js';
import { load, store } from './variables.js';
import type { Writer } from './writer.js';

/** The most rounds of all loops in one turn. A GPU cannot be interrupted, and rounding can keep a loop from ending. */
const MAX_ROUNDS = 2 ** 24;
/** Counters stay within this of 0, so that sums of them need no wide numbers. */
const COUNTER = 2 ** 29;

type Of<K> = Extract<Statement, { do: K }>;
type Variable = Extract<Atom, { kind: 'variable' }>;

/** One entry for each assignment. */
function assignedIn(statements: readonly Statement[]): number[] {
  return [...within(statements)].flatMap((statement) =>
    'target' in statement ? [(statement.target as Variable).index] : [],
  );
}

/** Writes a program's statements. It follows each variable's value for as long as control cannot have gone two ways. */
export class Statements implements Scope {
  readonly lists: Lists;
  private values = new Map<number, Value>();
  private readonly inputs = new Map<number, Value>();
  /** The variables with several assignments. */
  private readonly stored: Set<number>;
  /** The loops of WGSL that are open. It has no labels, so a `break` that leaves several names its goal in `jump`. */
  private readonly open: { readonly label: number; isLeft: boolean }[] = [];

  constructor(readonly w: Writer) {
    const assigned = assignedIn(w.analyzed.program.body).sort((a, b) => a - b);
    this.stored = new Set(assigned.filter((index, k) => index === assigned[k + 1]));
    this.lists = new Lists(w);
    this.values.set(0, w.me);
  }

  readonly valueOf = (atom: Atom): Value => {
    if (atom.kind === 'literal') return constant(atom.value);
    return atom.kind === 'bound'
      ? this.input(atom.index)
      : (this.values.get(atom.index) ?? load(this.w, `v${atom.index}`));
  };

  /** Returns whether control can come to their end. */
  run(statements: readonly Statement[]): boolean {
    const { w } = this;
    for (const [k, statement] of statements.entries()) {
      w.statement = statement;
      if (statement.do === 'needMain' && statement.rare) {
        w.line(`fail(${w.faultOf(causeOf(w, statements.slice(k)))}); return;`);
        return false;
      }
      if (this.statement(statement) === false) return false;
    }
    return true;
  }

  private input(index: number): Value {
    const { w, inputs } = this;
    const { program, surroundings } = w.analyzed;
    const bound = program.columns.get(index);
    const column = bound?.column(surroundings);
    if (column)
      return bound!.as === 'value'
        ? stateValue(w, column)
        : { kind: 'cells', column, own: bound!.as === 'shadow' };
    if (!inputs.has(index))
      inputs.set(
        index,
        w.uniforms.add(index, [], () => program.bindings[index](surroundings)),
      );
    return inputs.get(index)!;
  }

  private assign(target: Atom, given: Value): void {
    const { index } = target as Variable;
    const value = given.kind === 'scalar' ? this.w.fix(given) : given;
    if (this.stored.has(index)) store(this.w, `v${index}`, value);
    this.values.set(index, value);
  }

  private forget(statements: readonly Statement[]): void {
    for (const index of assignedIn(statements)) this.values.delete(index);
  }

  private statement(node: Statement): boolean | void {
    const { w, valueOf } = this;
    switch (node.do) {
      case 'set':
        return this.set(node);
      case 'step':
        return this.step(node);
      case 'put':
        return this.put(valueOf(node.object), numberOf(w, valueOf(node.key)), valueOf(node.value));
      case 'if':
        return this.branch(node);
      case 'block':
        if (![...within(node.body)].some((each) => each.do === 'break' && each.label === node.label))
          return this.run(node.body);
        return this.enclose(node, () => this.run(node.body) && w.line('break;'));
      case 'loop':
        return this.repeat(node);
      case 'each':
        return this.each(node);
      case 'break':
        return this.leave(node.label);
      case 'unpack':
        return node.targets.forEach((target, k) =>
          this.assign(target, getPart(w, valueOf(node.source), constant(k), '')),
        );
      case 'deposit':
        return this.deposit(
          settled(w, valueOf(node.sink), 'a field') as DepositSink,
          valueOf(node.place),
          valueOf(node.amount),
        );
      default:
    }
  }

  private set({ target, value }: Of<'set'>): void {
    const { w } = this;
    if (value.op !== 'unary' || !/\+\+|--/.test(value.operator))
      return this.assign(target, evaluate(this, value, `c${(target as Variable).index}`));
    const old = numberOf(w, this.valueOf(value.a));
    this.assign(target, old);
    this.assign(value.a, arithmetic(w, old, value.operator[0], constant(1)));
  }

  private step({ target, by }: Of<'step'>): void {
    const { w } = this;
    const old = numberOf(w, this.valueOf(target));
    if (w.loops === 0 || old.type !== 'int' || sizeOf(old) > COUNTER)
      return this.assign(target, arithmetic(w, old, '+', constant(by)));
    const next: Scalar = {
      ...int(`${old.code} + ${w.s.int(by)}`, by > 0 ? old.min : -COUNTER, by > 0 ? COUNTER : old.max),
      list: old.list,
    };
    w.require(`abs(${next.code}) <= ${COUNTER}`, `A counter is beyond ${COUNTER}. Count from 0.`);
    this.assign(target, next);
  }

  private put(object: Value, key: Scalar, value: Value): void {
    const { w } = this;
    if (object.kind === 'items') return this.lists.put(key, numberOf(w, value));
    if (object.kind === 'cells')
      return w.write(object.column, asInt(key), storedNumber(w, object.column, value));
    const results = 'results' in w.role ? [...w.role.results] : [];
    const [, region] =
      results.find(([block]) => object.kind === 'uniform' && block.view === object.value) ??
      w.refuse('an array that map() or filter() makes', 'Write a loop.');
    w.line(w.s.array(region, 'real').set(asInt(key), realOf(w, value)));
  }

  private deposit(sink: DepositSink, place: Value, amount: Value): void {
    const { w } = this;
    const { s } = w;
    const part = describe(sink);
    w.postFor('a deposit or a death');
    if (sink === s.work.engine.store.reaper) return w.line(w.lives.event(s, { of: 'death' }));
    const number = numberOf(w, amount);
    if (part?.kind === 'total') return w.line(w.deposits.toTotal(s, sink, number));
    if (part?.kind !== 'field' && part?.kind !== 'layer')
      return w.refuse('a change that only the CPU can make', 'Add to a field, a layer or a total.');
    if (w.loops > 0)
      w.refuse(
        'an addition to a field or a layer inside a loop',
        'Let each site gather its share in a rule of its own.',
      );
    w.line(
      w.deposits.toSite(
        s,
        part.column,
        part.kind === 'field' ? part.least : -Infinity,
        asInt(numberOf(w, place)),
        number,
      ),
    );
  }

  private branch(node: Of<'if'>): boolean {
    const { w } = this;
    const { varying } = w.lessons;
    const test = this.valueOf(node.test);
    // Until a test of the inputs has gone both ways, the other way need not be fit for a GPU.
    if (test.kind === 'uniform' && (test.isConstant || !varying.has(node)))
      return this.run(w.uniforms.assume(test, Boolean, () => varying.add(node)) ? node.yes : node.no);
    const { values } = this;
    const truth = w.keep(truthOf(w, test));
    // See `withoutShortCuts` for why there is no `else`.
    const ends = [node.yes, node.no].map((statements, k) => {
      if (statements.length === 0) return true;
      w.line(`if (${k === 0 ? '' : '!'}${truth}) {`);
      this.values = new Map(values);
      const goesOn = this.run(statements);
      w.line('}');
      return goesOn;
    });
    this.values = values;
    this.forget([node]);
    return ends.includes(true);
  }

  private enclose(node: Of<'block' | 'loop'> | Of<'each'>, write: () => unknown): void {
    const { w, open } = this;
    const own = { label: node.label, isLeft: false };
    open.push(own);
    w.line('loop {');
    write();
    w.line('}');
    open.pop();
    if (own.isLeft)
      w.line(`if (jump >= 0) { jump = select(jump, -1, jump == ${open.at(-1)!.label}); break; }`);
    this.forget([node]);
  }

  private repeat(node: Of<'block' | 'loop'> | Of<'each'>, begin?: () => void): void {
    const { w } = this;
    this.forget([node]);
    w.loops++;
    this.enclose(node, () => {
      w.line('rounds++;');
      w.require(
        `rounds <= ${MAX_ROUNDS} && !failed`,
        `The loops of one turn have taken ${MAX_ROUNDS} rounds, which is the limit on a GPU.`,
      );
      begin?.();
      this.run(node.body);
    });
    w.loops--;
  }

  private each(node: Of<'each'>): void {
    const { w } = this;
    const source = this.valueOf(node.source);
    const length = getPart(w, source, constant('length'), '');
    const end = asInt(numberOf(w, length));
    const last = length.kind === 'uniform' ? (settled(w, length, 'a length') as number) - 1 : COUNTER;
    if (last < 0) return;
    const counter = `${w.name()}_place`;
    w.line(`var ${counter} = 0;`);
    this.repeat(node, () => {
      w.line(`if (${counter} >= ${end}) { break; }`);
      const place = w.fix(int(counter, 0, last));
      w.line(`${counter}++;`);
      this.assign(node.item, getPart(w, source, place, `c${(node.item as Variable).index}`));
    });
  }

  private leave(label: number): false {
    const inner = this.open.slice(this.open.findLastIndex((each) => each.label === label) + 1);
    for (const each of inner) each.isLeft = true;
    this.w.line(inner.length > 0 ? `jump = ${label}; break;` : 'break;');
    return false;
  }
}
