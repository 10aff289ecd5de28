import type { Analyzed, Atom, Expression, MediumDescription } from '@morula/ecs-core/internal';
import { describe } from '../../parts.js';
import { Unfit } from '../../plan.js';
import type { Mirror } from '../../state/mirror.js';
import type { Residence } from '../../state/residence.js';
import { arityOf } from '../library.js';
import { LARGEST_WHOLE, literal } from '../numbers.js';
import { along, liesOn, liesOnAny, sizeOf } from '../sites.js';
import type { CommonValues, Get } from './common-values.js';
import { Differences } from './differences.js';
import type { KernelWriter } from './kernel-writer.js';

const AXES: readonly unknown[] = ['x', 'y', 'z'];
const FACES: readonly unknown[] = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax'];
const TESTS: Readonly<Record<string, string>> = {
  isFinite: 'is_finite',
  isInteger: 'is_whole',
  isNaN: 'is_nan',
};
const CALLED: Readonly<Record<string, string>> = {
  '/': 'real_quotient',
  '%': 'real_remainder',
  '**': 'real_pow',
};

export function refuse(what: string, remedy = 'Use WebGPU.'): never {
  throw new Unfit(`it uses ${what}, which WebGL2 cannot do. ${remedy}`);
}

export function refuseData(): never {
  return refuse(
    'a list, a text or a missing value that differs from site to site',
    'Give each variable a number or a boolean from the start, or use WebGPU.',
  );
}

const flag = (test: string): string => `(${test} ? 1 : 0)`;

/** A rule's expressions as source text of gpu.js. */
export class Expressions {
  /** What the text rests on, with the answers that it had. */
  readonly assumptions: { readonly get: Get; readonly answer: unknown }[] = [];
  /** The common values that the kernel takes as numbers. */
  readonly inputs = new Set<Get>();
  /** Variables that choose between a site's own new value and the field, and variables that hold an axis. */
  private readonly choices = new Map<number, Extract<Expression, { op: 'select' }>>();
  private readonly axes = new Map<number, number>();

  constructor(
    private readonly w: KernelWriter,
    private readonly analyzed: Analyzed,
    private readonly common: CommonValues,
    private readonly residence: Residence,
  ) {}

  /** A name or a literal. */
  number = (atom: Atom): string => {
    if (atom.kind === 'literal' && Number.isFinite(atom.value)) return literal(atom.value as number);
    const get = this.common.of(atom);
    if (!/^(number|boolean)$/.test(this.typeOf(atom))) refuseData();
    if (!get)
      return atom.kind === 'variable'
        ? this.w.variable(`v${atom.index}`, atom.index === 0 ? 'site' : '0')
        : refuseData();
    if (atom.kind === 'literal' && atom.type === 'boolean') return literal(Number(atom.value));
    this.inputs.add(get);
    return this.w.number(`${atom.kind} ${'index' in atom ? atom.index : atom.value}`, () => Number(get()));
  };

  test(atom: Atom): string {
    return atom.type === 'boolean' ? `(${this.number(atom)} !== 0)` : `is_true(${this.number(atom)})`;
  }

  /** Writes a statement, or remembers what needs none. */
  assign(target: Atom, node: Expression): void {
    if (target.kind !== 'variable' || this.common.of(target)) return;
    if (node.op === 'select' && target.type === 'value') return void this.choices.set(target.index, node);
    if (node.op === 'copy' && this.analyzed.program.variables[target.index] === 'nothing') return;
    const value = this.expression(node);
    if (node.op === 'member' && node.name === 'axisOf') this.axes.set(target.index, Number(value));
    this.w.line(`${this.number(target)} = ${value};`);
  }

  /** The field whose values an atom stands for, and whether they are the site's own new ones. */
  fieldOf(atom: Atom): { mirror: Mirror; isOwn: boolean } {
    const { program, surroundings } = this.analyzed;
    const bound = (atom.kind === 'bound' && program.columns.get(atom.index)) || refuseData();
    const column = this.assume(() => bound.column(surroundings));
    if (column.layout.type !== 'f64')
      refuse(`the layer '${column.name}', which is of type ${column.layout.type}`);
    return { mirror: this.residence.column(column), isOwn: bound.as === 'shadow' };
  }

  /** The variable that holds the site's own value of a field. */
  own(mirror: Mirror): string {
    const field = this.w.field(mirror);
    return this.w.variable(`own${field}`, `${field}[site]`);
  }

  private assume<T>(get: () => T): T {
    const answer = get();
    this.assumptions.push({ get, answer });
    return answer;
  }

  private fixed(atom: Atom): unknown {
    if (atom.kind === 'variable' && this.axes.has(atom.index)) return this.axes.get(atom.index);
    return this.assume(this.common.of(atom) ?? refuseData());
  }

  private typeOf(atom: Atom): string {
    const get = this.common.of(atom);
    if (get) return this.assume(() => typeof get());
    return atom.kind === 'variable' ? this.analyzed.program.variables[atom.index] : atom.type;
  }

