import type { Node } from 'acorn';
import type { Column } from '../../agents/column.js';
import type { Action, Atom, Expression, Getter, Program, Statement, Surroundings, Type } from '../program.js';
import { Refusal } from '../program.js';
import { excerptOf, type Source } from '../source/parse.js';
import {
  type Cell,
  type Frame,
  join,
  type Known,
  known,
  literal,
  type Operand,
  type Scalar,
} from './operands.js';

/** What one pass over a rule learns too late to use. Each only grows, so the passes come to an end. */
export class Lessons {
  readonly types = new Map<string, Type>();
  /** Names that must hold a real object, and calls that cannot be written out. */
  readonly marks = new Set<string>();
  /** Whether anything was learned in this pass. */
  grew = false;

  mark(key: string): void {
    this.grew ||= !this.marks.has(key);
    this.marks.add(key);
  }
}

/** In a path or a topic, it says that the model's own code may change the answer from one run to the next. */
export const VOLATILE = '~';
const UNRULY = 'unruly';
const MAX_STATEMENTS = 20_000;
const COMPARISON = /^([<>]=?|[=!]==?|in|instanceof)$/;

/** Collects the statements of one pass, and all that they assume of the simulation. */
export class Writer {
  readonly variables: Type[] = [];
  readonly bindings: Getter[] = [];
  readonly columns = new Map<number, NonNullable<ReturnType<Program['columns']['get']>>>();
  readonly questions: { ask: Getter; answer: unknown; volatile: boolean }[] = [];
  readonly preparations = new Map<string, Getter>();
  readonly written = new Map<string, Getter>();
  /** The variables that hold a formula's outputs, in their order. */
  readonly outputs = new Map<string, Cell>();
  mainThread: Program['mainThread'];
  draws = false;
  /** How many lists have been pushed, and how many chances there have been to remove an agent. */
  pushes = 0;
  hazards = 0;
  /** Whether code that the rule knows nothing of may have run by this point of the turn. */
  disturbed = false;
  /** The function that is being read, and the node in it. */
  frame!: Frame;
  node: Node;
  /** The place in the rule's own text. */
  at = 0;
  /** The agent or site whose turn it is. */
  readonly me: Scalar;
  private body: Statement[] = [];
  private readonly atoms = new Map<string, Atom>();
  private readonly answers = new Map<string, unknown>();
  private labels = 0;
  private count = 0;
  /** Whether some turns may not come to this point. */
  private conditional = false;
  /** Whether the rule is certain to throw from here. */
  doomed = false;

  /** @param surroundings is dropped after the analysis, since getters that outlive it can reach the writer */
  constructor(
    public surroundings: Surroundings | undefined,
    readonly lessons: Lessons,
    readonly simultaneous: boolean,
    /** The rule's own text. */
    readonly source: Source,
  ) {
    this.node = source.node;
    const among = known('query', ({ query }) => query!);
    const forSites = surroundings!.query === undefined;
    this.me = forSites
      ? { ...this.variable('number'), self: true }
      : { ...this.variable('agent'), self: true, present: true, among };
  }

  get unruly(): boolean {
    return this.lessons.marks.has(UNRULY);
  }

  /** Whether an agent can have been removed, or have lost a component, since the turn began. */
  get mayDie(): boolean {
    return this.disturbed && this.unruly && !this.simultaneous;
  }

  // The simulation

  /** The program will fit only surroundings that give the same answer. It must not belong to one simulation. */
  ask<T, A>(about: Known<T>, topic: string, question: (value: T, surroundings: Surroundings) => A): A {
    const key = `${about.path}?${topic}`;
    if (!this.answers.has(key)) {
      const { get } = about;
      const ask: Getter = (surroundings) => question(get(surroundings), surroundings);
      const answer = ask(this.surroundings!);
      this.questions.push({
        ask,
        answer,
        volatile: about.path.includes(VOLATILE) || topic.includes(VOLATILE),
      });
      this.answers.set(key, answer);
    }
    return this.answers.get(key) as A;
  }

  /** @internal */
  bind({ path, get }: Known, type: Type = 'value'): Atom {
    if (!this.atoms.has(path))
      this.atoms.set(path, { kind: 'bound', type, index: this.bindings.push(get) - 1 });
    return { ...this.atoms.get(path)!, type };
  }

  /** Notes that a binding comes from a column. */
  from<A extends Operand>(column: Known<Column>, as: 'cells' | 'shadow' | 'value', bound: A): A {
    if (bound.kind === 'bound') this.columns.set(bound.index, { column: column.get, as });
    return bound;
  }

  // Statements

  refuse(what: string, remedy: string): never {
    throw new Refusal(`it uses ${what}, in \`${excerptOf(this.frame.source, this.node)}\`. ${remedy}`);
  }

  emit(action: Action): void {
    if (++this.count > MAX_STATEMENTS) throw new Refusal('it is too long. Split it into several rules.');
    if (action.do === 'break' && action.label === 0) this.conditional = true;
    this.body.push({ ...action, at: this.at });
  }

