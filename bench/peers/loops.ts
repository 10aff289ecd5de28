// The three models as bare loops over typed arrays, with no framework and no checks. Each returns its step.
type Params = Record<string, number>;

/** A fast sequential generator (sfc32), giving numbers in [0, 1). */
export function generator(seed: number): () => number {
  const s = Int32Array.of(0x9e3779b9, 0x243f6a88, seed, 1);
  const next = () => {
    const t = (s[0] + s[1] + s[3]++) | 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + t;
    return (t >>> 0) / 4294967296;
  };
  for (let i = 0; i < 16; i++) next();
  return next;
}

export function shuffle(order: Int32Array, n: number, random: () => number): void {
  for (let i = n - 1; i > 0; i--) {
    const j = (random() * (i + 1)) | 0,
      t = order[i];
    order[i] = order[j];
    order[j] = t;
  }
}

function schelling(p: Params, seed: number): () => void {
  const random = generator(seed),
    { width, height, radius, minSame } = p,
    cells = width * height;
  const grid = new Int32Array(cells).fill(-1),
    empty = new Int32Array(cells),
    order = new Int32Array(cells);
  const x = new Int32Array(cells),
    y = new Int32Array(cells),
    group = new Uint8Array(cells);
  let n = 0,
    empties = 0;
  for (let c = 0; c < cells; c++) {
    if (random() >= p.density) {
      empty[empties++] = c;
      continue;
    }
    x[n] = c % width;
    y[n] = (c / width) | 0;
    group[n] = random() < p.groupOneFraction ? 1 : 0;
    grid[c] = order[n] = n++;
  }
  const same = (a: number) => {
    const x0 = Math.max(0, x[a] - radius),
      x1 = Math.min(width - 1, x[a] + radius);
    const y1 = Math.min(height - 1, y[a] + radius),
      mine = group[a];
    let count = -1;
    for (let j = Math.max(0, y[a] - radius); j <= y1; j++)
      for (let i = x0; i <= x1; i++) {
        const o = grid[j * width + i];
        if (o >= 0 && group[o] === mine) count++;
      }
    return count;
  };
  return () => {
    shuffle(order, n, random);
    for (let k = 0; k < n; k++) {
      const a = order[k];
      if (same(a) >= minSame || empties === 0) continue;
      const e = (random() * empties) | 0,
        to = empty[e],
        from = y[a] * width + x[a];
      empty[e] = from;
      grid[from] = -1;
      grid[to] = a;
      x[a] = to % width;
      y[a] = (to / width) | 0;
    }
  };
}

function wolfSheep(p: Params, seed: number): () => void {
  const random = generator(seed),
    { width, height } = p,
    cells = width * height,
    room = 16 * cells + p.initialSheep + p.initialWolves;
  const due = new Int32Array(cells).map(() => (random() < 0.5 ? 0 : (random() * p.regrowthTime) | 0));
  const herd = (n: number, gain: number, chance: number) => {
    const h = {
      n,
      gain,
      chance,
      cell: new Int32Array(room),
      energy: new Float64Array(room),
      order: new Int32Array(room),
    };
    for (let a = 0; a < n; a++) {
      h.cell[a] = random() * cells;
      h.energy[a] = random() * 2 * gain;
    }
    return h;
  };
  const sheep = herd(p.initialSheep, p.sheepGain, p.sheepReproduce),
    wolves = herd(p.initialWolves, p.wolfGain, p.wolfReproduce);
  const head = new Int32Array(cells),
    count = new Int32Array(cells),
    next = new Int32Array(room);
  let t = 0;
  const wander = (c: number) => {
    const x = c % width,
      y = (c / width) | 0;
    for (;;) {
      let k = (random() * 8) | 0;
      if (k > 3) k++;
      const i = x + (k % 3) - 1,
        j = y + ((k / 3) | 0) - 1;
      if (i >= 0 && j >= 0 && i < width && j < height) return j * width + i;
    }
  };
  const graze = (c: number) => due[c] < t && (due[c] = t + p.regrowthTime) > 0;
  const hunt = (c: number) => {
    if (count[c] === 0) return false;
    let before = -1,
      s = head[c];
    for (let k = (random() * count[c]--) | 0; k > 0; k--) {
      before = s;
      s = next[s];
    }
    if (before < 0) head[c] = next[s];
    else next[before] = next[s];
    sheep.energy[s] = -1;
    return true;
  };
  const turn = (h: typeof sheep) => {
    const { n, cell, energy, order } = h;
    for (let a = 0; a < n; a++) order[a] = a;
    shuffle(order, n, random);
    for (let k = 0; k < n; k++) {
      const a = order[k],
        c = (cell[a] = wander(cell[a]));
      energy[a] += (h === sheep ? graze(c) : hunt(c)) ? h.gain - 1 : -1;
      if (energy[a] >= 0 && random() < h.chance) {
        cell[h.n] = c;
        energy[h.n++] = energy[a] /= 2;
      }
    }
  };
  const bury = (h: typeof sheep) => {
    let n = 0;
    for (let a = 0; a < h.n; a++)
      if (h.energy[a] >= 0) {
        h.cell[n] = h.cell[a];
        h.energy[n++] = h.energy[a];
      }
    h.n = n;
  };
  return () => {
    t++;
    turn(sheep);
    count.fill(0);
    for (let s = 0; s < sheep.n; s++)
      if (sheep.energy[s] >= 0) {
        const c = sheep.cell[s];
        next[s] = head[c];
        head[c] = s;
        count[c]++;
      }
    turn(wolves);
    bury(sheep);
    bury(wolves);
  };
}

