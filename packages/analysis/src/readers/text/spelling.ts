/** The mark before a fraction. */
export type DecimalMark = '.' | ',';

/** `Number` alone would read '' as 0 and '0x10' as 16. */
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const WITH_COMMA = /^[-+]?\d*,\d+(e[-+]?\d+)?$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2}([., '’\u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?$/;
const EITHER = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const NOT_FINITE = /^([-+]?)(?:(inf|infinity|∞)|nan)$/i;
const MISSING = /^(|na|n\/a|#n\/a|<na>|null|none)$/i;
const TRUE = /^(true|t|yes|y|on|wahr|vrai|verdadero|1(\.0)?)$/i;
const FALSE = /^(false|f|no|n|off|falsch|faux|falso|0(\.0)?)$/i;

/** A number as it is written. */
export interface Numeral {
  /** If `doubtful`, with its mark taken as the decimal one. */
  readonly value: number;
  /** The decimal mark that it shows, or may have. */
  readonly mark?: DecimalMark;
  /** Set for 1.234 and 1,234: the value if the mark parts thousands. */
  readonly doubtful?: number;
}

export function readNumeral(written: string): Numeral | undefined {
  let text = written;
  if (!PLAIN.test(text)) {
    text = text.trim().replace(/^'/, '').replaceAll('−', '-');
    if (!PLAIN.test(text)) return readUnusual(text);
  }
  const value = Number(text);
  if (!Number.isFinite(value)) return undefined;
  if (!text.includes('.')) return { value };
  return { value, mark: '.', doubtful: EITHER.test(text) ? Number(text.replace('.', '')) : undefined };
}

function readUnusual(text: string): Numeral | undefined {
  if (WITH_COMMA.test(text)) {
    const numeral = readNumeral(text.replace(',', '.'));
    return numeral && { ...numeral, mark: ',' };
  }
  const [grouped, group, mark] = GROUPED.exec(text) ?? [];
  if (grouped) {
    const implied = group === '.' ? ',' : group === ',' ? '.' : undefined;
    return {
      value: Number(text.replaceAll(group, '').replace(',', '.')),
      mark: (mark as DecimalMark | undefined) ?? implied,
    };
  }
  const [named, sign, infinite] = NOT_FINITE.exec(text) ?? [];
  return named ? { value: infinite ? Number(`${sign}Infinity`) : NaN } : undefined;
}

export const isNumeral = (text: string): boolean => readNumeral(text) !== undefined;

/** Empty, or a word with which R, pandas or a spreadsheet marks a missing value. */
export const meansMissing = (text: string): boolean => text.length < 12 && MISSING.test(text.trim());

export function readBoolean(text: string): boolean | undefined {
  return TRUE.test(text.trim()) ? true : FALSE.test(text.trim()) ? false : undefined;
}

/** Takes off the apostrophe with which the CSV writer keeps a spreadsheet from running text as a formula. */
export const unguard = (text: string): string =>
  text[0] === "'" && /^'(\s*[=+\-@]|['\t\r])/.test(text) ? text.slice(1) : text;
