import type { Atom, Expression, Statement } from '@morula/ecs-core/internal';
import type { Writer } from './writer.js';

/** What the statements on the way to an error would have said, as far as that is known before the run. */
export function causeOf(w: Writer, statements: readonly Statement[]): string {
  const values = new Map<number, Expression>();
  function textOf(atom: Atom | undefined): string {
    if (atom?.kind === 'literal') return String(atom.value);
    const value = atom?.kind === 'variable' ? values.get(atom.index) : undefined;
    if (value?.op === 'binary' && atom!.type === 'string') return textOf(value.a) + textOf(value.b);
    return value?.op === 'text'
      ? value.parts.map(textOf).join('')
      : value?.op === 'new'
        ? textOf(value.args[0])
        : '…';
  }
  for (const statement of statements) {
    if (statement.do === 'throw') return textOf(statement.value).replace(/[^.?!]$/, '$&.');
    if (statement.do === 'put') return `The output '${textOf(statement.key)}' must be a number.`;
    if (statement.do !== 'set') continue;
    const { target, value } = statement;
    if (target.kind === 'variable') values.set(target.index, value);
    if (value.op !== 'member' || !value.args) continue;
    const name = textOf(value.args[1]);
    // There the CPU goes on, with the other column.
    if (/^(readAs|write)$/.test(value.name) && w.s.work.engine.store.catalog.columnsNamed(name).length > 1)
      w.refuse(
        `a field '${name}' that has different types in different components`,
        'Give them one type, or rename one.',
      );
    if (value.name === 'write') return `Field '${name}' cannot hold this value, or is not the agent's own.`;
    if (/^read(As)?$/.test(value.name)) return `'${name}' is read from null, or from an agent that lacks it.`;
    if (value.name === 'fail') return `${name}() is given what it cannot take.`;
    if (value.name === 'refuseRank') return 'An agent is ranked by NaN.';
    if (/^refuse(Use|Parts)$/.test(value.name)) return `${textOf(value.args[0])}.`;
  }
  return 'An input is missing.';
}
