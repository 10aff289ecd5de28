// Values that someone has typed. What does not read as its type stays text, for the check that follows to name.
import type { Param, ParamValue } from './params.js';

/** `Number` alone would read '' as 0 and '0x10' as 16. */
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function numberOrText(text: string): number | string {
  return DECIMAL.test(text.trim()) ? Number(text) : text;
}

export function paramFromText({ type }: Param, text: string): ParamValue {
  if (type === 'number' || type === 'int') return numberOrText(text);
  return type === 'boolean' && /^(true|false|1|0)$/i.test(text.trim()) ? /true|1/i.test(text) : text;
}
