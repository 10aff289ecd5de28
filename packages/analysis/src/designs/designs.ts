import { InputError, LimitError, type Params, type ParamValue, type Random } from '@morula/ecs-core';
import { checkNumber, checkParam, show } from '@morula/ecs-core/internal';
import { type Row, Table } from '../tables/table.js';
import { axesOf, declarationOf, type ParamSet, pointAt, type Ranges } from './range.js';
import { sobolSequence } from './sobol-sequence.js';

/** The most runs in a sweep, and so the most cases in a design. */
export const MAX_RUNS = 10_000_000;

/** Cases, each made when it is asked for. */
export interface Cases {
  readonly names: readonly string[];
  readonly size: number;
  at(index: number): ParamSet;
}

/** Which values of which parameters to try. */
export interface Design {
  /** Never set: it keeps other values from passing for one. */
  readonly brand?: 'Design';
  /** @internal Checks all its values against the declarations, if there are any. */
  open(params: Params | undefined, random: Random): Cases;
}

export function checkSize(what: string, size: number): number {
  if (size <= MAX_RUNS) return size;
  throw new LimitError(
    `That would be ${size} ${what}, and a sweep can have ${MAX_RUNS}. Take longer steps, or sample the ranges with a Latin hypercube or Sobol design.`,
  );
}

/** From `from` up or down to `to`, which is included if a step lands on it. 0.1 + 2 × 0.1 is given as 0.3. */
export function sequence(from: number, to: number, step: number): number[] {
  for (const [name, value] of Object.entries({ start: from, end: to, step }))
    checkNumber(`The ${name} of a range`, value);
  if (step === 0 || (to - from) * step < 0)
    throw new InputError(
      `Steps of ${step} never get from ${from} to ${to}. Give a step that is not 0, with the sign of that way.`,
    );
  const length = checkSize('values', Math.floor((to - from) / step + 1e-9) + 1);
  const decimalsOf = (value: number): number => {
    const [digits, exponent] = Math.abs(value).toExponential().split('e');
    return Math.max(0, digits.replace('.', '').length - 1 - Number(exponent));
  };
  const decimals = Math.max(decimalsOf(from), decimalsOf(step));
  return Array.from({ length }, (_, k) =>
    decimals <= 100 ? Number((from + k * step).toFixed(decimals)) + 0 : from + k * step,
  );
}

function product(parts: readonly Cases[]): Cases {
  const names = parts.flatMap((part) => part.names);
  const twice = names.find((name, k) => names.indexOf(name) !== k);
  if (twice !== undefined) throw new InputError(`'${twice}' is varied twice. Keep one.`);
  const size = checkSize(
    'cases',
    parts.reduce((all, part) => all * part.size, 1),
  );
  return {
    names,
    size,
    at(index) {
      let stride = size;
      return Object.fromEntries(
        parts.flatMap((part) =>
          Object.entries(part.at(Math.floor(index / (stride /= part.size)) % part.size)),
        ),
      );
    },
  };
}

/** Every case of each design with every case of the others. The last changes fastest. */
export function cross(...designs: readonly Design[]): Design {
  return { open: (params, random) => product(designs.map((design) => design.open(params, random))) };
}

/** Every combination of the listed values. The last parameter changes fastest. */
export function factorial(lists: Readonly<Record<string, readonly ParamValue[]>>): Design {
  return {
    open: (params) =>
      product(
        axesOf(lists, params).map(({ name, list }) => {
          if (!list)
            throw new InputError(
              `A factorial design takes a list for '${name}', such as sequence(0, 1, 0.1), and not a range.`,
            );
          return { names: [name], size: list.length, at: (index) => ({ [name]: list[index] }) };
        }),
      ),
  };
}

/** A case for each row, with a column for each parameter. */
export function cases(rows: Table | readonly Row[]): Design {
  const table = rows instanceof Table ? rows : Table.from(rows);
  const names = table.columns.map(({ name }) => name);
  if (table.length === 0 || names.length === 0)
    throw new InputError(
      'The table of cases is empty. Give it a column for each parameter, and a row for each case.',
    );
  return {
    open(params) {
      for (const name of names) {
        const declared = params && declarationOf(params, name);
        table.column(name).forEach((value, row) => {
          if (value === null) throw new InputError(`Case ${row + 1} has no '${name}'. Give it one.`);
          try {
            if (declared) checkParam(name, declared, value);
          } catch (error) {
            throw new InputError(`Case ${row + 1}: ${(error as Error).message}`);
          }
        });
      }
      return { names, size: checkSize('cases', table.length), at: (index) => table.row(index) as ParamSet };
    },
  };
}

function sampled(
  ranges: Ranges,
  samples: number,
  sampler: (dimensions: number, random: Random) => (index: number) => ArrayLike<number>,
): Design {
  if (typeof samples !== 'number')
    throw new InputError(`The number of samples is ${show(samples)}. Give one after the ranges.`);
  const size = checkSize('samples', checkNumber('The number of samples', samples, { min: 1, integer: true }));
  return {
    open(params, random) {
      const axes = axesOf(ranges, params);
      const sharesAt = sampler(axes.length, random);
      return { names: axes.map(({ name }) => name), size, at: (index) => pointAt(axes, sharesAt(index)) };
    },
  };
}

/** Random cases, such that each parameter has one in each of that many equal stretches of its range. */
export function latinHypercube(ranges: Ranges, samples: number): Design {
  return sampled(ranges, samples, (dimensions, random) => {
    const columns = Array.from({ length: dimensions }, () =>
      random.shuffle(new Float64Array(samples).map((_, k) => (k + random.uniform()) / samples)),
    );
    return (index) => columns.map((column) => column[index]);
  });
}

/** The first points of Sobol's sequence, shifted at random, which fill the ranges more evenly still. A power of 2 of them is best. */
export function sobol(ranges: Ranges, samples: number): Design {
  return sampled(ranges, samples, sobolSequence);
}
