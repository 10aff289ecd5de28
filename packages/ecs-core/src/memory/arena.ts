/** The first page belongs to the kernels' static data. */
export const PAGE_BYTES = 65536;
/** A cache line, so that threads that write different blocks never share one. */
const ALIGNMENT = 64;

/** The room that a block takes. One spare line lets a SIMD load run past its last element. */
export function footprint(bytes: number): number {
  return Math.ceil(bytes / ALIGNMENT) * ALIGNMENT + ALIGNMENT;
}

/** Hands out ranges of a linear memory: first fit, with freed neighbors merged. It holds no data. */
export class Arena {
  /** The end of the last range in use. */
  top = PAGE_BYTES;
  private readonly holes: { start: number; size: number }[] = [];

  take(size: number): number {
    const index = this.holes.findIndex((hole) => hole.size >= size);
    if (index < 0) return (this.top += size) - size;
    const hole = this.holes[index];
    hole.start += size;
    hole.size -= size;
    if (hole.size === 0) this.holes.splice(index, 1);
    return hole.start - size;
  }

  give(start: number, size: number): void {
    const { holes } = this;
    let index = holes.findIndex((hole) => hole.start > start);
    if (index < 0) index = holes.length;
    const merged = { start, size };
    if (holes[index]?.start === start + size) merged.size += holes.splice(index, 1)[0].size;
    if (index > 0 && holes[index - 1].start + holes[index - 1].size === start) {
      const [before] = holes.splice(--index, 1);
      merged.start = before.start;
      merged.size += before.size;
    }
    if (merged.start + merged.size === this.top) this.top = merged.start;
    else holes.splice(index, 0, merged);
  }
}
