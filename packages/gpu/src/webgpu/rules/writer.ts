import type { Post, Analyzed, Block, Column, Query, Statement } from '@morula/ecs-core/internal';
import { Unfit } from '../../plan.js';
import type { Region } from '../../state/region.js';
import { formatOf } from '../../state/residence.js';
import { Deposits } from '../kernels/deposits.js';
import { Lives } from '../kernels/lives.js';
import { int, MAX_PLACE, type Scalar } from '../shader/scalars.js';
import type { DeviceArray, Shader } from '../shader/shader.js';
import type { Launch } from '../workspace.js';
import type { Lessons } from './lessons.js';
import { type Uniform, Uniforms } from './uniforms.js';

/** A rule draws and changes things. A formula gives results, and may not change the variables of its equations. */
export type Role =
  | { readonly post: Post }
  | { readonly results: ReadonlyMap<Block, Region>; readonly variables: readonly Column[] };

const EXCERPT = /^[^\n;]{0,60}/;

/** Collects the WGSL of one turn, and the work that must go with it. */
export class Writer {
  readonly uniforms = new Uniforms();
  readonly deposits: Deposits;
  readonly lives: Lives;
  /** To launch before the turns, and after them. */
  readonly before: Launch[] = [];
  readonly after: Launch[] = [];
  readonly lines: string[] = [];
  /** The slot or site whose turn it is. */
  readonly me = int('me', 0, MAX_PLACE);
  /** The one that is being written, and the number of loops around it. */
  statement!: Statement;
  loops = 0;
  private names = 0;
  private readonly copies = new Map<Column, Region>();

  /** @param query is undefined for the turns of sites, and that of the model */
  constructor(
    readonly s: Shader,
    readonly analyzed: Analyzed,
    readonly lessons: Lessons,
    readonly role: Role,
    readonly query: Query | undefined,
    turns: () => number,
  ) {
    this.deposits = new Deposits(s.work, turns);
    this.lives = new Lives(s.work, query, turns);
  }

  /** The rule's text at the present statement. */
  get excerpt(): string {
    return EXCERPT.exec(this.analyzed.source.text.slice(this.statement.at))![0].trim();
  }

  refuse(what: string, remedy: string): never {
    throw new Unfit(`it uses ${what}, at \`${this.excerpt}\`. ${remedy}`);
  }

  /** For what only a rule can do. */
  postFor(what: string): Post {
    return 'post' in this.role ? this.role.post : this.refuse(`${what} in equations`, 'Do that in a rule.');
  }

  line(text: string): void {
    this.lines.push(text);
  }

  name(): string {
    return `t${this.names++}`;
  }

  /** Evaluates code now, and once. That also keeps WGSL from refusing a constant that overflows or divides by 0. */
  keep(code: string): string {
    if (/^(t\d+|me)$/.test(code)) return code;
    const name = this.name();
    this.line(`let ${name} = ${code};`);
    return name;
  }

  fix(value: Scalar): Scalar {
    return { ...value, code: this.keep(value.code), missing: value.missing && this.keep(value.missing) };
  }

  faultOf(message: string): string {
    return this.s.fault(`${message} That is at \`${this.excerpt}\`; a run on the CPU shows the values.`);
  }

  require(test: string, message: string): void {
    if (test !== 'true') this.line(`if (!(${test})) { fail(${this.faultOf(message)}); return; }`);
  }

  /** A function of uniforms. */
  derive<T>(args: readonly Uniform[], compute: (...values: never[]) => T): Uniform<T> {
    return this.uniforms.add(this.statement, args, compute);
  }

  /** A column as it was when the rule began. */
  asFound(column: Column): DeviceArray {
    this.lessons.add(this.lessons.readAsFound, column);
    return this.s.column(column);
  }

  /** A column with the turn's own writes, which go straight into it unless a turn reads it as it was. */
  shadowOf(column: Column): DeviceArray {
    const { lessons, s, copies } = this;
    const { work } = s;
    if (!lessons.written.has(column) || !lessons.readAsFound.has(column)) return s.column(column);
    if (!copies.has(column)) {
      const mirror = work.residence.column(column);
      const copy = work.region(`the next values of '${column.name}'`, mirror.words);
      copies.set(column, copy);
      this.before.push(
        work.kernel(copy.words, (c) => c.array(copy).set('k', c.array(mirror, 'int').at('k'))),
      );
      this.after.push(work.replacing(mirror, copy));
    }
    return s.array(copies.get(column)!, formatOf(column));
  }

  write(column: Column, index: string, value: string): void {
    const { lessons, role } = this;
    if ('variables' in role && role.variables.includes(column))
      this.refuse(`an assignment to the variable '${column.name}'`, 'Give its rate instead.');
    lessons.add(lessons.written, column);
    this.line(this.shadowOf(column).set(index, value));
  }
}
