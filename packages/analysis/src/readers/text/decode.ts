import { InputError } from '@morula/ecs-core';

/** What Windows-1252 has at 0x80 to 0x9f. Node's own decoder takes that code page for Latin-1. */
const WINDOWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** How other code pages and UTF-8 look as Windows-1252: long runs beyond ASCII, unused codes, and pairs like Ã©. */
const NOT_WESTERN = /[^ -~\s]{4}|[\x81\x8d\x8f\x90\x9dƒ]|[ÂÃ][\xa0-\xbf]|â€/;

/** Engines cannot hold a longer string. */
const MOST_BYTES = 500_000_000;

const NOT_TEXT: readonly (readonly [start: string, what: string])[] = [
  ['PK\x03\x04', 'a workbook or a zip archive. Save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save the sheet as CSV'],
  ['\x1f\x8b', 'compressed with gzip. Unpack it first'],
  ['FEA1', 'in the first version of Feather. Write it again as Arrow'],
  ['\xff\xfe\0\0', 'in UTF-32. Save it as UTF-8'],
  ['\0\0\xfe\xff', 'in UTF-32. Save it as UTF-8'],
];

/** @param marks a character for each byte */
export function hasBytes(bytes: Uint8Array, marks: string, at = 0): boolean {
  return marks.split('').every((mark, k) => bytes[at + k] === mark.charCodeAt(0));
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (hasBytes(bytes, '\xef\xbb\xbf')) return 'utf-8';
  if (hasBytes(bytes, '\xff\xfe') || (bytes[0] > 0 && bytes[1] === 0)) return 'utf-16le';
  if (hasBytes(bytes, '\xfe\xff') || (bytes[0] === 0 && bytes[1] > 0)) return 'utf-16be';
  return undefined;
}

/** The text of a file in UTF-8, UTF-16 or, failing those, Windows-1252. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const other = NOT_TEXT.find(([start]) => hasBytes(bytes, start));
  if (other) throw new InputError(`${name} is ${other[1]}.`);
  if (bytes.length > MOST_BYTES)
    throw new InputError(`${name} has more than 500 MB of text. Save it as Arrow or Parquet.`);
  const marked = markedEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(marked, { fatal: true }).decode(bytes);
  } catch {
    if (marked)
      throw new InputError(`${name} starts as ${marked}, but is cut off or damaged. Save it again.`);
    text = new TextDecoder('latin1')
      .decode(bytes)
      .replaceAll(/[\x80-\x9f]/g, (mark) => WINDOWS[mark.charCodeAt(0) - 0x80]);
    const odd = text.search(NOT_WESTERN);
    if (odd >= 0) {
      throw new InputError(
        `${name}, ${placeIn(text, odd)}: This is neither UTF-8 nor Windows-1252, or a mix of the two. Save the file as UTF-8.`,
      );
    }
  }
  if (text.includes('\0')) throw new InputError(`${name} is no text file, or is damaged. Save it as UTF-8.`);
  // DOS ends a file with Ctrl-Z, and a file that has been converted may have a second byte-order mark.
  return text.slice(text.startsWith('\ufeff') ? 1 : 0, text.endsWith('\x1a') ? -1 : undefined);
}

/** Where a character is, as in `line 3, column 12`. */
export function placeIn(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}

/** What `read` functions take. Text is taken as it is. */
export type Content = Uint8Array | ArrayBuffer | string;

export function bytesOf(content: Content, name: string): Uint8Array {
  if (typeof name !== 'string') throw new InputError('Give the name of the file after its content.');
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (content instanceof Uint8Array) return content;
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  throw new InputError(`The content of ${name} must be bytes or text. Await it, if it is a promise.`);
}
