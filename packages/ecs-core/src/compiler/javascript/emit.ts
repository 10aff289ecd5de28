// Turns a program into JavaScript. The text holds only our own words and numbers: whatever a user wrote or named is
// in `texts`, or is bound at run time.
import type { Atom, Expression, Program, Statement, Surroundings } from '../program.js';

export interface Script {
  /** The body of a function of `texts` and `math` that returns a `Compiled`. */
  readonly code: string;
  readonly texts: readonly string[];
  /** The bindings that the code reads. */
  readonly uses: readonly number[];
  /** For each line of the code, its place in the rule's source. */
  readonly places: readonly number[];
}

/** What a script makes, for one simulation and one thread. */
export interface Compiled {
  /** Fills `values` from a program's bindings. */
  gather(values: unknown[], getters: Program['bindings'], from: Surroundings): void;
  bind(values: readonly unknown[], host: unknown): void;
  /** One turn, of a simultaneous rule only. Returns 1 if it was given up for the main thread. */
  turn(me: number): 0 | 1;
  /** The turns of a list from `from` up to `to`; without a list, of those numbers. On an error it tells the host whose turn it was. */
  pass(list: Int32Array | null, from: number, to: number): void;
}

export const SCRIPT_NAME = 'morula-compiled-rule';

/** The number of statements; infinite if one is a loop. */
function sizeOf(statements: readonly Statement[]): number {
  return statements.reduce((size, node) => {
    if (node.do === 'loop' || node.do === 'each') return Infinity;
    if (node.do === 'if') return size + 1 + sizeOf(node.yes) + sizeOf(node.no);
    return size + (node.do === 'block' ? sizeOf(node.body) : 1);
  }, 0);
}

/** How often a loop's body is written out. The engine checks every array anew in each round, but not in each copy. */
function copiesOf(size: number): number {
  return size <= 20 ? 4 : size <= 60 ? 2 : 1;
}

class Emitter {
  readonly lines: string[] = [];
  readonly places: number[] = [];
  readonly texts: string[] = [];
  readonly uses = new Set<number>();
  /** In an innermost loop, the bound numbers that it reads. They are unboxed once, before it. */
  private hoisted: Set<number> | undefined;

  /** @param anyThread whether it gives up turns that need the main thread, and logs its deposits */
  constructor(private readonly anyThread: boolean) {}

  line(text: string, at = 0): void {
    this.lines.push(text);
    this.places.push(at);
  }

  atom = (atom: Atom): string => {
    if (atom.kind === 'variable') return `v${atom.index}`;
    if (atom.kind === 'bound') {
      this.uses.add(atom.index);
      if (atom.type !== 'number') return `b${atom.index}`;
      this.hoisted?.add(atom.index);
      // The sign tells the engine that it needs no box where two branches meet.
      return this.hoisted ? `n${atom.index}` : `(+b${atom.index})`;
    }
    const { value } = atom;
    if (typeof value !== 'string') return Object.is(value, -0) ? '(-0)' : `(${String(value)})`;
    // With these in the code, the engine knows that a test of a number's type always holds.
    if (value === 'number' || value === 'boolean' || value === 'function') return `'${value}'`;
    if (!this.texts.includes(value)) this.texts.push(value);
    return `t${this.texts.indexOf(value)}`;
  };

  list(atoms: readonly Atom[]): string {
    return atoms.map(this.atom).join(', ');
  }

  expression(node: Expression): string {
    const { atom } = this;
    switch (node.op) {
      case 'copy':
        return atom(node.a);
      case 'unary':
        if (node.operator === 'iterator') return `${atom(node.a)}?.[Symbol.iterator]`;
        return /\+\+|--/.test(node.operator)
          ? `${atom(node.a)}${node.operator}`
          : `${node.operator} ${atom(node.a)}`;
      case 'binary':
        return `${atom(node.a)} ${node.operator} ${atom(node.b)}`;
      case 'select':
        return `${atom(node.test)} ? ${atom(node.a)} : ${atom(node.b)}`;
      case 'element':
        return `${atom(node.array)}[${atom(node.index)}]`;
      case 'library':
        return `${node.library}.${node.name}(${this.list(node.args)})`;
      case 'member':
        if (!/^[a-z]\w*$/i.test(node.name)) throw new Error(`A form on slots cannot call '${node.name}'.`);
        return `${atom(node.target)}.${node.name}${node.args ? `(${this.list(node.args)})` : ''}`;
      case 'get':
        return `${atom(node.object)}[${atom(node.key)}]`;
      case 'call':
        return node.self
          ? `Reflect.apply(${atom(node.callee)}, ${atom(node.self)}, [${this.list(node.args)}])`
          : `${atom(node.callee)}(${this.list(node.args)})`;
      case 'new':
        return `new ${atom(node.callee)}(${this.list(node.args)})`;
      case 'array':
        return node.frozen ? `Object.freeze([${this.list(node.items)}])` : `[${this.list(node.items)}]`;
      case 'object':
        return `{ ${node.entries.map(([key, value]) => `[${atom(key)}]: ${atom(value)}`).join(', ')} }`;
      case 'text':
        return `\`${node.parts.map((part) => `\${${atom(part)}}`).join('')}\``;
    }
  }

