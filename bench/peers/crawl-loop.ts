import { generator, shuffle } from './loops.js';

/** Metropolis movement on a checkerboard of cells as a bare loop, with no framework and no checks. Returns its step. */
export function crawlLoop(side: number, moveProbability: number, affinity: number): () => void {
  const random = generator(1);
  // A rim of walls spares the tests for edges.
  const width = side + 2;
  const taken = new Uint8Array(width * width).fill(1);
  const roots = new Float64Array(width * width);
  const start = [];
  for (let y = 1; y <= side; y++) {
    for (let x = 1; x <= side; x++) {
      const site = x + width * y;
      taken[site] = (x + y) % 2;
      roots[site] = taken[site] * Math.sqrt(affinity);
      if (taken[site] === 1) start.push(site);
    }
  }
  const sites = Int32Array.from(start);
  const steps = Int32Array.of(-1, 1, -width, width);
  const around = (site: number): number =>
    roots[site - 1] + roots[site + 1] + roots[site - width] + roots[site + width];
  return () => {
    shuffle(sites, sites.length, random);
    for (let k = 0; k < sites.length; k++) {
      if (random() >= moveProbability) continue;
      const site = sites[k];
      const target = site + steps[(4 * random()) | 0];
      if (taken[target] === 1) continue;
      const root = roots[site];
      const rise = root * (around(site) - around(target) + root);
      if (rise > 0 && random() >= Math.exp(-rise)) continue;
      taken[site] = roots[site] = 0;
      taken[target] = 1;
      roots[target] = root;
      sites[k] = target;
    }
  };
}
