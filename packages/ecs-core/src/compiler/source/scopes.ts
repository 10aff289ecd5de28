import type { AnyNode, Function as FunctionNode, Identifier, Pattern } from 'acorn';

/** A declared name. */
export interface Binding {
  readonly name: Identifier;
  /** Whether it may get a value more than once. A minifier writes `let` for `const`, so the keyword does not tell. */
  changes: boolean;
  readonly isConst: boolean;
  /** For a `var` that is undefined from the start of its function on: that function. */
  hoistedIn: FunctionNode | undefined;
  /** Whether it is a parameter and a `var` too, where a function among the parameters sees only the former. */
  twofold?: boolean;
}

interface Scope {
  readonly names: Map<string, Binding>;
  readonly parent: Scope | undefined;
  readonly fn: FunctionNode;
}

export function childrenOf(node: AnyNode): AnyNode[] {
  return Object.values(node)
    .flat()
    .filter((child): child is AnyNode => typeof (child as AnyNode | null)?.type === 'string');
}

function holdsFunction(node: AnyNode): boolean {
  return node.type.includes('Function') || childrenOf(node).some(holdsFunction);
}

/** The names that a pattern gives values to. */
export function namesIn(pattern: Pattern | null): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn(part.type === 'Property' ? part.value : part));
    default:
      return [];
  }
}

/** Finds the declaration behind each use of a name in a function. */
export function resolveNames(root: FunctionNode): Map<Identifier, Binding> {
  const uses: { name: Identifier; scope: Scope }[] = [];
  const assigned = new Set<Identifier>();

  function declare(name: Identifier, scope: Scope, isConst = false): Binding {
    const known = scope.names.get(name.name);
    if (known) return Object.assign(known, { changes: true });
    const binding = { name, changes: false, isConst, hoistedIn: undefined };
    scope.names.set(name.name, binding);
    return binding;
  }

  function visitFunction(fn: FunctionNode, outer: Scope | undefined): void {
    const named: Scope = { names: new Map(), parent: outer, fn };
    if (fn.id && fn.type === 'FunctionExpression') declare(fn.id, named);
    const scope: Scope = { names: new Map(), parent: named, fn };
    for (const name of fn.params.flatMap(namesIn)) declare(name, scope);
    for (const param of fn.params) visit(param, scope, fn as AnyNode);
    // A default of a parameter cannot see the body's names.
    const body: Scope = { names: new Map(scope.names), parent: scope, fn };
    bodies.set(fn, body);
    for (const part of fn.body.type === 'BlockStatement' ? fn.body.body : [fn.body])
      visit(part, body, fn.body);
  }

  const bodies = new Map<FunctionNode, Scope>();

  function visit(node: AnyNode, scope: Scope, parent: AnyNode): void {
    switch (node.type) {
      case 'Identifier':
        uses.push({ name: node, scope });
        return;
      case 'FunctionDeclaration':
        if (node.id) {
          declare(node.id, scope);
          uses.push({ name: node.id, scope });
        }
        return visitFunction(node, scope);
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return visitFunction(node, scope);
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) {
          for (const name of namesIn(id)) {
            const home = node.kind === 'var' ? bodies.get(scope.fn)! : scope;
            const isNew = !home.names.has(name.name);
            const binding = declare(name, home, node.kind === 'const');
            if (home.parent?.names.get(name.name) === binding && scope.fn.params.some(holdsFunction))
              binding.twofold = true;
            if (node.kind !== 'var' || (init && parent === scope.fn.body)) continue;
            binding.changes = true;
            if (isNew) binding.hoistedIn = scope.fn;
          }
        }
        break;
      case 'AssignmentExpression':
      case 'ForOfStatement':
      case 'ForInStatement':
        if (node.left.type !== 'VariableDeclaration')
          for (const name of namesIn(node.left)) assigned.add(name);
        break;
      case 'UpdateExpression':
        if (node.argument.type === 'Identifier') assigned.add(node.argument);
        break;
    }
    const opens = /^(Block|For|ForOf|ForIn|Switch)Statement$/.test(node.type);
    const inner = opens ? { names: new Map(), parent: scope, fn: scope.fn } : scope;
    for (const child of childrenOf(node))
      visit(child, node.type === 'SwitchStatement' && child === node.discriminant ? scope : inner, node);
  }

  visitFunction(root, undefined);
  const bindings = new Map<Identifier, Binding>();
  for (const { name, scope } of uses) {
    let home: Scope | undefined = scope;
    while (home && !home.names.has(name.name)) home = home.parent;
    const binding = home?.names.get(name.name);
    if (!binding) continue;
    bindings.set(name, binding);
    if (assigned.has(name)) binding.changes = true;
  }
  return bindings;
}
