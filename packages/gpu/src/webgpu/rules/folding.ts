// JavaScript's own operations, for values that the host has.
import { math } from '@morula/ecs-core';
import type { Expression } from '@morula/ecs-core/internal';
import { BINARY, type Fold, UNARY } from '../../operators.js';

/** As a function of the expression's operands; undefined if it has none. */
export function foldOf(node: Expression): Fold | undefined {
  switch (node.op) {
    case 'unary':
      return UNARY[node.operator];
    case 'binary':
      return BINARY[node.operator];
    case 'library':
      return Reflect.get({ Math, Number, math }[node.library], node.name) as Fold;
    case 'array':
      return (...items) => items;
    case 'text':
      return (...parts) => parts.map(String).join('');
    default:
      return undefined;
  }
}
