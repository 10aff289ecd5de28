/** Unpacks an LZ4 frame, in which pandas and R keep the buffers of an Arrow file. Its blocks may refer to earlier ones. */
export function unpackLz4Frame(frame: Uint8Array): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.byteLength);
  const flags = frame[4];
  let at = 7 + (flags & 8 ? 8 : 0) + (flags & 1 ? 4 : 0);
  let out = new Uint8Array(4 * frame.length);
  let done = 0;

  function makeRoom(count: number): void {
    if (done + count <= out.length) return;
    const old = out;
    (out = new Uint8Array(2 * (done + count))).set(old);
  }
  function copy(count: number): void {
    makeRoom(count);
    for (const end = at + count; at < end;) out[done++] = view.getUint8(at++);
  }
  function lengthFrom(start: number): number {
    let length = start;
    for (let more = start === 15 ? 255 : 0; more === 255; length += more) more = view.getUint8(at++);
    return length;
  }

  for (let head; (head = view.getUint32(at, true)) !== 0; at += flags & 16 ? 4 : 0) {
    const end = (at += 4) + (head & 0x7fffffff);
    if (head >>> 31) copy(end - at);
    while (at < end) {
      const token = view.getUint8(at++);
      copy(lengthFrom(token >> 4));
      if (at >= end) break;
      const back = view.getUint16(at, true);
      at += 2;
      if (back === 0 || back > done) throw new Error('a compressed block is damaged');
      const count = lengthFrom(token & 15) + 4;
      makeRoom(count);
      for (let k = 0; k < count; k++, done++) out[done] = out[done - back];
    }
  }
  return out.slice(0, done);
}
