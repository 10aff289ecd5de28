// Reads a user's kernel function, and refuses what gpu.js would compute wrongly without a word.
import { InputError } from '@morula/ecs-core';
import { childrenOf, excerptOf, sourceOf } from '@morula/ecs-core/internal';

type Node = Parameters<typeof childrenOf>[0];

/** The functions of `Math` that GPUs have loosely or wrongly. Each back end puts `real_` and the name in their place. */
export const REPLACED =
  'acos asin atan atan2 cbrt cos cosh exp expm1 log log10 log1p log2 max min pow round sign sin sinh sqrt tan tanh'.split(
    ' ',
  );
const MATH = new Set([
  ...REPLACED,
  ...'abs ceil floor trunc E PI SQRT2 SQRT1_2 LN2 LN10 LOG2E LOG10E'.split(' '),
]);
const BITS = /^([&|^~]|<<|>>>?)=?$/;
/** In the text it stands for `%`, which each back end must make exact. It is a function of two numbers that gpu.js knows. */
export const REMAINDER = 'imul';
/** On a GPU, 6 / 3 can be a little less than 2. */
const QUOTIENT = `function morulaQuotient(a, b) {
  const rough = a / b;
  const whole = Math.round(rough) / 1;
  return whole * b === a ? whole : rough;
}`;
const DIVISIONS: Readonly<Record<string, string>> = { '%': `Math.${REMAINDER}`, '/': 'morulaQuotient' };
const AXES = ['x', 'y', 'z'];

/** The name that an input has in the text. */
export const inputName = (index: number): string => `morulaInput${index}`;

function returns(node: Node | null | undefined): boolean {
  if (node?.type === 'BlockStatement') return node.body.some(returns);
  if (node?.type === 'IfStatement') return returns(node.consequent) && returns(node.alternate);
  return node?.type === 'ReturnStatement';
}

const nameOf = (node: Node): string | undefined =>
  node.type === 'MemberExpression' && !node.computed && node.property.type === 'Identifier'
    ? node.property.name
    : undefined;

/**
 * The function's text for gpu.js.
 * @param areFields for each input, whether it is a field
 */
