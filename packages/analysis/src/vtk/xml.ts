// VTK's XML files, with their arrays appended as raw bytes.
import type { Sink } from '../writers/writer.js';

/** An array whose size is known before its bytes are made, so that a file needs no more memory than a piece of one. */
export interface DataArray {
  readonly name: string;
  readonly type: string;
  readonly tuples: number;
  readonly components?: number;
  readonly bytes: number;
  write(put: (piece: ArrayBufferView) => void): void;
}

type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface Element {
  readonly tag: string;
  readonly attributes?: Attributes;
  readonly children: readonly (Element | DataArray)[];
}

/** XML has no way to write most control characters, so they become U+FFFD. */
export function attributesOf(attributes: Attributes = {}): string {
  const escape = (text: string): string =>
    text
      .replaceAll(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
      .replaceAll(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
  return Object.entries(attributes)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escape(String(value))}"`))
    .join('');
}

const TYPES = [
  [Float64Array, 'Float64'],
  [Float32Array, 'Float32'],
  [Int32Array, 'Int32'],
  [Uint32Array, 'UInt32'],
  [Int16Array, 'Int16'],
  [Uint16Array, 'UInt16'],
  [Int8Array, 'Int8'],
  [Uint8Array, 'UInt8'],
] as const;

/** A typed array keeps its type, and is not copied. */
export function numberArray(name: string, values: ArrayLike<number>): DataArray {
  const type = TYPES.find(([kind]) => values instanceof kind)?.[1];
  const view = type ? (values as Float64Array) : Float64Array.from(values);
  return {
    name,
    type: type ?? 'Float64',
    tuples: view.length,
    bytes: view.byteLength,
    write: (put) => put(view),
  };
}

/** @param pieces hands over the texts, and is called twice */
export function textArray(
  name: string,
  pieces: (take: (texts: readonly string[]) => void) => void,
): DataArray {
  const utf8 = new TextEncoder();
  const encode = (texts: readonly string[]): Uint8Array =>
    utf8.encode(texts.map((text) => `${text.replaceAll('\0', '\uFFFD')}\0`).join(''));
  let [tuples, bytes] = [0, 0];
  pieces((texts) => {
    tuples += texts.length;
    bytes += encode(texts).length;
  });
  return { name, type: 'String', tuples, bytes, write: (put) => pieces((texts) => put(encode(texts))) };
}

/** What the numbers of an enum stand for, from 0. */
export function labelArray(name: string, labels: readonly string[]): DataArray {
  return textArray(`${name} labels`, (take) => take(labels));
}

export function writeXml(sink: Sink, root: Element): void {
  const arrays: DataArray[] = [];
  let offset = 0;
  function lines(node: Element | DataArray, indent: string): string {
    if ('tag' in node) {
      const inner = node.children.map((child) => lines(child, `${indent}  `)).join('');
      return `${indent}<${node.tag}${attributesOf(node.attributes)}>\n${inner}${indent}</${node.tag}>\n`;
    }
    const attributes = attributesOf({
      type: node.type,
      Name: node.name,
      NumberOfComponents: node.components,
      NumberOfTuples: node.tuples,
      format: 'appended',
      offset,
    });
    arrays.push(node);
    offset += 8 + node.bytes;
    return `${indent}<${node.type === 'String' ? 'Array' : 'DataArray'}${attributes}/>\n`;
  }
  sink.write(
    `<?xml version="1.0"?>\n<VTKFile type="${root.tag}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n${lines(root, '  ')}  <AppendedData encoding="raw">\n_`,
  );
  const put = ({ buffer, byteOffset, byteLength }: ArrayBufferView): void =>
    sink.write(new Uint8Array(buffer, byteOffset, byteLength));
  for (const array of arrays) {
    put(BigUint64Array.of(BigInt(array.bytes)));
    array.write(put);
  }
  sink.write('\n  </AppendedData>\n</VTKFile>\n');
}
