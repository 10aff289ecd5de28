// JavaScript's own operators, for values that the host works out for a rule.
export type Fold = (...args: number[]) => unknown;

export const UNARY: Readonly<Record<string, Fold>> = {
  '!': (a) => !a,
  '+': (a) => Number(a),
  '-': (a) => -a,
  '~': (a) => ~a,
  typeof: (a) => typeof a,
  iterator: (a: unknown) => (a as Iterable<unknown> | undefined)?.[Symbol.iterator],
};

export const BINARY: Readonly<Record<string, Fold>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  // oxlint-disable-next-line eqeqeq
  '==': (a, b) => a == b,
  // oxlint-disable-next-line eqeqeq
  '!=': (a, b) => a != b,
  '&&': (a, b) => a && b,
  '||': (a, b) => a || b,
  in: (a, b: unknown) => a in (b as object),
};
