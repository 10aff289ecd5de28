import { InputError } from '@morula/ecs-core';
import { show } from '@morula/ecs-core/internal';
import { placeIn } from './decode.js';

/** The keys and indices that lead to a value, starting with the number of the document. */
export type Path = readonly (string | number)[];

const GAP = /(?:\s|\/\/[^\r\n]*|\/\*[^]*?\*\/)*/y;
// oxlint-disable-next-line no-control-regex
const STRING = /"[^"\\\0-\x1f]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\0-\x1f]*)*"/y;
const WORD = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null|NaN|-?Infinity)(?![\w.])/y;
const WORDS: Record<string, unknown> = { true: true, false: false, null: null };
const DEEPEST = 200;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** `JSON.parse` tells no places, lets the later of two equal keys win, rounds long integers and refuses Python's NaN. */
class Parser {
  /** Where the wanted value starts. */
  found = 0;
  private at = 0;
  private readonly path: (string | number)[] = [];

  constructor(
    private readonly text: string,
    private readonly name: string,
    private readonly wanted?: Path,
  ) {}

  documents(): unknown[] {
    const all = [];
    while (this.peek() !== undefined) all.push(this.valueAt(all.length));
    return all;
  }

  private peek(): string | undefined {
    const code = this.text.charCodeAt(this.at);
    if (code <= 32 || code === 47 || code > 127) this.take(GAP);
    return this.text[this.at];
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, (this.at = pattern.lastIndex)) : undefined;
  }

  private fail(problem: string): never {
    throw new InputError(`${this.name}, ${placeIn(this.text, this.at)}: ${problem}`);
  }

  private expected(what: string): never {
    const rest = /^.{1,20}/.exec(this.text.slice(this.at, this.at + 20))?.[0];
    this.fail(
      `JSON needs ${what} here, but ${rest ? `has ${show(rest)}.` : 'the file ends. Check that it is whole.'}`,
    );
  }

  private valueAt(key: string | number): unknown {
    const { path, wanted } = this;
    const next = this.peek();
    if (path.push(key) > DEEPEST) this.fail(`This is nested more than ${DEEPEST} deep. Flatten it.`);
    if (wanted && path.every((step, k) => step === wanted[k])) this.found = this.at;
    const value =
      next === '{' ? this.object() : next === '[' ? this.list() : next === '"' ? this.string() : this.word();
    path.pop();
    return value;
  }

  private string(): string {
    const text = this.take(STRING) ?? this.expected('text in double quotes');
    return text.includes('\\') ? (JSON.parse(text) as string) : text.slice(1, -1);
  }

  private word(): unknown {
    const text = this.take(WORD) ?? this.expected('a value');
    const number = Number(text);
    if (Number.isNaN(number)) return text === 'NaN' ? NaN : WORDS[text];
    if (Math.abs(number) <= Number.MAX_SAFE_INTEGER || text.endsWith('y')) return number;
    if (!Number.isFinite(number)) this.fail(`${show(text)} is too large for a number. Check its exponent.`);
    return /^-?\d+$/.test(text) && String(number) !== text ? BigInt(text) : number;
  }

  private items(close: string, item: () => void): void {
    this.at++;
    while (this.peek() !== close) {
      item();
      if (this.peek() === ',') this.at++;
      else if (this.peek() !== close) this.expected(`',' or '${close}'`);
    }
    this.at++;
  }

  private list(): unknown[] {
    const list: unknown[] = [];
    this.items(']', () => list.push(this.valueAt(list.length)));
    return list;
  }

  private object(): Record<string, unknown> {
    const object: Record<string, unknown> = {};
    this.items('}', () => {
      const start = this.at;
      const key = this.string();
      if (Object.hasOwn(object, key) || key === '__proto__') {
        this.at = start;
        this.fail(
          `${show(key)} is ${key === '__proto__' ? 'no name for a key' : 'given twice'}. Remove one.`,
        );
      }
      if (this.peek() !== ':') this.expected("':'");
      this.at++;
      object[key] = this.valueAt(key);
    });
    return object;
  }
}

/** Each value at the top: one for JSON, and one a line for JSON Lines. Comments and trailing commas pass. */
export const parseJson = (text: string, name: string): unknown[] => new Parser(text, name).documents();

/** The line and column of a value, or of the nearest one that would hold it. It parses again, so it is for errors. */
export function placeInJson(text: string, path: Path): string {
  const parser = new Parser(text, '', path);
  parser.documents();
  return placeIn(text, parser.found);
}
