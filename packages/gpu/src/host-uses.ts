// What a rule that stays on the CPU needs from the GPU.
import type { Analyzed, Column, PartDescription, TurnsDescription } from '@morula/ecs-core/internal';
import { describe } from './parts.js';
import { within } from './programs.js';

export interface HostUses {
  /** The columns that it reads or writes, and those that it may write; undefined for all. */
  readonly needs?: readonly Column[];
  readonly writes?: readonly Column[];
}

function columnsOf(part: PartDescription): readonly Column[] {
  if (part.kind === 'field' || part.kind === 'layer') return [part.column];
  if (part.kind === 'neighbors') return [...part.points.columns, ...(part.sizes ? [part.sizes] : [])];
  return part.kind === 'points' ? part.columns : [];
}

/** The columns behind one of a program's bindings; undefined if it does not say. */
function behind({ program, surroundings }: Analyzed, index: number): readonly Column[] | undefined {
  const own = program.columns.get(index);
  if (own) return [own.column(surroundings)];
  const { engine, inputs, runtime } = surroundings;
  const value = program.bindings[index](surroundings);
  const part = describe(value);
  if (part) return columnsOf(part);
  if (value !== Object(value) || ArrayBuffer.isView(value) || Array.isArray(value)) return [];
  // A plain object is data, unless it takes deposits.
  const isData = Object.getPrototypeOf(value) === Object.prototype && !('settle' in (value as object));
  return isData || [engine.stack, inputs.random, runtime].includes(value) ? [] : undefined;
}

export function hostUsesOf(turns: TurnsDescription): HostUses {
  const analyzed = turns.analyze();
  if (typeof analyzed === 'string' || analyzed.program.unruly || analyzed.program.mainThread) return {};
  const { bindings, body } = analyzed.program;
  const columns = bindings.map((_, index) => behind(analyzed, index));
  if (columns.includes(undefined)) return {};
  const changed = [...within(body)].flatMap((statement) => {
    if (statement.do === 'put' || statement.do === 'deposit')
      return statement.do === 'put' ? statement.object : statement.sink;
    return statement.do === 'set' && statement.value.op === 'member' && statement.value.name === 'settle'
      ? statement.value.target
      : [];
  });
  return {
    needs: [...new Set(columns.flatMap((each) => each!))],
    writes: changed.flatMap((atom) => (atom.kind === 'bound' ? columns[atom.index]! : [])),
  };
}
