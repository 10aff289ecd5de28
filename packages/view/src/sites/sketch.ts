const PIVOTS = 24;
const ITERATIONS = 60;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The nodes that can be reached from one, nearest first. It writes their numbers of moves, where those are -1. */
function search(near: readonly number[][], start: number, moves: Int32Array): number[] {
  const found = [start];
  moves[start] = 0;
  for (const node of found) {
    for (const next of near[node]) {
      if (moves[next] >= 0) continue;
      moves[next] = moves[node] + 1;
      found.push(next);
    }
  }
  return found;
}

/** For each of a few nodes far apart, the squared numbers of moves to all, with the means of rows and columns removed. */
function pivotRows(near: readonly number[][], part: readonly number[], moves: Int32Array): Float64Array[] {
  const nearest = new Float64Array(part.length).fill(Infinity);
  const rows: Float64Array[] = [];
  for (let pivot = 0; rows.length < Math.min(PIVOTS, part.length);) {
    for (const node of part) moves[node] = -1;
    search(near, part[pivot], moves);
    const row = Float64Array.from(part, (node) => moves[node] * moves[node]);
    row.forEach((square, k) => (nearest[k] = Math.min(nearest[k], square)));
    pivot = nearest.reduce((best, square, k) => (square > nearest[best] ? k : best), 0);
    const mean = row.reduce((sum, square) => sum + square) / row.length;
    rows.push(row.map((square) => square - mean));
  }
  part.forEach((_, k) => {
    const mean = rows.reduce((sum, row) => sum + row[k], 0) / rows.length;
    for (const row of rows) row[k] -= mean;
  });
  return rows;
}

/** The two directions in which the rows vary most, by power iteration, each within -2 to 2. */
function mainAxes(rows: readonly Float64Array[]): Float64Array[] {
  const products = rows.map((a) => Float64Array.from(rows, (b) => dot(a, b)));
  const found: Float64Array[] = [];
  return [0, 1].map((axis) => {
    let weights = Float64Array.from(rows, (_, k) => ((k * k + 3 * axis * k + axis) % 7) - 2.5);
    for (let turn = 0; turn < ITERATIONS; turn++) {
      const next = Float64Array.from(products, (row) => dot(row, weights));
      for (const other of found) {
        const overlap = dot(next, other);
        other.forEach((weight, k) => (next[k] -= overlap * weight));
      }
      const size = Math.sqrt(dot(next, next)) || 1;
      weights = next.map((weight) => weight / size);
    }
    found.push(weights);
    const places = rows[0].map((_, node) => rows.reduce((sum, row, k) => sum + weights[k] * row[node], 0));
    const size = Math.sqrt(dot(places, places) / places.length) || 1;
    // Long tails would shrink the picture of all the rest.
    return places.map((place) => 2 * Math.tanh(place / size / 2));
  });
}

/**
 * A rough place for each node, about one to a unit of area, by Brandes and Pich's pivot MDS. It gets the shape of
 * the whole right, which forces alone leave folded. The largest connected part is in the middle, and the others round it.
 */
export function sketch(
  count: number,
  ends: Int32Array,
): { xs: Float64Array; ys: Float64Array; connected: boolean } {
  const near = Array.from({ length: count }, (): number[] => []);
  ends.forEach((node, k) => near[node].push(ends[k ^ 1]));
  const moves = new Int32Array(count).fill(-1);
  const parts = [];
  for (let node = 0; node < count; node++) if (moves[node] < 0) parts.push(search(near, node, moves));
  const [x, y] = [new Float64Array(count), new Float64Array(count)];
  let placed = 0;
  parts
    .toSorted((a, b) => b.length - a.length)
    .forEach((part, rank) => {
      const axes = part.length > 1 ? mainAxes(pivotRows(near, part, moves)) : [[0], [0]];
      const size = 0.3 * Math.sqrt(part.length);
      const out = rank === 0 ? 0 : 0.7 * Math.sqrt(placed) + 2 * size;
      part.forEach((node, k) => {
        // Nodes with the same neighbors would lie on one another.
        x[node] = out * Math.cos(2.4 * rank) + size * axes[0][k] + 0.2 * Math.cos(2.4 * k);
        y[node] = out * Math.sin(2.4 * rank) + size * axes[1][k] + 0.2 * Math.sin(2.4 * k);
      });
      placed += part.length;
    });
  return { xs: x, ys: y, connected: parts.length === 1 };
}