function flocking(p: Params, seed: number): () => void {
  const random = generator(seed),
    { width, height, birds: n, vision } = p;
  const column = (f: () => number) => new Float64Array(n).map(f);
  const x = column(() => random() * width),
    y = column(() => random() * height);
  const vx = column(() => 2 * random() - 1),
    vy = column(() => 2 * random() - 1);
  const nx = Math.floor(width / vision),
    ny = Math.floor(height / vision);
  if (nx < 3 || ny < 3) throw new RangeError('this baseline needs a space at least three visions wide');
  const order = new Int32Array(n).map((_, i) => i),
    head = new Int32Array(nx * ny).fill(-1),
    next = new Int32Array(n);
  const binOf = (a: number) => (((y[a] / height) * ny) | 0) * nx + (((x[a] / width) * nx) | 0);
  const link = (a: number, b: number) => {
    next[a] = head[b];
    head[b] = a;
  };
  for (let a = 0; a < n; a++) link(a, binOf(a));
  const sums = new Float64Array(2);
  const look = (a: number) => {
    const b = binOf(a),
      bx = b % nx,
      by = (b / nx) | 0,
      near = p.separation ** 2,
      far = vision * vision;
    let seen = 0,
      ax = 0,
      ay = 0;
    for (let j = by - 1; j <= by + 1; j++)
      for (let i = bx - 1; i <= bx + 1; i++) {
        const sx = i < 0 ? -1 : i >= nx ? 1 : 0,
          sy = j < 0 ? -1 : j >= ny ? 1 : 0,
          ox = x[a] - sx * width,
          oy = y[a] - sy * height;
        for (let o = head[(j - sy * ny) * nx + i - sx * nx]; o >= 0; o = next[o]) {
          const dx = x[o] - ox,
            dy = y[o] - oy,
            d2 = dx * dx + dy * dy;
          if (d2 > far || o === a) continue;
          const pull = d2 < near ? p.cohereFactor - p.separateFactor : p.cohereFactor;
          ax += pull * dx + p.matchFactor * vx[o];
          ay += pull * dy + p.matchFactor * vy[o];
          seen++;
        }
      }
    sums[0] = ax;
    sums[1] = ay;
    return seen;
  };
  const wrap = (v: number, size: number) => (v < 0 ? (v + size) % size : v >= size ? v - size : v);
  return () => {
    shuffle(order, n, random);
    for (let k = 0; k < n; k++) {
      const a = order[k],
        from = binOf(a),
        seen = look(a);
      if (seen > 0) {
        const u = vx[a] + sums[0] / seen,
          v = vy[a] + sums[1] / seen,
          length = Math.sqrt(u * u + v * v);
        vx[a] = u / length;
        vy[a] = v / length;
      }
      x[a] = wrap(x[a] + p.speed * vx[a], width);
      y[a] = wrap(y[a] + p.speed * vy[a], height);
      const to = binOf(a);
      if (to === from) continue;
      if (head[from] === a) head[from] = next[a];
      else {
        let o = head[from];
        while (next[o] !== a) o = next[o];
        next[o] = next[a];
      }
      link(a, to);
    }
  };
}

export const LOOPS: Record<string, typeof schelling> = { schelling, 'wolf-sheep': wolfSheep, flocking };