  private expression(node: Expression): string {
    const { number } = this;
    switch (node.op) {
      case 'copy':
        return number(node.a);
      case 'unary':
        if (node.operator === '!') return flag(`!${this.test(node.a)}`);
        if (node.operator === '+') return number(node.a);
        if (node.operator === '~') return refuse('operations on bits');
        return node.operator === '-' ? `-${number(node.a)}` : refuse(`the operator ${node.operator} here`);
      case 'binary':
        return this.binary(node.a, node.operator, node.b);
      case 'select':
        return `${this.test(node.test)} ? ${number(node.a)} : ${number(node.b)}`;
      case 'element':
        return this.element(node.array, node.index);
      case 'library':
        return this.call(node.library, node.name, node.args);
      case 'member':
        return this.method(node.target, node.name, node.args ?? []);
      default:
        return refuseData();
    }
  }

  private binary(left: Atom, operator: string, right: Atom): string {
    const [a, b] = [left, right].map(this.number);
    if (operator === '%') {
      const message = `A remainder was taken of a number beyond ${LARGEST_WHOLE}, which single precision has rounded. Keep it smaller, or use the CPU.`;
      this.w.failUnless(`real_abs(${a}) < ${LARGEST_WHOLE} || !is_finite(${a})`, message);
    }
    if (CALLED[operator]) return `${CALLED[operator]}(${a}, ${b})`;
    if (/^[-+*]$/.test(operator)) return `${a} ${operator} ${b}`;
    if (operator === '&&') return `${this.test(left)} ? ${b} : ${a}`;
    if (operator === '||') return `${this.test(left)} ? ${a} : ${b}`;
    if (/^[<>]=?$/.test(operator)) return flag(`${a} ${operator} ${b}`);
    if (!/^[=!]==?$/.test(operator))
      return refuse('operations on bits', 'Use Math.floor and %, or use WebGPU.');
    if (operator.length === 3 && this.typeOf(left) !== this.typeOf(right))
      refuse('a comparison of a number with a boolean');
    return flag(`${a} ${operator[0]}== ${b}`);
  }

  private element(array: Atom, index: Atom): string {
    const choice = array.kind === 'variable' && this.choices.get(array.index);
    if (choice)
      return `${this.test(choice.test)} ? ${this.element(choice.a, index)} : ${this.element(choice.b, index)}`;
    const { mirror, isOwn } = this.fieldOf(array);
    return isOwn ? this.own(mirror) : `${this.w.field(mirror)}[${this.number(index)}]`;
  }

  private call(library: string, name: string, atoms: readonly Atom[]): string {
    const args = atoms.map(this.number);
    if (library === 'Number' && TESTS[name] && atoms.length === 1 && this.typeOf(atoms[0]) === 'number')
      return flag(`${TESTS[name]}(${args[0]})`);
    const own = `real_${name}`;
    if (/^(min|max|hypot)$/.test(name) && args.length > 1)
      return args.reduce((a, b) => this.w.keep(`${own}(${a}, ${b})`));
    return arityOf(own) === args.length
      ? `${own}(${args.join(', ')})`
      : refuse(`${library}.${name} in this way`);
  }

  private method(target: Atom, name: string, args: readonly Atom[]): string {
    const part = describe(this.fixed(target));
    // A border that is not sound throws when its value is asked for.
    if (part?.kind === 'outlook' && name === 'isSound') return '1';
    if (part?.kind === 'medium') return this.ofMedium(part, name, args);
    if (part?.kind !== 'field') return refuse("a part of the model other than a medium's fields");
    const { shape } = part.medium;
    const differences = new Differences(this.w, part, this.w.field(this.residence.column(part.column)));
    const site = (): string => this.w.keep(this.number(args[0]));
    const way = (): number => this.fixed(args[1]) as number;
    switch (name) {
      case 'axisOf':
        return literal(this.among(AXES.slice(0, shape.length), args[0], 'an axis'));
      case 'first':
      case 'halfway':
        return differences[name](site(), way());
      case 'second':
        return differences.second(site(), [way()]);
      case 'laplacian':
        return differences.second(site(), [...shape.keys()]);
      case 'advection':
        return differences.advection(site(), way(), this.number(args[2]), this.number(args[3]));
      default:
        return refuse('interpolation, or an addition to a field');
    }
  }

  private ofMedium(medium: MediumDescription, name: string, args: readonly Atom[]): string {
    const { shape, offsets, voxelSize } = medium;
    switch (name) {
      case 'checkSite': {
        const [site, end] = [this.number(args[0]), sizeOf(medium)];
        const message = `The sites of this medium are the whole numbers below ${end}, and the rule named another.`;
        this.w.failUnless(`is_whole(${site}) && ${site} >= 0 && ${site} < ${end}`, message);
        return site;
      }
      case 'liesInside':
        return flag(`!${liesOnAny(medium, this.number(args[0]))}`);
      case 'liesOn':
        return flag(
          liesOn(
            medium,
            this.among(FACES.slice(0, 2 * shape.length), args[1], 'a face'),
            this.number(args[0]),
          ),
        );
      case 'centerAlong': {
        const axis = this.fixed(args[0]) as number;
        if (axis >= shape.length) return '0';
        return `(${along(medium, axis, this.number(args[1]))} + ${literal(0.5 - offsets[axis])}) * ${literal(voxelSize)}`;
      }
      default:
        return refuse('a point in place of a site');
    }
  }

  /** For a wrong name, the CPU has the error. */
  private among(names: readonly unknown[], atom: Atom, what: string): number {
    const index = names.indexOf(this.fixed(atom));
    if (index < 0) throw new Unfit(`it names ${what} that the medium lacks. Use one of ${names.join(', ')}.`);
    return index;
  }
}
