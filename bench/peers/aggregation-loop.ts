// The model `aggregation` as a programmer would write it without a framework: linked cell lists, made anew each step.
const CORE = 0.8;
const REACH = 1;
const CELL_EDGE = 2;

export interface Aggregation {
  readonly particles: number;
  readonly side: number;
  readonly noise: number;
  readonly dt: number;
}

/** Returns one step of Euler-Maruyama, at constant noise. */
export function aggregationLoop({ particles, side, noise, dt }: Aggregation): () => void {
  const [x, y] = [0, 1].map(() =>
    Float64Array.from({ length: particles }, () => side * (Math.random() - 0.5)),
  );
  const [fx, fy] = [0, 1].map(() => new Float64Array(particles));
  const inner = Math.ceil(side / CELL_EDGE);
  // A ring of empty cells spares the loops a test for the edge.
  const width = inner + 2;
  const heads = new Int32Array(width * width);
  const next = new Int32Array(particles);
  const cells = new Int32Array(particles);
  const edge = side / 2 - CORE / 2;
  const kick = noise * Math.sqrt(dt);
  const along = (place: number): number =>
    Math.min(Math.max(Math.floor((place + side / 2) / CELL_EDGE), 0), inner - 1) + 1;

  function sumForces(i: number): void {
    let sumX = Math.abs(x[i]) > edge ? -Math.sign(x[i]) : 0;
    let sumY = Math.abs(y[i]) > edge ? -Math.sign(y[i]) : 0;
    for (let row = cells[i] - width; row <= cells[i] + width; row += width) {
      for (let cell = row - 1; cell <= row + 1; cell++) {
        for (let j = heads[cell]; j >= 0; j = next[j]) {
          const dx = x[i] - x[j];
          const dy = y[i] - y[j];
          const square = dx * dx + dy * dy;
          if (square === 0 || square >= REACH * REACH) continue;
          const distance = Math.sqrt(square);
          const force = (distance < CORE ? CORE - distance : distance - REACH) / distance;
          sumX += force * dx;
          sumY += force * dy;
        }
      }
    }
    fx[i] = sumX;
    fy[i] = sumY;
  }

  /** Marsaglia's polar method gives two normal draws at once. */
  function move(i: number): void {
    for (;;) {
      const u = 2 * Math.random() - 1;
      const v = 2 * Math.random() - 1;
      const square = u * u + v * v;
      if (square >= 1 || square === 0) continue;
      const scale = kick * Math.sqrt((-2 * Math.log(square)) / square);
      x[i] += fx[i] * dt + scale * u;
      y[i] += fy[i] * dt + scale * v;
      return;
    }
  }

  return () => {
    heads.fill(-1);
    for (let i = 0; i < particles; i++) {
      const cell = (cells[i] = along(x[i]) + width * along(y[i]));
      next[i] = heads[cell];
      heads[cell] = i;
    }
    for (let i = 0; i < particles; i++) sumForces(i);
    for (let i = 0; i < particles; i++) move(i);
  };
}
