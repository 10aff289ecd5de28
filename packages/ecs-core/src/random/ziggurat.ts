// Normal draws by the ziggurat of Marsaglia and Tsang, J. Stat. Softw. 5, 8 (2000): the area under exp(-x² / 2) is covered
// by layers of equal area, and a point in one of them nearly always lies under the curve too.
import { exp, log } from '../math/exponential.js';

interface Uniform {
  uniform(): number;
}

export const LAYERS = 256;
/** Where the tail begins, such that this many layers reach the top. */
const TAIL = 3.654152885361009;

/** The width of each layer from the bottom up, and the height of the curve there. The lowest one's takes in the tail. */
export const WIDTHS = new Float64Array(LAYERS + 1);
export const HEIGHTS = new Float64Array(LAYERS + 1);

// The tail's area over its height is Laplace's continued fraction.
let fraction = TAIL;
for (let k = 100; k > 0; k--) fraction = TAIL + k / fraction;
WIDTHS[0] = TAIL + 1 / fraction;
WIDTHS[1] = TAIL;
HEIGHTS[1] = exp((-TAIL * TAIL) / 2);
for (let k = 2; k < LAYERS; k++) {
  HEIGHTS[k] = HEIGHTS[k - 1] + (WIDTHS[0] * HEIGHTS[1]) / WIDTHS[k - 1];
  WIDTHS[k] = Math.sqrt(-2 * log(HEIGHTS[k]));
}
HEIGHTS[LAYERS] = 1;

/** The draw for a point that lies beyond the width of the layer above its own, or NaN if it is to be drawn again. */
export function atEdge(random: Uniform, layer: number, x: number): number {
  if (layer > 0) {
    const height = HEIGHTS[layer] + random.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
    return height < exp((-x * x) / 2) ? x : NaN;
  }
  for (;;) {
    const beyond = -log(1 - random.uniform()) / TAIL;
    if (-2 * log(1 - random.uniform()) > beyond * beyond) return Math.sign(x) * (TAIL + beyond);
  }
}
