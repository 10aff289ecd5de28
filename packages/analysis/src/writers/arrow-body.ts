import type { Batch } from '../tables/batch.js';

const utf8 = new TextEncoder();

/** The columns of one record batch, as Arrow lays them out. Its memory serves one batch after another. */
export class ArrowBody {
  /** For each column, its rows and its missing ones. */
  nodes: number[] = [];
  /** For each buffer, its place and its length. */
  buffers: number[] = [];
  private memory = new Uint8Array(0);
  private length = 0;

  /** The bytes last until the next call. */
  encode({ columns, data, length: rows }: Batch): Uint8Array {
    this.nodes = [];
    this.buffers = [];
    this.length = 0;
    columns.forEach(({ type }, k) => {
      const { values, missing } = data[k];
      if (missing) this.nodes.push(rows, rows - this.bits(rows, (row) => missing[row] === 0));
      else {
        this.nodes.push(rows, 0);
        this.commit(0);
      }
      if (Array.isArray(values)) this.texts(rows, values);
      else if (type === 'boolean') this.bits(rows, (row) => values[row] !== 0);
      else if (type === 'integer') this.integers(rows, values);
      else {
        new Float64Array(this.reserve(8 * rows), this.length, rows).set(values.subarray(0, rows));
        this.commit(8 * rows);
      }
    });
    return this.memory.subarray(0, this.length);
  }

  /** Makes room after the last buffer. */
  private reserve(bytes: number): ArrayBuffer {
    const needed = this.length + bytes + 8;
    if (needed > this.memory.length) {
      const grown = new Uint8Array(2 * needed);
      grown.set(this.memory.subarray(0, this.length));
      this.memory = grown;
    }
    return this.memory.buffer;
  }

  private commit(bytes: number): void {
    const end = this.length + bytes;
    this.buffers.push(this.length, bytes);
    this.length = 8 * Math.ceil(end / 8);
    this.memory.fill(0, end, this.length);
  }

  /** Returns the number that are set. */
  private bits(rows: number, isSet: (row: number) => boolean): number {
    const size = Math.ceil(rows / 8);
    const bytes = new Uint8Array(this.reserve(size), this.length, size).fill(0);
    let count = 0;
    for (let row = 0; row < rows; row++) {
      if (!isSet(row)) continue;
      bytes[row >> 3] |= 1 << (row & 7);
      count++;
    }
    this.commit(size);
    return count;
  }

  /** In two halves, since making a bigint of each is several times slower. A store wraps to 32 bits, and NaN to 0. */
  private integers(rows: number, values: Float64Array): void {
    const halves = new Int32Array(this.reserve(8 * rows), this.length, 2 * rows);
    for (let row = 0; row < rows; row++) {
      halves[2 * row] = values[row];
      halves[2 * row + 1] = Math.floor(values[row] / 2 ** 32);
    }
    this.commit(8 * rows);
  }

  private texts(rows: number, values: readonly string[]): void {
    let characters = 0;
    for (let row = 0; row < rows; row++) characters += values[row].length;
    // A UTF-16 unit takes at most three bytes.
    const offsets = new Int32Array(this.reserve(4 * rows + 8 + 3 * characters), this.length, rows + 1);
    this.commit(offsets.byteLength);
    const bytes = this.memory.subarray(this.length);
    let end = (offsets[0] = 0);
    for (let row = 0; row < rows; row++) {
      const text = values[row];
      let k = 0;
      for (let code; k < text.length && (code = text.charCodeAt(k)) < 128; k++) bytes[end++] = code;
      if (k < text.length) end += utf8.encodeInto(text.slice(k), bytes.subarray(end)).written;
      offsets[row + 1] = end;
    }
    this.commit(end);
  }
}
