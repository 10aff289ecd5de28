// The outputs of a formula, which live in variables until its turn ends.
import type { Outputs } from '../../schedule/outputs.js';
import { hasType } from './columns.js';
import { type Cell, isScalar, type Known, known, literal, type Operand } from './operands.js';
import { assign, OUTPUTS, toValue } from './values.js';
import type { Writer } from './writer.js';

const keyOf = (group: string, name: string): string => `${OUTPUTS}/${group} ${JSON.stringify(name)}`;

export function isOutputs(operand: Operand): boolean {
  return operand.kind === 'known' && operand.path.startsWith(OUTPUTS);
}

/** Returns the body's argument. */
export function openOutputs(w: Writer, { all }: Outputs): Known {
  for (const { group, name, initial } of all) {
    const cell = w.cell(keyOf(group, name));
    w.outputs.set(cell.key, cell);
    assign(w, cell, literal(initial));
  }
  return known(OUTPUTS, ({ outputs }) => outputs!.argument);
}

export function closeOutputs(w: Writer): void {
  Array.from(w.outputs.values()).forEach((cell, k) => {
    const results = w.bind(known(`results ${k}`, ({ outputs }) => outputs!.all[k].results.view));
    w.emit({ do: 'put', object: results, key: w.me, value: w.read(cell) });
  });
}

function cellIn(w: Writer, object: Operand, name: string | undefined): Cell {
  const cell = w.outputs.get(`${(object as Known).path} ${JSON.stringify(name)}`);
  return (
    cell ?? w.refuse('an output that is not declared, or not named', 'Declare it, and write its name out.')
  );
}

export function readOutput(w: Writer, object: Operand, name: string | undefined): Operand {
  if ((object as Known).path !== OUTPUTS || !Object.hasOwn(w.surroundings!.outputs!.argument, name ?? ''))
    return w.read(cellIn(w, object, name));
  return known(`${OUTPUTS}/${name}`, ({ outputs }) => outputs!.argument[name!]);
}

export function writeOutput(w: Writer, object: Operand, name: string | undefined, operand: Operand): void {
  const cell = cellIn(w, object, name);
  if (isScalar(operand) && operand.type === 'number') return assign(w, cell, operand);
  const value = toValue(w, operand);
  w.when(w.not(hasType(w, value, 'number')), () => {
    // The plain form throws.
    w.needMain(true);
    w.emit({ do: 'put', object: w.bind(object as Known), key: literal(name), value });
  });
  assign(w, cell, w.compute('number', { op: 'copy', a: value }));
}