export function kernelText(
  name: string,
  kernel: object,
  shape: readonly number[],
  areFields: readonly boolean[],
): string {
  const source = sourceOf(kernel);
  const root = source?.node;
  if (
    !source ||
    root?.type !== 'FunctionExpression' ||
    root.async ||
    root.generator ||
    root.params.some(({ type }) => type !== 'Identifier')
  )
    throw new InputError(
      `Write kernel '${name}' as function (a, b) { … }, with a plain name for each input, and without bind().`,
    );
  if (root.params.length !== areFields.length)
    throw new InputError(
      `Kernel '${name}' has ${root.params.length} parameters, so give it as many inputs, and not ${areFields.length}.`,
    );
  const { text, bindings } = source;
  const discarded = new Set<Node>();

  function refuse(node: Node, problem: string): never {
    throw new InputError(`Kernel '${name}' has \`${excerptOf(source!, node)}\`, ${problem}`);
  }

  const inputOf = (node: Node): number =>
    node.type === 'Identifier' ? root.params.findIndex((param) => param === bindings.get(node)?.name) : -1;
  const isField = (node: Node): boolean => areFields[inputOf(node)] ?? false;
  const baseOf = (node: Node): Node => (node.type === 'MemberExpression' ? baseOf(node.object) : node);

  /** In whole numbers gpu.js wraps at 2^31, and cuts the fractions off the parts of an index. A division makes it use real ones. */
  const real = (code: string): string => `((${code}) / 1)`;

  function voxel(node: Node): string {
    const indices: Node[] = [];
    let part = node;
    for (; part.type === 'MemberExpression' && part.computed; part = part.object)
      indices.unshift(part.property);
    if (part.type !== 'Identifier' || indices.length !== shape.length) {
      const wanted = AXES.slice(0, shape.length).map((axis) => `[${axis}]`);
      refuse(node, `but a field of this shape can only be read, as in field${wanted.toReversed().join('')}.`);
    }
    return inputName(inputOf(part)) + indices.map((index) => `[${real(print(index))}]`).join('');
  }

  function ofThis(node: Node): string {
    const axis = AXES.indexOf(nameOf(node) ?? '');
    const group =
      node.type === 'MemberExpression' && node.object.type === 'MemberExpression' ? node.object : undefined;
    const kind = axis >= 0 && group?.object.type === 'ThisExpression' ? nameOf(group) : undefined;
    if (kind === 'thread') return real(`this.thread.${AXES[axis]}`);
    if (kind === 'output') return String(shape[axis] ?? 1);
    return refuse(
      node,
      'but it can use only x, y and z of this.thread and this.output. Hand other numbers in as inputs.',
    );
  }

  /** In gpu.js `continue` skips the update of most `for` loops, and for WebGPU `++` counts only from a fixed start. */
  function asWhile({ init, test, update, body }: Extract<Node, { type: 'ForStatement' }>): string {
    if (update) discarded.add(update);
    const next = update ? `${print(update)};` : '';
    return `{ ${init ? `${print(init)};` : ''} while (${test ? print(test) : 'true'}) { ${print(body, next)}\n${next} } }`;
  }

  /** @param update what the innermost loop does before its next turn */
  function print(node: Node, update = ''): string {
    const base = baseOf(node);
    if (isField(base)) return voxel(node);
    if (base.type === 'ThisExpression') return ofThis(node);
    if (base.type === 'Identifier' && !bindings.has(base)) {
      if (base.name !== 'Math') refuse(base, 'which comes from outside it. Hand it in as an input.');
      if (nameOf(node) === 'random') refuse(node, 'whose draws do not follow the seed. Draw in a siteRule.');
      if (!MATH.has(nameOf(node) ?? ''))
        refuse(node, 'which gpu.js lacks or gets wrong. Do that in a siteRule.');
      return `Math.${nameOf(node)}`;
    }
    if (inputOf(node) >= 0) return inputName(inputOf(node));
    // gpu.js drops the braces of some blocks, so no name may hide another.
    if (node.type === 'Identifier')
      return `${node.name.replaceAll(/[^a-z]/gi, '')}At${bindings.get(node)!.name.start}`;
    if (
      /^(Array|Object|Member)Expression$|^(Array|Object)Pattern$|^(ForOf|ForIn|Labeled|Switch|Throw|Try)Statement$/.test(
        node.type,
      )
    )
      refuse(node, 'but it can use only numbers, booleans, if, plain loops and its fields.');
    if ('operator' in node && BITS.test(node.operator))
      refuse(node, 'but gpu.js gets operations on bits wrong. Use Math.floor and %, or a siteRule.');
    const changed =
      node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' && node.argument;
    if (changed && isField(baseOf(changed)))
      refuse(node, 'but it cannot change a field. Return the new value.');
    if (
      (node.type === 'ReturnStatement' && !node.argument) ||
      (node.type === 'FunctionDeclaration' && !returns(node.body))
    )
      refuse(node, 'but every way through a function must return a number.');
    if (node.type === 'UpdateExpression' && discarded.has(node))
      return `${print(node.argument)} ${node.operator[0]}= 1`;
    if (node.type === 'ExpressionStatement') discarded.add(node.expression);
    if (node.type === 'BinaryExpression' && DIVISIONS[node.operator])
      return ` ${DIVISIONS[node.operator]}((${print(node.left)}), (${print(node.right)}))`;
    if (node.type === 'AssignmentExpression' && DIVISIONS[node.operator[0]])
      return `${print(node.left)} = ${DIVISIONS[node.operator[0]]}(${print(node.left)}, (${print(node.right)}))`;
    if (node.type === 'ForStatement') return asWhile(node);
    if (node.type === 'ContinueStatement') return `{ ${update} continue; }`;
    let [printed, at] = ['', node.start];
    for (const child of childrenOf(node).toSorted((a, b) => a.start - b.start)) {
      printed +=
        text.slice(at, child.start) + print(child, node.type.endsWith('WhileStatement') ? '' : update);
      at = child.end;
    }
    return printed + text.slice(at, node.end);
  }

  if (!returns(root.body)) throw new InputError(`Every way through kernel '${name}' must return a number.`);
  const body = print(root.body).slice(1);
  const parameters = areFields.map((_, k) => inputName(k)).join(', ');
  return `function (${parameters}) { ${body.includes(DIVISIONS['/']) ? QUOTIENT : ''} ${body}`;
}
