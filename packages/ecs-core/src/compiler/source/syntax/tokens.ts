const BLANKS = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
/** Bundlers write a name such as μ with an escape. */
const NAME = /(?!\d)(?:[$\p{ID_Continue}]|\u200c|\u200d|\\u\{\w+\}|\\u)+/uy;
const NUMBER = /(?:0[box][\da-f_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[-+]?[\d_]+)?)n?/iy;
const STRING = /'(?:\\[^]|[^\\'])*'|"(?:\\[^]|[^\\"])*"/y;
const SIGN =
  /\.\.\.|=>|\?\.(?!\d)|\+\+|--|[=!]==|(?:>>>|<<|>>|\*\*|&&|\|\||\?\?|[-+*/%&|^<>=!])=?|[{}()[\];,~?:.`]|$/y;
const KINDS = [
  ['name', NAME],
  ['number', NUMBER],
  ['string', STRING],
  ['sign', SIGN],
] as const;
const ESCAPE =
  /\\(?:x(\w\w)|u(\w{4})|u\{(\w+)\}|([0-3][0-7]{0,2}|[4-7][0-7]?)|(\r\n|[\n\r\u2028\u2029])|([^]))/g;

/** The text that a name, or the inside of a string or template, stands for. */
export function unescape(raw: string): string {
  return raw.replace(ESCAPE, (_, ...[byte, unit, point, octal, lineEnd, letter]: (string | undefined)[]) => {
    if (lineEnd) return '';
    if (letter) return '\b\f\n\r\t\v'['bfnrtv'.indexOf(letter)] ?? letter;
    return String.fromCodePoint(octal ? parseInt(octal, 8) : parseInt((byte ?? unit ?? point)!, 16));
  });
}

/** A text, one token at a time. Only the parser knows where a pattern or a template begins, so it reads those with `take`. */
export class Tokens {
  kind: (typeof KINDS)[number][0] = 'sign';
  /** The token as written; empty at the end. */
  word = '';
  start = 0;
  /** Where the token before it ended. */
  lastEnd = 0;

  constructor(readonly text: string) {
    this.next();
  }

  get onNewLine(): boolean {
    return /[\n\r\u2028\u2029]/.test(this.text.slice(this.lastEnd, this.start));
  }

  /** Moves on, and returns the token that it leaves. */
  next(): string {
    const { word } = this;
    this.lastEnd = this.start + word.length;
    this.start = this.lastEnd + this.match(BLANKS, this.lastEnd)!.length;
    for (const [kind, pattern] of KINDS) {
      const found = this.match(pattern, this.start);
      if (found === undefined) continue;
      this.kind = kind;
      this.word = found;
      return word;
    }
    return this.fail();
  }

  /** The tokens from the next on, to look ahead in. */
  peek(): Tokens {
    const ahead = Object.assign(new Tokens(''), this);
    ahead.next();
    return ahead;
  }

  /** Reads the present token anew, as what the pattern matches. */
  take(pattern: RegExp): string {
    return (this.word = this.match(pattern, this.start) ?? this.fail());
  }

  is(...words: string[]): boolean {
    return words.includes(this.word);
  }

  eat(word: string): boolean {
    if (this.word !== word) return false;
    this.next();
    return true;
  }

  expect(word: string): void {
    if (!this.eat(word)) this.fail();
  }

  fail(): never {
    throw new SyntaxError(`Cannot read the source at character ${this.start}.`);
  }

  private match(pattern: RegExp, from: number): string | undefined {
    pattern.lastIndex = from;
    return pattern.exec(this.text)?.[0];
  }
}