  /** The statements that a function emits, which are then the caller's to place. */
  capture(write: () => void, conditional = true): Statement[] {
    const outer = this.body;
    const was = this.conditional;
    const own = (this.body = []);
    this.conditional ||= conditional;
    try {
      write();
    } finally {
      this.body = outer;
      this.conditional = was || leavesTurn(own);
    }
    return own;
  }

  append(statements: readonly Statement[]): void {
    for (const statement of statements) this.body.push(statement);
  }

  label(): number {
    return this.labels++;
  }

  when(test: Atom, yes: () => void, no: () => void = () => {}): void {
    if (test.kind === 'literal') return test.value ? yes() : no();
    const before = this.disturbed;
    const first = this.capture(yes);
    const afterFirst = this.disturbed;
    this.disturbed = before;
    this.emit({ do: 'if', test, yes: first, no: this.capture(no) });
    this.disturbed ||= afterFirst;
  }

  /** What follows may make handles. `rare` marks the way to an error, which needs no word in a report. */
  needMain(rare = false): void {
    if (!this.simultaneous) return;
    this.emit({ do: 'needMain', rare: rare || this.doomed });
    if (rare || this.doomed) return;
    // Through its handle an agent can write to any of its columns.
    this.lessons.mark('writes anything');
    if (this.mainThread && (this.mainThread.always || this.conditional)) return;
    this.mainThread = { text: excerptOf(this.frame.source, this.node), always: !this.conditional };
  }

  onWayToError<T>(write: () => T): T {
    const { doomed } = this;
    this.doomed = true;
    try {
      return write();
    } finally {
      this.doomed = doomed;
    }
  }

  /** What follows may run any code. */
  loseControl(): void {
    this.needMain();
    this.lessons.mark(UNRULY);
    // Even on the way to an error, whose message may show what was written.
    this.lessons.mark('writes anything');
    this.hazards++;
    this.disturbed = true;
  }

  // Values

  variable(type: Type): Atom {
    return { kind: 'variable', type, index: this.variables.push(type) - 1 };
  }

  set(target: Atom, a: Atom): void {
    this.emit({ do: 'set', target, value: { op: 'copy', a } });
  }

  compute(type: Type, value: Expression): Atom {
    const target = this.variable(type);
    this.emit({ do: 'set', target, value });
    return target;
  }

  /** An operator on values that run no code, with JavaScript's meaning. On agents it works on their slots. */
  binary(a: Atom | number, operator: string, b: Atom | number): Atom {
    const [x, y] = [a, b].map((side) => (typeof side === 'number' ? literal(side) : side));
    const both = (test: (type: Type) => boolean): boolean => test(x.type) && test(y.type);
    let type: Type = both((each) => each === 'value') ? 'value' : 'number';
    if (COMPARISON.test(operator)) type = 'boolean';
    else if (operator === '&&' || operator === '||') type = join(x.type, y.type);
    else if (operator === '+' && !both((each) => /number|boolean|nothing|agent/.test(each))) {
      type = both((each) => each !== 'string') ? join(x.type, y.type) : 'string';
    }
    return this.compute(type, { op: 'binary', operator, a: x, b: y });
  }

  not(a: Atom): Atom {
    return a.kind === 'literal'
      ? literal(!a.value)
      : this.compute('boolean', { op: 'unary', operator: '!', a });
  }

  element(array: Atom, index: Atom, type: Type = 'number'): Atom {
    return this.compute(type, { op: 'element', array, index });
  }

  member(type: Type, target: Atom, name: string, args?: readonly Atom[]): Atom {
    return this.compute(type, { op: 'member', target, name, args });
  }

  /** A method of the rule's `Runtime`, which only the main thread has. */
  runtime(type: Type, name: string, ...args: Atom[]): Atom {
    return this.member(type, this.bind(known('runtime', ({ runtime }) => runtime)), name, args);
  }

  /** @param key the same in every pass */
  cell(key: string): Cell {
    return { kind: 'cell', key, index: this.variables.push(this.lessons.types.get(key) ?? 'nothing') - 1 };
  }

  /** Makes a cell's type hold this one too, and returns the variable. */
  widen({ key, index }: Cell, type: Type): Atom {
    const old = this.lessons.types.get(key);
    const next = old === undefined ? type : join(old, type);
    this.lessons.grew ||= old !== undefined && next !== old;
    this.lessons.types.set(key, (this.variables[index] = next));
    return { kind: 'variable', type: next, index };
  }

  /** A copy, since the cell may change before the value is used. */
  read({ index }: Cell): Atom {
    const type = this.variables[index];
    return this.compute(type, { op: 'copy', a: { kind: 'variable', type, index } });
  }
}

/** Label 0 is the whole turn's. */
function leavesTurn(statements: readonly Statement[]): boolean {
  return statements.some((statement) => {
    if (statement.do === 'if') return leavesTurn(statement.yes) || leavesTurn(statement.no);
    return 'body' in statement
      ? leavesTurn(statement.body)
      : statement.do === 'break' && statement.label === 0;
  });
}
