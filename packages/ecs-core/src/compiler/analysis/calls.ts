import type { AnyNode, CallExpression, NewExpression, Statement } from 'acorn';
import { applyForm, formOf } from '../forms.js';
import { type Atom, Refusal } from '../program.js';
import { excerptOf, type Source, sourceOf } from '../source/parse.js';
import { childrenOf } from '../source/scopes.js';
import { callAgent } from './agents.js';
import { ARRAY_METHODS, callArray, isArray } from './arrays.js';
import { type Chain, discard, evaluate, keyOf, ownerOf, stopIfNullish } from './expressions.js';
import { libraryFunction, libraryMethod } from './library.js';
import { callList } from './lists.js';
import { describe, nameOf, readMember } from './members.js';
import { declareName, destructure, keyAt } from './names.js';
import { type Closure, type Frame, isAgent, type Known, literal, type Operand } from './operands.js';
import { runBlock } from './statements.js';
import { assign, demand, runsNoCode, toValue } from './values.js';
import type { Writer } from './writer.js';

const AGENT_METHODS = /^(has|add|drop|remove|clone|divide)$/;
const LIST_METHODS = /^(select|random|count|sum|mean|min|max|minBy|maxBy|forEach)$/;

function hasReturn(node: AnyNode): boolean {
  return node.type === 'ReturnStatement' || (!/Function/.test(node.type) && childrenOf(node).some(hasReturn));
}

function alwaysLeaves(node: Statement | null | undefined): boolean {
  if (node?.type === 'BlockStatement') return alwaysLeaves(node.body.at(-1));
  if (node?.type === 'IfStatement') return alwaysLeaves(node.consequent) && alwaysLeaves(node.alternate);
  return node?.type === 'ReturnStatement' || node?.type === 'ThrowStatement';
}

function runBody(w: Writer, wanted: boolean): Operand {
  const { frame } = w;
  const { body } = frame.node;
  if (body.type !== 'BlockStatement') {
    if (wanted) return evaluate(w, body);
    discard(w, body);
    return literal(undefined);
  }
  const last = body.body.at(-1);
  const before = body.body.slice(0, -1);
  if (wanted && last?.type === 'ReturnStatement' && last.argument && !before.some(hasReturn)) {
    runBlock(w, before);
    return evaluate(w, last.argument);
  }
  if (wanted) frame.result = w.cell(keyAt(w, body, 'result'));
  const statements = w.capture(() => {
    runBlock(w, body.body);
    if (frame.result && !alwaysLeaves(body)) assign(w, frame.result, literal(undefined));
  }, false);
  w.emit({ do: 'block', label: frame.exit, body: statements });
  return frame.result ? w.read(frame.result) : literal(undefined);
}

/** Writes a function's body out in the place of its call. */
export function inline(
  w: Writer,
  { node, source, frame: outer }: Closure,
  args: readonly Operand[],
  wanted = true,
): Operand {
  const caller = w.frame as Frame | undefined;
  if (node.async || node.generator) w.refuse('an async function or a generator', 'Use an ordinary function.');
  for (let frame = caller; frame; frame = frame.caller)
    if (frame.node === node) w.refuse('recursion', 'Use a loop.');
  const path = caller ? `${caller.path}>${w.node.start}-${w.node.end}` : '';
  w.frame = {
    source,
    node,
    path,
    values: new Map(),
    outer,
    caller,
    jumps: [],
    exit: w.label(),
    result: undefined,
  };
  try {
    node.params.forEach((param, k) => destructure(w, param, args[k] ?? literal(undefined), true));
    for (const binding of new Set(source.bindings.values())) {
      if (binding.hoistedIn === node) declareName(w, binding.name, literal(undefined));
    }
    return runBody(w, wanted);
  } finally {
    w.frame = caller!;
  }
}

function sourceOfKnown(w: Writer, fn: Known): Source | undefined {
  return w.ask(fn, 'source', (value) => (typeof value === 'function' ? sourceOf(value) : undefined));
}

/** A function from outside is written out too, unless it captures something or is otherwise beyond the compiler. */
function tryInline(w: Writer, fn: Known, args: readonly Operand[]): Operand | undefined {
  const key = keyAt(w, w.node, `call of ${fn.path}`);
  if (w.lessons.marks.has(key)) return undefined;
  const source = sourceOfKnown(w, fn);
  try {
    return source && inline(w, { kind: 'closure', node: source.node, source, frame: undefined }, args);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    w.lessons.mark(key);
    return undefined;
  }
}

/** Calls a function as it is, with handles. A `trusted` one runs no code of the model's. */
function callAsIs(
  w: Writer,
  callee: Atom,
  self: Operand | undefined,
  args: readonly Operand[],
  text: string,
  trusted = false,
): Atom {
  const receiver = self && toValue(w, self);
  const values = args.map((arg) => toValue(w, arg));
  if (trusted && w.simultaneous) w.needMain();
  else w.loseControl();
  demand(w, 'function', callee, text);
  return w.compute('value', { op: 'call', callee, self: receiver, args: values });
}