  block(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (statement.do === 'needMain' && this.anyThread) return this.line('return 1;');
      this.statement(statement);
    }
  }

  private loop(label: number, body: readonly Statement[], at: number): void {
    const size = sizeOf(body);
    const head = this.lines.length;
    this.line('', at);
    this.hoisted = size < Infinity ? new Set() : undefined;
    for (let copies = copiesOf(size); copies > 0; copies--) this.block(body);
    const numbers = Array.from(this.hoisted ?? [], (k) => `var n${k} = +b${k}; `);
    this.hoisted = undefined;
    this.lines[head] = `${numbers.join('')}L${label}: for (;;) {`;
    this.line('}', at);
  }

  private statement(node: Statement): void {
    const { atom } = this;
    const line = (text: string): void => this.line(text, node.at);
    switch (node.do) {
      case 'set':
        return line(`${atom(node.target)} = ${this.expression(node.value)};`);
      case 'step':
        return line(`${atom(node.target)} += ${node.by};`);
      case 'put':
        return line(`${atom(node.object)}[${atom(node.key)}] = ${atom(node.value)};`);
      case 'if': {
        const [only] = node.yes;
        // A count needs no branch, whose way a processor could not guess. Taking away 0 keeps the sign of -0.
        if (
          only?.do === 'step' &&
          node.yes.length === 1 &&
          node.no.length === 0 &&
          node.test.type === 'boolean'
        ) {
          return line(`${atom(only.target)} -= ${only.by > 0 ? '0 - ' : ''}+${atom(node.test)};`);
        }
        line(`if (${atom(node.test)}) {`);
        this.block(node.yes);
        if (node.no.length > 0) line('} else {');
        this.block(node.no);
        return line('}');
      }
      case 'loop':
        return this.loop(node.label, node.body, node.at);
      case 'block':
      case 'each':
        line(
          `L${node.label}: ${node.do === 'each' ? `for (${atom(node.item)} of ${atom(node.source)}) ` : ''}{`,
        );
        this.block(node.body);
        return line('}');
      case 'break':
        return line(`break L${node.label};`);
      case 'unpack':
        return line(`[${this.list(node.targets)}] = ${atom(node.source)};`);
      case 'throw':
        return line(`throw ${atom(node.value)};`);
      case 'unwind':
        return line(`${atom(node.stack)}.top = ${atom(node.top)};`);
      case 'deposit': {
        const rest = this.list([node.place, node.amount]);
        return line(
          this.anyThread
            ? `if (!host.log(${(node.sink as { index: number }).index}, ${rest})) return 1;`
            : `host.isolation.later(${atom(node.sink)}, ${rest});`,
        );
      }
      case 'needMain':
        return line('host.enter(v0);');
    }
  }
}

export function emit(program: Program, simultaneous: boolean, anyThread: boolean): Script {
  const { variables, bindings, body, unruly, draws } = program;
  const e = new Emitter(anyThread);
  e.line("'use strict';");
  const declare = `let ${[...variables.keys()].map((k) => `v${k + 1}`).join(', ')};`;
  const begin =
    'function pass(list, from, to) { var v0 = 0; try { for (var k = from; k < to; k++) { v0 = list === null ? k : list[k];';
  const end = '} } catch (error) { host.blame(v0); throw error; } }';
  // The turns of a sequential rule are never taken singly, and so need no call.
  e.line(`${simultaneous ? 'function turn(v0) {' : begin} ${declare}`);
  if (unruly && !simultaneous) e.line('if (!host.members.contains(v0)) continue;');
  if (simultaneous && !anyThread) e.line(unruly ? 'host.enter(v0);' : 'host.leave();');
  if (simultaneous && draws) e.line('host.seek(v0);');
  e.line('host.stack.top = 0;');
  e.block(body);
  e.line(simultaneous ? `return 0; } ${begin} turn(v0); ${end}` : `${end} var turn;`);
  const uses = [...e.uses];
  e.line(
    `var host${uses.map((k) => `, b${k}`).join('')}${e.texts.map((_, k) => `, t${k} = texts[${k}]`).join('')};`,
  );
  e.line(
    `function bind(values, given) { host = given; ${uses.map((k) => `b${k} = values[${k}];`).join(' ')} }`,
  );
  // Each getter has a call of its own, which the engine can inline.
  e.line(
    `function gather(values, getters, from) { ${bindings.map((_, k) => `values[${k}] = getters[${k}](from);`).join(' ')} }`,
  );
  e.line(`return { gather, bind, turn, pass };\n//# sourceURL=${SCRIPT_NAME}`);
  return { code: e.lines.join('\n'), texts: e.texts, uses, places: e.places };
}
