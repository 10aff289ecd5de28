const KEY_PARITY = 0x1bd11bda;
const keys = new Int32Array(9);

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/**
 * Threefry-4x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, SC 2011): four random words for each key and
 * counter. It needs only 32-bit addition, rotation and xor, which a GPU has too.
 */
export function threefry(key: Int32Array, counter: Int32Array, out: Int32Array): void {
  for (let k = 0; k < 4; k++) keys[k] = keys[k + 5] = key[k];
  keys[4] = KEY_PARITY ^ key[0] ^ key[1] ^ key[2] ^ key[3];
  let a = (counter[0] + keys[0]) | 0;
  let b = (counter[1] + keys[1]) | 0;
  let c = (counter[2] + keys[2]) | 0;
  let d = (counter[3] + keys[3]) | 0;
  for (let injection = 1; injection <= 5; injection++) {
    // The rotations are written out, which makes each one instruction.
    if (injection & 1) {
      b = rotate(b, 10) ^ (a = (a + b) | 0);
      d = rotate(d, 26) ^ (c = (c + d) | 0);
      d = rotate(d, 11) ^ (a = (a + d) | 0);
      b = rotate(b, 21) ^ (c = (c + b) | 0);
      b = rotate(b, 13) ^ (a = (a + b) | 0);
      d = rotate(d, 27) ^ (c = (c + d) | 0);
      d = rotate(d, 23) ^ (a = (a + d) | 0);
      b = rotate(b, 5) ^ (c = (c + b) | 0);
    } else {
      b = rotate(b, 6) ^ (a = (a + b) | 0);
      d = rotate(d, 20) ^ (c = (c + d) | 0);
      d = rotate(d, 17) ^ (a = (a + d) | 0);
      b = rotate(b, 11) ^ (c = (c + b) | 0);
      b = rotate(b, 25) ^ (a = (a + b) | 0);
      d = rotate(d, 10) ^ (c = (c + d) | 0);
      d = rotate(d, 18) ^ (a = (a + d) | 0);
      b = rotate(b, 20) ^ (c = (c + b) | 0);
    }
    a = (a + keys[injection]) | 0;
    b = (b + keys[injection + 1]) | 0;
    c = (c + keys[injection + 2]) | 0;
    d = (d + keys[injection + 3] + injection) | 0;
  }
  out[0] = a;
  out[1] = b;
  out[2] = c;
  out[3] = d;
}
