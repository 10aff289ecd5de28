/** A node of an ESTree while it is being built. */
export interface Node {
  type: string;
  start: number;
  end: number;
  [part: string]: unknown;
}

/** What was read as an expression, and has turned out to be a parameter or the target of an assignment. */
export function toPattern(node: Node): Node {
  switch (node.type) {
    case 'ObjectExpression':
    case 'ArrayExpression':
      node.type = node.type.replace('Expression', 'Pattern');
      for (const part of (node.properties ?? node.elements) as (Node | null)[]) if (part) toPattern(part);
      break;
    case 'Property':
      toPattern(node.value as Node);
      break;
    case 'SpreadElement':
      node.type = 'RestElement';
      toPattern(node.argument as Node);
      break;
    case 'AssignmentExpression':
      node.type = 'AssignmentPattern';
      delete node.operator;
  }
  return node;
}
