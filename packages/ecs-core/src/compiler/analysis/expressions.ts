import type {
  AnyNode,
  AssignmentExpression,
  BinaryExpression,
  Expression,
  LogicalExpression,
  MemberExpression,
  ObjectExpression,
  UnaryExpression,
  UpdateExpression,
} from 'acorn';
import type { Atom } from '../program.js';
import { call, construct } from './calls.js';
import { nameOf, readMember, writeMember } from './members.js';
import { cellOf, destructure, keyAt, readName, shared } from './names.js';
import { isScalar, literal, type Operand, typeOf } from './operands.js';
import { assign, equals, isNullish, toBoolean, toPrimitive, toValue } from './values.js';
import type { Writer } from './writer.js';

/** The label that `?.` leaves, inside a chain that has one. */
export type Chain = number | undefined;

/** Does some work on a node, which messages and errors then point to. */
export function at<T>(w: Writer, node: AnyNode, work: () => T): T {
  const { node: outer, at: place } = w;
  w.node = node;
  // A function from outside has a text of its own, so all in it counts as its call.
  if (w.frame.source === w.source) w.at = node.start;
  try {
    return work();
  } finally {
    w.node = outer;
    w.at = place;
  }
}

export function keyOf(w: Writer, key: AnyNode, computed: boolean): Operand {
  return !computed && key.type === 'Identifier' ? literal(key.name) : evaluate(w, key);
}

export function stopIfNullish(w: Writer, value: Operand, chain: Chain): void {
  w.when(isNullish(w, value), () => w.emit({ do: 'break', label: chain! }));
}

export function ownerOf(w: Writer, node: MemberExpression, chain: Chain): Operand {
  const object = evaluate(w, node.object, chain);
  if (node.optional) stopIfNullish(w, object, chain);
  return object;
}

/** What can be assigned to. Its object and key are evaluated once, now. */
export function referenceTo(w: Writer, node: AnyNode): { read(): Operand; write(value: Operand): void } {
  if (node.type === 'Identifier') {
    const cell = cellOf(w, node);
    return { read: () => w.read(cell), write: (value) => assign(w, cell, value) };
  }
  if (node.type !== 'MemberExpression')
    return w.refuse('this kind of assignment', 'Assign to a variable or a field.');
  const object = shared(w, evaluate(w, node.object), node.object);
  const key = keyOf(w, node.property, node.computed);
  return { read: () => readMember(w, object, key), write: (value) => writeMember(w, object, key, value) };
}

function operate(w: Writer, left: Operand, operator: string, right: Operand): Atom {
  if (/^[=!]==?$/.test(operator)) return equals(w, left, operator, right);
  return w.binary(toPrimitive(w, left), operator, toPrimitive(w, right));
}

function binary(w: Writer, { left, operator, right }: BinaryExpression): Atom {
  const a = evaluate(w, left);
  return operate(w, a, operator, evaluate(w, right));
}

/** Whether the right side of `&&`, `||` or `??` is to be evaluated. */
function goesOn(w: Writer, operator: string, left: Operand): Atom {
  if (operator === '??') return isNullish(w, left);
  return operator === '&&' ? toBoolean(w, left) : w.not(toBoolean(w, left));
}

function choose(w: Writer, node: AnyNode, condition: Atom, yes: () => Operand, no: () => Operand): Operand {
  if (condition.kind === 'literal') return condition.value ? yes() : no();
  const cell = w.cell(keyAt(w, node, 'choice'));
  w.when(
    condition,
    () => assign(w, cell, yes()),
    () => assign(w, cell, no()),
  );
  return w.read(cell);
}

function logical(w: Writer, node: LogicalExpression): Operand {
  const left = evaluate(w, node.left);
  return choose(
    w,
    node,
    goesOn(w, node.operator, left),
    () => evaluate(w, node.right),
    () => left,
  );
}

function unary(w: Writer, { operator, argument }: UnaryExpression): Operand {
  if (operator === '!') return w.not(test(w, argument));
  if (operator === 'delete') w.refuse('delete', 'Assign undefined instead.');
  if (operator === 'void') {
    discard(w, argument);
    return literal(undefined);
  }
  const value = evaluate(w, argument);
  if (operator === 'typeof') return w.compute('string', { op: 'unary', operator, a: toValue(w, value) });
  const a = toPrimitive(w, value);
  if (operator === '-' && a.kind === 'literal' && a.type === 'number') return literal(-(a.value as number));
  return w.compute(a.type === 'value' && operator !== '+' ? 'value' : 'number', { op: 'unary', operator, a });
}

function update(w: Writer, { argument, operator, prefix }: UpdateExpression): Operand {
  const target = referenceTo(w, argument);
  const old = toPrimitive(w, target.read());
  // A variable of its own gives `++` its exact meaning on text and big integers too.
  const next = w.compute(old.type === 'value' ? 'value' : 'number', { op: 'copy', a: old });
  const before = w.compute(next.type, { op: 'unary', operator, a: next });
  target.write(next);
  return prefix ? next : before;
}

function assignment(w: Writer, node: AssignmentExpression): Operand {
  const { left, right } = node;
  const operator = node.operator.slice(0, -1);
  if (left.type === 'ArrayPattern' || left.type === 'ObjectPattern') {
    const value = shared(w, evaluate(w, right), node);
    destructure(w, left, value, false, right);
    return value;
  }
  const target = referenceTo(w, left);
  const written = (value: Operand): Operand => {
    target.write(value);
    return value;
  };
  const plain = (): Operand => written(shared(w, evaluate(w, right), node));
  if (operator === '') return plain();
  const old = target.read();
  if (/^(&&|\|\||\?\?)$/.test(operator)) return choose(w, node, goesOn(w, operator, old), plain, () => old);
  return written(operate(w, old, operator, evaluate(w, right)));
}