function callValue(
  w: Writer,
  fn: Operand,
  self: Operand | undefined,
  args: readonly Operand[],
  text: string,
): Operand {
  if (fn.kind === 'closure') return inline(w, fn, args);
  if (fn.kind !== 'known') return callAsIs(w, toValue(w, fn), self, args, text);
  const found = w.ask(fn, 'library', libraryFunction);
  if (found) return found(w, args);
  const result = tryInline(w, fn, args);
  if (result) return result;
  // An arrow function cannot see its object, which may be that of the inputs.
  const isArrow = sourceOfKnown(w, fn)?.node.type === 'ArrowFunctionExpression';
  return callAsIs(w, toValue(w, fn), isArrow ? undefined : self, args, text);
}

/** A method that needs nothing from its object's value until its arguments are known. Undefined for any other. */
function specialMethod(
  w: Writer,
  self: Operand,
  name: string,
  text: string,
): ((args: Operand[]) => Operand) | undefined {
  const isSimple = (arg: Operand): boolean => runsNoCode(w, arg);
  function asIs(args: readonly Operand[], trusted: boolean): Operand {
    const object = toValue(w, self);
    return callAsIs(
      w,
      w.compute('value', { op: 'get', object, key: literal(name) }),
      object,
      args,
      text,
      trusted,
    );
  }
  if (isAgent(self) && AGENT_METHODS.test(name)) {
    w.when(self.present ? literal(false) : w.binary(self, '<=', 0), () => {
      w.needMain(true);
      w.runtime('nothing', 'read', self, literal(name));
    });
    return (args) => callAgent(w, { ...self, present: true }, name, args) ?? asIs(args, args.every(isSimple));
  }
  if (self.kind === 'agents' && LIST_METHODS.test(name)) {
    return (args) => {
      const [fn] = args;
      const callable =
        fn?.kind === 'closure' ||
        (fn?.kind === 'known' && w.ask(fn, 'callable', (value) => typeof value === 'function'));
      return (
        callList(
          w,
          self,
          name,
          args,
          callable ? (agent) => callValue(w, fn, undefined, [agent], text) : undefined,
        ) ?? asIs(args, false)
      );
    };
  }
  if (self.kind !== 'known') return undefined;
  const found = w.ask(self, `library ${name}`, (object) => libraryMethod(object, name));
  if (found) return (args) => found(w, args);
  const form = w.ask(self, `form ${name}`, (object, { engine }) =>
    formOf(object as object, describe(object as object, name)?.value, engine),
  );
  return form && ((args) => applyForm(w, form, self, name, args) ?? asIs(args, args.every(isSimple)));
}

/** Whether a call is of a method of arrays, with an arrow function that has no parameter for the array itself. */
function takesCallback(name: string, { arguments: args, optional }: CallExpression): boolean {
  const count = name === 'reduce' ? 2 : 1;
  return (
    ARRAY_METHODS.test(name) &&
    !optional &&
    args.length === count &&
    args[0].type === 'ArrowFunctionExpression' &&
    args[0].params.length <= count + 1
  );
}

export function call(w: Writer, node: CallExpression, chain: Chain): Operand {
  const { callee } = node;
  const text = excerptOf(w.frame.source, callee);
  const evaluateArguments = (): Operand[] => node.arguments.map((arg) => evaluate(w, arg));
  if (callee.type === 'ChainExpression') w.refuse('a call of a chain in brackets', 'Leave the brackets out.');
  let self: Operand | undefined;
  let fn: Operand;
  if (callee.type === 'MemberExpression') {
    self = ownerOf(w, callee, chain);
    const key = keyOf(w, callee.property, callee.computed);
    const name = nameOf(key);
    const special = name === undefined ? undefined : specialMethod(w, self, name, text);
    if (special) return special(evaluateArguments());
    if (name !== undefined && takesCallback(name, node) && isArray(w, self)) {
      const [callback, start] = evaluateArguments();
      return callArray(
        w,
        self,
        name,
        (args) => inline(w, callback as Closure, args, name !== 'forEach'),
        start,
      );
    }
    if (self.kind !== 'known' && self.kind !== 'struct') self = toValue(w, self);
    fn = readMember(w, self, key);
  } else fn = evaluate(w, callee, chain);
  if (node.optional) stopIfNullish(w, fn, chain);
  return callValue(w, fn, self, evaluateArguments(), text);
}

export function construct(w: Writer, node: NewExpression): Operand {
  const operands = [node.callee, ...node.arguments].map((each) => evaluate(w, each));
  const [callee, ...args] = operands.map((each) => toValue(w, each));
  const makesError = operands[0].kind === 'known' && /^global \w*Error$/.test(operands[0].path);
  if (!makesError) {
    w.loseControl();
    w.runtime('nothing', 'checkConstructor', callee, literal(excerptOf(w.frame.source, node.callee)));
  } else if (!w.doomed || args.some(({ type }) => type === 'value')) w.loseControl();
  return w.compute('value', { op: 'new', callee, args });
}
