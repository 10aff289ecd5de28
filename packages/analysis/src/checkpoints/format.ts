// The bytes of a checkpoint. docs/checkpoints.md describes them.
import { InputError, LimitError } from '@morula/ecs-core';
import { crc32 } from './crc.js';
import { pack, padded, unpack } from './plain-codec.js';

export const FORMAT_VERSION = 1;
/** A transfer that changes line endings, or drops the top bit, spoils these. */
const MAGIC = Uint8Array.of(0x89, 0x4d, 0x52, 0x4c, 0x0d, 0x0a, 0x1a, 0x0a);
export const HEAD_BYTES = 64;
const At = { version: 8, textBytes: 12, length: 16, run: 24, headSum: 60 } as const;
const RUN_BYTES = 36;
const SUM_BYTES = 4;
/** The longest array of bytes that Node 20 can make. */
const MAX_BYTES = 2 ** 32 - 1;

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The pieces of a file, in order. Some are views of the arrays in `content`. */
export function encodeFrame(run: string, content: unknown): Uint8Array[] {
  const { tree, arrays, bytes } = pack(content);
  let text: Uint8Array;
  try {
    text = new TextEncoder().encode(JSON.stringify(tree));
  } catch {
    throw new LimitError(
      'The plain data in this simulation is more than a checkpoint holds, which is 500 MB of JSON. Keep less in fields of type data.',
    );
  }
  const length = HEAD_BYTES + padded(text.length) + bytes + SUM_BYTES;
  if (length > MAX_BYTES)
    throw new LimitError(
      `The checkpoint would have ${Math.ceil(length / 1e6)} MB, and can have 4294. Make the model smaller.`,
    );
  const head = new Uint8Array(HEAD_BYTES);
  const view = viewOf(head);
  head.set(MAGIC);
  view.setUint32(At.version, FORMAT_VERSION, true);
  view.setUint32(At.textBytes, text.length, true);
  view.setBigUint64(At.length, BigInt(length), true);
  head.set(new TextEncoder().encode(run).subarray(0, RUN_BYTES), At.run);
  view.setUint32(At.headSum, crc32(head.subarray(0, At.headSum)), true);
  const pieces = [
    head,
    ...[text, ...arrays].flatMap((piece) =>
      piece.length % 8 === 0 ? [piece] : [piece, new Uint8Array(8 - (piece.length % 8))],
    ),
  ];
  const sum = new Uint8Array(SUM_BYTES);
  viewOf(sum).setUint32(
    0,
    pieces.reduce((crc, piece) => crc32(piece, crc), 0),
    true,
  );
  return [...pieces, sum];
}

function refuseAltered(name: string): never {
  throw new InputError(
    `${name} has been altered or damaged: its checksum does not match. Use another copy, or an earlier checkpoint.`,
  );
}

function refuseCut(name: string, has: number, wanted: string): never {
  throw new InputError(
    `${name} is cut off: it has ${has} bytes of ${wanted}. Copy it again, or use an earlier checkpoint.`,
  );
}

export const startsAsFrame = (bytes: Uint8Array): boolean =>
  MAGIC.every((byte, k) => k >= bytes.length || byte === bytes[k]);

/** What the first `HEAD_BYTES` say. */
export function decodeHead(name: string, bytes: Uint8Array): { run: string; length: number } {
  if (!startsAsFrame(bytes))
    throw new InputError(
      `${name} is not a morula checkpoint, or its start is damaged. Give a file that --checkpoint or saveCheckpoint() wrote.`,
    );
  if (bytes.length < HEAD_BYTES) refuseCut(name, bytes.length, `at least ${HEAD_BYTES}`);
  const view = viewOf(bytes);
  // The head is the same in all formats, so that a damaged version number is not taken for a newer one.
  if (view.getUint32(At.headSum, true) !== crc32(bytes.subarray(0, At.headSum))) refuseAltered(name);
  const version = view.getUint32(At.version, true);
  if (version > FORMAT_VERSION)
    throw new InputError(
      `${name} is in the newer format ${version}, and this morula reads up to ${FORMAT_VERSION}. Update morula.`,
    );
  if (version === 0) refuseAltered(name);
  return {
    run: new TextDecoder().decode(bytes.subarray(At.run, At.run + RUN_BYTES)),
    length: Number(view.getBigUint64(At.length, true)),
  };
}

/** It parses data, and runs nothing. */
export function decodeFrame(name: string, bytes: Uint8Array): { run: string; content: unknown } {
  const { run, length } = decodeHead(name, bytes);
  if (bytes.length < length) refuseCut(name, bytes.length, String(length));
  if (bytes.length > length && startsAsFrame(bytes.subarray(length)))
    throw new InputError(`${name} holds several states. Read a history with historyFile().`);
  const end = length - SUM_BYTES;
  if (bytes.length > length || viewOf(bytes).getUint32(end, true) !== crc32(bytes.subarray(0, end)))
    refuseAltered(name);
  const textBytes = viewOf(bytes).getUint32(At.textBytes, true);
  try {
    const tree: unknown = JSON.parse(
      new TextDecoder().decode(bytes.subarray(HEAD_BYTES, HEAD_BYTES + textBytes)),
    );
    return { run, content: unpack(tree, bytes.subarray(HEAD_BYTES + padded(textBytes), end)) };
  } catch (error) {
    throw new InputError(`${name} is damaged, though its checksum matches. ${(error as Error).message}`);
  }
}
