import { math } from '@morula/ecs-core';
import type { Analyzed, Atom, Expression, Statement } from '@morula/ecs-core/internal';
import { BINARY, UNARY } from '../../operators.js';

export type Get = () => unknown;

const LIBRARIES = { Math, Number, math };

/** Without what lies on the way to an error. */
function* flatten(statements: readonly Statement[]): Generator<Statement> {
  for (const statement of statements) {
    if (statement.do === 'needMain') return;
    yield statement;
    if (statement.do === 'if') for (const branch of [statement.yes, statement.no]) yield* flatten(branch);
    else if ('body' in statement) yield* flatten(statement.body);
  }
}

/**
 * The values of a rule that all sites have in common, such as `sin(time)` or `step % 2`. The host computes them, as the
 * CPU would.
 */
export class CommonValues {
  private readonly variables = new Map<number, Get>();
  private known = new Map<number, unknown>();

  constructor(private readonly analyzed: Analyzed) {
    const changes = [...flatten(analyzed.program.body)].filter(
      (each) => each.do === 'set' || each.do === 'step',
    );
    const counts = analyzed.program.variables.map((_, index) => Number(index === 0));
    for (const { target } of changes) if (target.kind === 'variable') counts[target.index]++;
    for (const change of changes) {
      if (change.do !== 'set' || change.target.kind !== 'variable') continue;
      const { index } = change.target;
      const get = counts[index] === 1 && this.evaluator(change.value);
      if (!get) continue;
      this.variables.set(index, () => {
        if (!this.known.has(index)) this.known.set(index, get());
        return this.known.get(index);
      });
    }
  }

  /** Call it when the inputs may have changed. */
  refresh(): void {
    this.known = new Map();
  }

  /** Undefined for a value that can differ from site to site, and for a field's values. */
  of(atom: Atom): Get | undefined {
    const { program, surroundings } = this.analyzed;
    if (atom.kind === 'literal') return () => atom.value;
    if (atom.kind === 'variable') return this.variables.get(atom.index);
    const isArray = (program.columns.get(atom.index)?.as ?? 'value') !== 'value';
    return isArray ? undefined : () => program.bindings[atom.index](surroundings);
  }

  private evaluator(node: Expression): Get | undefined {
    switch (node.op) {
      case 'copy':
        return this.of(node.a);
      case 'unary':
        return this.apply(UNARY[node.operator], node.a);
      case 'binary':
        return this.apply(BINARY[node.operator], node.a, node.b);
      case 'select':
        return this.apply((test, a, b) => (test ? a : b), node.test, node.a, node.b);
      case 'library':
        return this.apply(Reflect.get(LIBRARIES[node.library], node.name), ...node.args);
      case 'get':
        return this.apply((object, key) => object[key], node.object, node.key);
      case 'element':
        return node.array.type === 'data'
          ? this.apply((array, k) => array[k], node.array, node.index)
          : undefined;
      default:
        return undefined;
    }
  }

  private apply(operation: ((...args: never[]) => unknown) | undefined, ...atoms: Atom[]): Get | undefined {
    const args = atoms.map((atom) => this.of(atom));
    if (!operation || args.includes(undefined)) return undefined;
    return () => operation(...args.map((get) => get!() as never));
  }
}
