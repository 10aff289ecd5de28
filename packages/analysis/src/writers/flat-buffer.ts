// As much of FlatBuffers as Arrow's metadata needs. All is aligned to 8 bytes, and every scalar takes 8: the format is
// little-endian, so a reader finds a narrower one at the same place.

/** Fields in order of their ids. A number is whole and not negative. */
export type FlatTable = readonly (number | FlatObject | undefined)[];

export type FlatObject =
  | string
  | { readonly table: FlatTable }
  | { readonly tables: readonly FlatTable[] }
  /** A list of structs, each of `width` 64-bit numbers. */
  | { readonly structs: readonly number[]; readonly width: number };

class Builder {
  bytes = new Uint8Array(512);
  length = 0;

  /** Takes zeroed room, and gives its place. */
  take(size: number): number {
    const at = this.length;
    this.length += 8 * Math.ceil(size / 8);
    if (this.length > this.bytes.length) {
      const grown = new Uint8Array(2 * this.length);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    return at;
  }

  /** It writes only the bytes that the value needs. */
  put(at: number, value: number): void {
    for (let rest = value, k = at; rest > 0; rest = Math.floor(rest / 256)) this.bytes[k++] = rest % 256;
  }

  /** Appends an object, and points to it from an earlier place. */
  link(from: number, object: FlatObject): void {
    this.put(from, this.append(object) - from);
  }

  private append(object: FlatObject): number {
    if (typeof object === 'string') {
      const text = new TextEncoder().encode(object);
      const at = this.list(text.length, text.length + 1);
      this.bytes.set(text, at + 4);
      return at;
    }
    if ('table' in object) return this.table(object.table);
    if ('tables' in object) {
      const at = this.list(object.tables.length, 4 * object.tables.length);
      object.tables.forEach((table, k) => this.link(at + 4 + 4 * k, { table }));
      return at;
    }
    const at = this.list(object.structs.length / object.width, 8 * object.structs.length);
    object.structs.forEach((value, k) => this.put(at + 4 + 8 * k, value));
    return at;
  }

  /** The count stands just before the items, which are aligned. */
  private list(count: number, size: number): number {
    const at = this.take(8 + size) + 4;
    this.put(at, count);
    return at;
  }

  private table(fields: FlatTable): number {
    const offsets = this.take(4 + 2 * fields.length);
    const at = this.take(8 + 8 * fields.length);
    this.put(offsets, 4 + 2 * fields.length);
    this.put(offsets + 2, 8 + 8 * fields.length);
    this.put(at, at - offsets);
    fields.forEach((field, k) => {
      if (field === undefined) return;
      this.put(offsets + 4 + 2 * k, 8 + 8 * k);
      if (typeof field === 'number') this.put(at + 8 + 8 * k, field);
      else this.link(at + 8 + 8 * k, field);
    });
    return at;
  }
}

/** Its length is a multiple of 8. */
export function flatBuffer(table: FlatTable): Uint8Array {
  const builder = new Builder();
  builder.link(builder.take(4), { table });
  return builder.bytes.subarray(0, builder.length);
}
