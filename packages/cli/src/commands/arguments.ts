import { type Duration, InputError, type Params, type ParamValue } from '@morula/ecs-core';
import { checkNumber, type Range, show } from '@morula/ecs-core/extend';

/** `Number` alone would read '' as 0 and '0x10' as 16. */
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A number if the text is one. Else it stays text, for the check that follows to name. */
function numberOrText(text: string): number | string {
  return DECIMAL.test(text.trim()) ? Number(text) : text;
}

export function wholeNumber(option: string, range: Range): (text: string) => number {
  return (text) => checkNumber(option, numberOrText(text), { ...range, integer: true });
}

/** A plain number, or a number with a unit, which the simulation checks. */
export function duration(text: string): Duration {
  return numberOrText(text) as Duration;
}

/** Reads each `name=value` as its parameter's type. The simulation refuses unknown names and bad values. */
export function parseAssignments(params: Params, assignments: readonly string[]): Record<string, ParamValue> {
  const entries = assignments.map((assignment): [string, ParamValue] => {
    const sign = assignment.indexOf('=');
    if (sign < 1)
      throw new InputError(`--set takes name=value, as in --set size=40, but got ${show(assignment)}.`);
    const name = assignment.slice(0, sign).trim();
    const text = assignment.slice(sign + 1);
    const type = Object.hasOwn(params, name) ? params[name].type : 'text';
    if (type === 'number' || type === 'int') return [name, numberOrText(text)];
    if (type === 'boolean' && /^(true|false|1|0)$/i.test(text.trim())) return [name, /true|1/i.test(text)];
    return [name, text];
  });
  return Object.fromEntries(entries);
}