function struct(w: Writer, { properties }: ObjectExpression): Operand {
  const fields = new Map<string, Operand>();
  for (const property of properties) {
    const name =
      property.type === 'Property' && property.kind === 'init'
        ? nameOf(keyOf(w, property.key, property.computed))
        : undefined;
    if (property.type !== 'Property' || name === undefined || name === '__proto__') {
      return w.refuse('an object with a spread, a getter or a computed key', 'Write its properties out.');
    }
    fields.set(name, evaluate(w, property.value));
  }
  return { kind: 'struct', fields, holders: [] };
}

function chained(w: Writer, node: AnyNode, inner: Expression): Operand {
  const cell = w.cell(keyAt(w, node, 'chain'));
  const label = w.label();
  assign(w, cell, literal(undefined));
  w.emit({ do: 'block', label, body: w.capture(() => assign(w, cell, evaluate(w, inner, label))) });
  return w.read(cell);
}

function evaluateHere(w: Writer, node: AnyNode, chain: Chain): Operand {
  switch (node.type) {
    case 'Identifier':
      return readName(w, node);
    case 'Literal':
      if (node.regex || typeOf(node.value) === undefined)
        w.refuse('a regular expression or a big integer', 'Hand it in as an input.');
      return literal(node.value as string);
    case 'TemplateLiteral': {
      const parts = node.quasis.flatMap(({ value }, k) => {
        const inner = node.expressions[k];
        return [
          literal(value.cooked),
          ...(inner
            ? [w.compute('string', { op: 'text', parts: [toPrimitive(w, evaluate(w, inner))] })]
            : []),
        ];
      });
      return parts.length === 1 ? parts[0] : w.compute('string', { op: 'text', parts });
    }
    case 'ArrayExpression':
      return {
        kind: 'tuple',
        items: node.elements.map((item) =>
          evaluate(w, item ?? w.refuse('a hole in an array', 'Write undefined.')),
        ),
        frozen: false,
        holders: [],
      };
    case 'ObjectExpression':
      return struct(w, node);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return { kind: 'closure', node, source: w.frame.source, frame: w.frame };
    case 'MemberExpression': {
      const object = ownerOf(w, node, chain);
      return readMember(w, object, keyOf(w, node.property, node.computed));
    }
    case 'ChainExpression':
      return chained(w, node, node.expression);
    case 'CallExpression':
      return call(w, node, chain);
    case 'NewExpression':
      return construct(w, node);
    case 'UnaryExpression':
      return unary(w, node);
    case 'UpdateExpression':
      return update(w, node);
    case 'BinaryExpression':
      return binary(w, node);
    case 'LogicalExpression':
      return logical(w, node);
    case 'ConditionalExpression':
      return choose(
        w,
        node,
        test(w, node.test),
        () => evaluate(w, node.consequent),
        () => evaluate(w, node.alternate),
      );
    case 'AssignmentExpression':
      return assignment(w, node);
    case 'SequenceExpression':
      for (const each of node.expressions.slice(0, -1)) discard(w, each);
      return evaluate(w, node.expressions.at(-1)!);
    case 'SpreadElement':
      return w.refuse('a spread', 'Write the parts out.');
    case 'ThisExpression':
      return w.refuse('this', 'Hand the object in as an input.');
    default:
      return w.refuse(
        'an expression that the compiler does not know',
        'Move it into a function, and hand that in as an input.',
      );
  }
}

export function evaluate(w: Writer, node: AnyNode, chain?: Chain): Operand {
  return at(w, node, () => evaluateHere(w, node, chain));
}

/** Only whether an expression is true, which spares `agent && …` the agent's handle. */
export function test(w: Writer, node: AnyNode): Atom {
  if (node.type === 'SequenceExpression') {
    for (const each of node.expressions.slice(0, -1)) discard(w, each);
    return test(w, node.expressions.at(-1)!);
  }
  if (node.type !== 'LogicalExpression' || node.operator === '??') return toBoolean(w, evaluate(w, node));
  const result = w.compute('boolean', { op: 'copy', a: test(w, node.left) });
  w.when(node.operator === '&&' ? result : w.not(result), () => w.set(result, test(w, node.right)));
  return result;
}

/** Only what an expression does. A minifier writes branches this way. */
export function discard(w: Writer, node: AnyNode): void {
  if (node.type === 'SequenceExpression') return node.expressions.forEach((each) => discard(w, each));
  if (node.type === 'ConditionalExpression') {
    return w.when(
      test(w, node.test),
      () => discard(w, node.consequent),
      () => discard(w, node.alternate),
    );
  }
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const left = test(w, node.left);
    return w.when(node.operator === '&&' ? left : w.not(left), () => discard(w, node.right));
  }
  if (node.type === 'UpdateExpression' && node.argument.type === 'Identifier') {
    const target = w.widen(cellOf(w, node.argument), 'number');
    if (isScalar(target) && target.type === 'number')
      return w.emit({ do: 'step', target, by: node.operator === '++' ? 1 : -1 });
  }
  evaluate(w, node);
}
