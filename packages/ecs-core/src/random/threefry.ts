const ROTATIONS = Uint8Array.of(10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20);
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
  for (let injection = 1, r = 0; injection <= 5; injection++) {
    for (let twoRounds = 0; twoRounds < 2; twoRounds++, r = (r + 4) & 15) {
      a = (a + b) | 0;
      b = rotate(b, ROTATIONS[r]) ^ a;
      c = (c + d) | 0;
      d = rotate(d, ROTATIONS[r + 1]) ^ c;
      a = (a + d) | 0;
      d = rotate(d, ROTATIONS[r + 2]) ^ a;
      c = (c + b) | 0;
      b = rotate(b, ROTATIONS[r + 3]) ^ c;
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
