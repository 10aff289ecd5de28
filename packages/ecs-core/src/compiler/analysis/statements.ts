import type { AnyNode, ForOfStatement, Statement, SwitchStatement, VariableDeclaration } from 'acorn';
import { excerptOf } from '../source/parse.js';
import { namesIn } from '../source/scopes.js';
import { at, discard, evaluate, test } from './expressions.js';
import { repeat, visit } from './lists.js';
import { declareName, destructure } from './names.js';
import { type Cell, literal, type Operand } from './operands.js';
import { assign, demand, equals, isInert, toValue } from './values.js';
import type { Writer } from './writer.js';

function declare(w: Writer, { declarations, kind }: VariableDeclaration): void {
  if (kind !== 'var' && kind !== 'let' && kind !== 'const') w.refuse(kind, 'Use const.');
  for (const { id, init } of declarations) {
    if (init || kind !== 'var')
      destructure(w, id, init ? evaluate(w, init) : literal(undefined), true, init ?? id);
  }
}

function holdsClosure(value: Operand | Cell | undefined): boolean {
  if (value?.kind === 'tuple') return value.items.some(holdsClosure);
  return value?.kind === 'struct' ? [...value.fields.values()].some(holdsClosure) : value?.kind === 'closure';
}

/** Each round of a `for` has its own copy of a `let`, and a function made in the head would keep the first. */
function declareInHead(w: Writer, head: VariableDeclaration): void {
  declare(w, head);
  const { values, source } = w.frame;
  const names = head.kind === 'let' ? head.declarations.flatMap(({ id }) => namesIn(id)) : [];
  if (names.some((name) => holdsClosure(values.get(source.bindings.get(name)!))))
    w.refuse('a function that is declared in the head of a loop', 'Declare it before the loop.');
}

/** Functions that are declared in a block can be called from its start. */
export function runBlock(w: Writer, statements: readonly Statement[]): void {
  for (const node of statements) {
    if (node.type === 'FunctionDeclaration')
      declareName(w, node.id, { kind: 'closure', node, source: w.frame.source, frame: w.frame });
  }
  for (const node of statements) run(w, node);
}

/** A loop's body, as a block that `continue` leaves. */
function runRound(w: Writer, body: Statement, names: readonly string[], exit: number): void {
  const next = w.label();
  w.frame.jumps.push({ names, exit, next, unnamed: true });
  w.emit({ do: 'block', label: next, body: w.capture(() => run(w, body)) });
  w.frame.jumps.pop();
}

function runForOf(w: Writer, node: ForOfStatement, names: readonly string[]): void {
  const { left, right, body } = node;
  const exit = w.label();
  const round = (item: Operand): void => {
    destructure(
      w,
      left.type === 'VariableDeclaration' ? left.declarations[0].id : left,
      item,
      left.type === 'VariableDeclaration',
    );
    runRound(w, body, names, exit);
  };
  const list = evaluate(w, right);
  if (list.kind === 'agents' || list.kind === 'sites') return visit(w, list, exit, round);
  const source = toValue(w, list);
  const inert = isInert(w, source);
  if (!inert) w.loseControl();
  demand(w, 'iterable', source, excerptOf(w.frame.source, right));
  const item = w.variable(inert ? 'data' : 'value');
  repeat(w, exit, () => round(item), { item, source });
}

