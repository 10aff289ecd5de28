import { Unfit } from '../../plan.js';
import type { Mirror } from '../../state/mirror.js';
import { MAX_FIELDS, MAX_NUMBERS } from '../kernels.js';
import { OWN_SITE } from '../sites.js';

const FAULT = /FAULT\((\d+)\)/g;

/** Collects a kernel function's statements and arguments. All its variables are numbers, with 0 and 1 for booleans. */
export class KernelWriter {
  readonly fields: Mirror[] = [];
  readonly numbers: (() => number)[] = [];
  readonly messages: string[] = [];
  private readonly names = new Map<unknown, string>();
  private readonly variables = new Map<string, string>();
  private readonly lines: string[] = [];

  line(text: string): void {
    this.lines.push(text);
  }

  /** Declares it at the top, once. */
  variable(name: string, start = '0'): string {
    if (!this.variables.has(name)) this.variables.set(name, start);
    return name;
  }

  /** A new variable with this value. */
  keep(value: string): string {
    const name = this.variable(`t${this.variables.size}`);
    this.line(`${name} = ${value};`);
    return name;
  }

  field(mirror: Mirror): string {
    if (!this.fields.includes(mirror) && this.fields.push(mirror) > MAX_FIELDS)
      throw new Unfit(`it uses more than ${MAX_FIELDS} fields. Split it into several rules, or use WebGPU.`);
    return `f${this.fields.indexOf(mirror)}`;
  }

  /** An argument, one for each key. */
  number(key: string, get: () => number): string {
    if (!this.names.has(key)) this.names.set(key, `a${this.numbers.push(get) - 1}`);
    if (this.numbers.length > MAX_NUMBERS)
      throw new Unfit(
        `it uses more than ${MAX_NUMBERS} numbers from its inputs. Split it into several rules.`,
      );
    return this.names.get(key)!;
  }

  /** Ends the turn. */
  fail(message: string): void {
    if (!this.messages.includes(message)) this.messages.push(message);
    this.line(`return FAULT(${this.messages.indexOf(message)});`);
  }

  failUnless(test: string, message: string): void {
    this.line(`if (!(${test})) {`);
    this.fail(message);
    this.line('}');
  }

  /** The function that gives a variable's last value. */
  sourceFor(result: string): string {
    return `function (${this.parameters().join(', ')}) { ${this.body().replaceAll(FAULT, '0')} return ${result}; }`;
  }

  /** The function of a `Check`. */
  sourceForFaults(): string {
    return `function (${['faults', 'first', ...this.parameters()].join(', ')}) {
      const earlier = faults[this.thread.x];
      if (earlier !== 0) return earlier;
      ${this.body().replaceAll(FAULT, 'first + $1')}
      return 0;
    }`;
  }

  private parameters(): string[] {
    return [...this.fields.map((_, k) => `f${k}`), ...this.numbers.map((_, k) => `a${k}`)];
  }

  private body(): string {
    const declarations = Array.from(this.variables, ([name, start]) => `let ${name} = ${start};`);
    return [OWN_SITE, ...declarations, ...this.lines].join('\n');
  }
}
