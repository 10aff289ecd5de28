import { entriesOf, isNumberArray } from './plain-data.js';

const MULTIPLIERS = Int32Array.of(0x239b961b, 0xab0e9789, 0x38b34ae5, 0xa1e38b93);
const OFFSETS = Int32Array.of(0x561ccd1b, 0x0bcaa747, 0x96cd1c35, 0x32ac3b17);
const Tag = { text: 1, number: 2, numbers: 3, list: 4, record: 5, constant: 6 } as const;

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

function avalanche(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** A 128-bit hash of words, with the rounds of MurmurHash3. It detects accidents, not forgeries. */
class Hasher {
  private readonly lanes = new Int32Array(4);
  private readonly bits = new DataView(new ArrayBuffer(8));
  private lane = 0;

  word(word: number): void {
    const { lanes, lane } = this;
    const next = (lane + 1) & 3;
    const mixed = Math.imul(rotate(Math.imul(word, MULTIPLIERS[lane]), 15 + lane), MULTIPLIERS[next]);
    lanes[lane] = Math.imul(rotate(lanes[lane] ^ mixed, 19 - 2 * lane) + lanes[next], 5) + OFFSETS[lane];
    this.lane = next;
  }

  number(value: number): void {
    this.bits.setFloat64(0, value);
    // Processors differ in the bits of a NaN that they make.
    this.word(Number.isNaN(value) ? -1 : this.bits.getInt32(0));
    this.word(Number.isNaN(value) ? -1 : this.bits.getInt32(4));
  }

  text(value: string): void {
    this.word(value.length);
    for (let k = 0; k < value.length; k++) this.word(value.charCodeAt(k));
  }

  data(value: unknown, depth: number): void {
    if (isNumberArray(value)) {
      this.word(Tag.numbers);
      this.text(value[Symbol.toStringTag]);
      this.word(value.length);
      for (let k = 0; k < value.length; k++) this.number(value[k]);
      return;
    }
    const entries = entriesOf('Saved state', value, depth);
    if (entries) {
      this.word(Array.isArray(value) ? Tag.list : Tag.record);
      this.word(entries.length);
      for (const [key, item] of entries) {
        this.text(key);
        this.data(item, depth + 1);
      }
    } else if (typeof value === 'number') {
      this.word(Tag.number);
      this.number(value);
    } else {
      this.word(typeof value === 'string' ? Tag.text : Tag.constant);
      this.text(String(value));
    }
  }

  finish(): string {
    const { lanes } = this;
    for (let k = 0; k < 8; k++) lanes[k & 3] = avalanche(lanes[k & 3] + lanes[(k + 3) & 3]);
    return Array.from(lanes, (lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
  }
}

/** 32 hexadecimal digits that change with any bit of the data, except that all NaNs are alike. */
export function digestOf(data: unknown): string {
  const hasher = new Hasher();
  hasher.data(data, 0);
  return hasher.finish();
}