/** Finds the case to start at, and then runs each from there on. */
function runSwitch(w: Writer, { discriminant, cases }: SwitchStatement, names: readonly string[]): void {
  const value = evaluate(w, discriminant);
  const fallback = cases.findIndex((each) => !each.test);
  const first = w.compute('number', { op: 'copy', a: literal(fallback < 0 ? cases.length : fallback) });
  const found = w.label();
  const search = w.capture(() =>
    cases.forEach((each, k) => {
      if (!each.test) return;
      w.when(equals(w, value, '===', evaluate(w, each.test)), () => {
        w.set(first, literal(k));
        w.emit({ do: 'break', label: found });
      });
    }),
  );
  w.emit({ do: 'block', label: found, body: search });
  const exit = w.label();
  w.frame.jumps.push({ names, exit, next: undefined, unnamed: true });
  const body = w.capture(() =>
    cases.forEach(({ consequent }, k) => {
      w.when(w.binary(first, '<=', k), () => runBlock(w, consequent));
      // A later case may be entered without this one's declarations.
      const declared = consequent.flatMap((each) =>
        each.type === 'VariableDeclaration' && each.kind !== 'var' ? each.declarations : [],
      );
      for (const name of declared.flatMap(({ id }) => namesIn(id)))
        w.frame.values.delete(w.frame.source.bindings.get(name)!);
    }),
  );
  w.frame.jumps.pop();
  w.emit({ do: 'block', label: exit, body });
}

function runHere(w: Writer, node: Statement, names: readonly string[]): void {
  const { frame } = w;
  switch (node.type) {
    case 'EmptyStatement':
    case 'FunctionDeclaration':
      return;
    case 'ExpressionStatement':
      return discard(w, node.expression);
    case 'VariableDeclaration':
      return declare(w, node);
    case 'BlockStatement':
      return runBlock(w, node.body);
    case 'IfStatement':
      return w.when(
        test(w, node.test),
        () => run(w, node.consequent),
        () => node.alternate && run(w, node.alternate),
      );
    case 'ReturnStatement':
      if (frame.result)
        assign(w, frame.result, node.argument ? evaluate(w, node.argument) : literal(undefined));
      else if (node.argument) discard(w, node.argument);
      return w.emit({ do: 'break', label: frame.exit });
    case 'ThrowStatement': {
      w.needMain(true);
      return w.emit({ do: 'throw', value: w.onWayToError(() => toValue(w, evaluate(w, node.argument))) });
    }
    case 'ForOfStatement':
      return runForOf(w, node, names);
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement': {
      const exit = w.label();
      const check = (): void => {
        if (node.test) w.when(w.not(test(w, node.test)), () => w.emit({ do: 'break', label: exit }));
      };
      const init = node.type === 'ForStatement' ? node.init : undefined;
      if (init?.type === 'VariableDeclaration') declareInHead(w, init);
      else if (init) discard(w, init);
      return repeat(w, exit, () => {
        if (node.type !== 'DoWhileStatement') check();
        runRound(w, node.body, names, exit);
        if (node.type === 'DoWhileStatement') check();
        if (node.type === 'ForStatement' && node.update) discard(w, node.update);
      });
    }
    case 'SwitchStatement':
      return runSwitch(w, node, names);
    case 'LabeledStatement': {
      const own = [...names, node.label.name];
      const exit = w.label();
      frame.jumps.push({ names: own, exit, next: undefined, unnamed: false });
      w.emit({ do: 'block', label: exit, body: w.capture(() => run(w, node.body, own)) });
      frame.jumps.pop();
      return;
    }
    case 'BreakStatement':
    case 'ContinueStatement': {
      const goesOn = node.type === 'ContinueStatement';
      const jump = frame.jumps.findLast(
        (each) =>
          (node.label ? each.names.includes(node.label.name) : each.unnamed) &&
          (!goesOn || each.next !== undefined),
      )!;
      return w.emit({ do: 'break', label: goesOn ? jump.next! : jump.exit });
    }
    case 'TryStatement':
      return w.refuse('try', 'Test before you act, as with hasRoom() or exists.');
    case 'ForInStatement':
      return w.refuse('for…in', 'Loop over Object.keys() with for…of.');
    default:
      return w.refuse(
        'a statement that the compiler does not know',
        'Move it into a function, and hand that in as an input.',
      );
  }
}

/** @param names the labels that stand before it */
function run(w: Writer, node: Statement, names: readonly string[] = []): void {
  at(w, node as AnyNode, () => runHere(w, node, names));
}
