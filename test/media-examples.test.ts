import { loadModel } from 'morula/cli';
import { describe, expect, it } from 'vitest';
import { begin } from './compiler/support.js';
import { rulesOf } from './support/media.js';

const [aggregation, patterning] = await Promise.all([loadModel('aggregation'), loadModel('patterning')]);

describe('aggregation', () => {
  function placed(xs, params = {}) {
    const sim = begin(aggregation, { params: { particles: 0, noise: 0, integrator: 'euler', ...params } });
    sim.parts.plane.agents.spawnMany(xs.length, { x: xs });
    return sim;
  }

  it('uses forces that are fresh', () => {
    const sim = placed([0.1, -0.1]);
    const path = [0, 1, 2].map(() => (sim.step(), sim.agent(1).x));
    expect(path).toEqual([0.16, 0.208, 0.2464].map((x) => expect.closeTo(x, 12)));
  });

  it('attracts beyond the core, and turns back at a wall', () => {
    const sim = placed([0.45, -0.45, 9.7, -11]);
    sim.step();
    expect(sim.parts.plane.agents.map(({ x }) => x)).toEqual(
      [0.44, -0.44, 9.6, -10.9].map((x) => expect.closeTo(x, 12)),
    );
  });

  it('counts chains as clusters, as they are now', () => {
    const sim = placed([0, 2.7, 0.9, 1.8, 5, 5.5, 8]);
    expect(sim.metrics()).toMatchObject({ meanNeighbors: 8 / 7, clusters: 3, largestCluster: 4 });
    sim.agent(3).remove();
    expect(sim.metrics()).toMatchObject({ meanNeighbors: 4 / 6, clusters: 4, largestCluster: 2 });
    expect(placed([]).metrics()).toMatchObject({ clusters: 0, largestCluster: 0 });
  });

  it('gives one result by every search', () => {
    const searches = ['auto', 'all-pairs', 'cell-list', 'verlet-time', 'verlet-displacement', 'verlet-cells'];
    const [first, ...others] = searches.map((search) => {
      const sim = begin(aggregation, { params: { search } });
      sim.run({ steps: 300 });
      return { ...sim.metrics(), places: sim.parts.plane.agents.map(({ x, y }) => [x, y]) };
    });
    expect(first.largestCluster).toBeGreaterThan(2);
    for (const other of others) expect(other).toEqual(first);
  });
});

describe('patterning', () => {
  const S = (z) => (1 + Math.tanh(2 * z)) / 2;
  const G = (x, w) => Math.exp(-(x ** 2) / (2 * w * w)) + Math.exp(-((1 - x) ** 2) / (2 * w * w));
  const outside = (x, t) => 2 * S(1 - t) * G(x, 0.2) + S(t - 1) * G(x, 0.085);
  const ligand = (u) => u * (0.05 + (3 * 0.95 * u ** 3) / (1 + u * u));
  const gap = (a, b) => Math.min(Math.abs(a - b), 1 - Math.abs(a - b));

  it('lays out two staggered lattices', () => {
    const { agents } = begin(patterning, { params: { jitter: 0 } }).parts.sheet;
    const places = new Set(agents.map(({ x, y }) => `${Math.round(36 * x) % 36} ${Math.round(18 * y) % 18}`));
    expect(places.size).toBe(324);
    expect(
      [...places].every((text) => text.split(' ').reduce((sum, part) => sum + Number(part), 0) % 2 === 0),
    ).toBe(true);
    expect(() => begin(patterning, { params: { columns: 5 } })).toThrow(/columns must be even/);
  });

  it("follows Corson's equations, compiled and threaded", () => {
    const sim = begin(patterning, { params: { columns: 6, noise: 0 } });
    const { agents } = sim.parts.sheet;
    const cells = agents.map(({ x, y }) => ({ x, y }));
    const weights = cells.map((a) =>
      cells.map((b) =>
        a === b ? 0 : Math.exp(-(gap(a.x, b.x) ** 2 + gap(a.y, b.y) ** 2) / (2 * 0.085 ** 2)),
      ),
    );
    let states = cells.map(({ x }) => outside(x, 0));
    for (let step = 0; step < 1500; step++) {
      const ligands = states.map(ligand);
      states = states.map((u, i) => {
        const signal = weights[i].reduce(
          (sum, weight, j) => sum + weight * ligands[j],
          outside(cells[i].x, step / 1000),
        );
        return u + (0.001 * (S(2 * (u - signal)) - u)) / 0.5;
      });
    }
    sim.run({ steps: 1500 });
    expect(agents.map(({ u }) => u)).toEqual(states.map((u) => expect.closeTo(u, 9)));
    for (const report of rulesOf(sim))
      expect(report).toEqual({ simultaneous: true, compiled: true, threaded: true, unportable: [] });
  });
});
