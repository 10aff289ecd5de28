import { addComponent, addEntity, createWorld, query, removeEntity } from 'bitecs';
import { explain, simulate } from 'morula';
import { builtInModels, loadModel } from 'morula/cli';
import { drawPicture } from 'morula/view';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';

/**
 * Every built-in model at a small size. `threaded` says that it has work for threads, and `grows` names the
 * metrics that must rise both before and after the middle of the run, so that births and deaths are tested.
 * `global` names its global equations, which always run plain. In a model without ticks a step is an event.
 */
const EXAMPLES = [
  { name: 'aggregation', steps: 30, threaded: true, global: ['cool'], params: { particles: 60, side: 8 } },
  { name: 'ants', steps: 40, grows: ['stored'], params: { ants: 30, size: 15 } },
  {
    name: 'bacteria',
    steps: 240,
    threaded: true,
    grows: ['rods'],
    params: { growthRate: 0.4, sensitivity: 0.2 },
  },
  { name: 'boltzmann', steps: 12, params: { agents: 40, width: 5, height: 4 } },
  {
    name: 'chemostat',
    steps: 400,
    grows: ['simulated', 'logPopulation'],
    params: { cells: 20, deathProbability: 0.1, burnIn: 1 },
  },
  {
    name: 'chemotaxis',
    steps: 40,
    threaded: true,
    grows: ['meanAttractant'],
    params: { side: 12, swimmers: 12, voxels: 8, mediumEvery: 5 },
  },
  {
    name: 'colony',
    steps: 24,
    grows: ['cells'],
    params: { width: 9, height: 8, depth: 5, founders: 3, cycleTicks: 3, moveProbability: 1.5 },
  },
  {
    name: 'culture',
    steps: 40,
    threaded: true,
    grows: ['cells'],
    params: { founders: 20, cycleTicks: 12, deathRate: 0.3, mediumVolume: 1000, restBelow: 0.5 },
  },
  {
    name: 'development',
    steps: 400,
    threaded: true,
    grows: ['cells'],
    params: { dt: 0.01, lifetime: 0.8, strength: 1e-5, signalingCells: 3 },
  },
  { name: 'diffusion', steps: 8, threaded: true, params: { nx: 11, ny: 9, nz: 7, fixedBorder: true } },
  {
    name: 'drug-response',
    steps: 240,
    threaded: true,
    grows: ['meanDrug'],
    params: { size: 16, vesselSpacing: 8, doseDay: 0.2 },
  },
  {
    name: 'flocking',
    steps: 20,
    params: { width: 30, height: 25, birds: 40, cohereFactor: 0.1 },
  },
  {
    name: 'forest-fire',
    steps: 16,
    threaded: true,
    grows: ['burnt'],
    params: { width: 24, height: 15, density: 0.8 },
  },
  { name: 'life', steps: 12, threaded: true, params: { width: 16, height: 12, aliveFraction: 0.35 } },
  { name: 'mechanics', steps: 20, threaded: true, params: { ballRadius: 4, volumeSpread: 0.3 } },
  { name: 'patterning', steps: 30, threaded: true, params: { columns: 6 } },
  { name: 'queueing', steps: 200, grows: ['started', 'lost'], params: { arrivalRate: 4, giveUpRate: 0.5 } },
  {
    name: 'schelling',
    steps: 6,
    grows: ['happyFraction', 'meanSame'],
    params: { width: 16, height: 14, density: 0.8, minSame: 4 },
  },
  {
    name: 'size-control',
    steps: 600,
    threaded: true,
    grows: ['simulated', 'logPopulation'],
    params: { cells: 40, burnIn: 0.5 },
  },
  { name: 'soft-spheres', steps: 40, threaded: true, params: { side: 6 } },
  {
    name: 'spheroid',
    steps: 60,
    threaded: true,
    grows: ['cells', 'deadCells'],
    params: {
      gridSize: 13,
      ballRadius: 3.5,
      biologyEvery: 7,
      mechanicsEvery: 2,
      birthRate: 3,
      uptakeRate: 100,
      deathOxygen: 12,
    },
  },
  {
    name: 'toggle-switch',
    steps: 120,
    threaded: true,
    grows: ['cells'],
    params: { founders: 12, cycleTime: 0.1 },
  },
  {
    name: 'virus',
    steps: 10,
    grows: ['resistant'],
    params: { nodes: 120, meanDegree: 4, initialInfected: 4, spreadChance: 0.15, checkChance: 0.6 },
  },
  {
    name: 'wolf-sheep',
    steps: 16,
    grows: ['wolves'],
    params: { width: 14, height: 12, initialSheep: 80, initialWolves: 8, regrowthTime: 4 },
  },
];

it('has a row for every built-in model', () => {
  expect(EXAMPLES.map(({ name }) => name).toSorted()).toEqual(builtInModels());
});

describe.each(EXAMPLES)('$name', ({ name, steps, params, threaded, grows = [], global = [] }) => {
  const half = Math.floor(steps / 2) + 1;
  let definition;
  let digest;
  let metrics;

  function start(options = {}) {
    const sim = simulate(definition, { threads: 1, ...(!options.from && { seed: 1, params }), ...options });
    onTestFinished(() => sim.dispose());
    return sim;
  }

  function finish(sim) {
    sim.run({ steps: steps - sim.steps });
    return sim.digest();
  }

  beforeAll(async () => {
    definition = await loadModel(name);
    const sim = simulate(definition, { seed: 1, params, threads: 1 });
    digest = finish(sim);
    metrics = sim.metrics();
    sim.dispose();
  });

  it('changes in both halves of the run, and has finite metrics', () => {
    const sim = start();
    const first = sim.metrics();
    sim.run({ steps: half });
    const middle = sim.metrics();
    expect(middle).not.toEqual(first);
    expect(metrics).not.toEqual(middle);
    expect(Object.values(metrics).filter((value) => !Number.isFinite(value))).toEqual([]);
    for (const metric of grows) {
      expect(middle[metric], metric).toBeGreaterThan(first[metric]);
      expect(metrics[metric], metric).toBeGreaterThan(middle[metric]);
    }
  });

  it('has only compiled rules and equations with portable maths, and gives the same digest with plain ones', () => {
    const rulesOf = (sim) =>
      explain(sim)
        .filter((line) => (line.kind === 'rule' || line.kind === 'equations') && !global.includes(line.name))
        .map((line) => ({ name: line.name, kind: line.kind, ...line.rule }));
    const [compiled, plain] = [start(), start({ rules: 'plain' })];
    expect([compiled, plain].map(finish)).toEqual([digest, digest]);
    expect(rulesOf(compiled).filter((rule) => !rule.compiled || rule.unportable.length > 0)).toEqual([]);
    expect(rulesOf(plain).filter((rule) => rule.compiled)).toEqual([]);
    expect(rulesOf(compiled).filter((rule) => rule.simultaneous && !rule.threaded)).toEqual([]);
    expect(rulesOf(compiled).filter((rule) => rule.kind === 'equations' && rule.onMainThread)).toEqual([]);
  });

  it.each([2, 3])('gives the same digest on %d threads', (threads) => {
    const sim = start({ threads, forceThreads: true });
    expect(finish(sim)).toBe(digest);
    expect(sim.metrics()).toEqual(metrics);
    if (threaded) expect(sim.chunksByThread.filter((chunks) => chunks > 0)).toHaveLength(threads);
  });

  it('gives the same digest from a snapshot: in place, in a new simulation and in a fork', () => {
    const sim = start();
    sim.run({ steps: half });
    const saved = structuredClone(sim.snapshot());
    const fork = sim.fork();
    onTestFinished(() => fork.dispose());
    expect(finish(sim)).toBe(digest);
    sim.restore(saved);
    expect(sim.digest()).not.toBe(digest);
    const resumed = start({ from: saved, threads: 2, forceThreads: true });
    expect([sim, resumed, fork].map(finish)).toEqual([digest, digest, digest]);
    sim.reset();
    expect(finish(sim)).toBe(digest);
  });

  it('gives the same digest inside a bitECS world whose own entities come and go', () => {
    const world = createWorld();
    const Prop = {};
    const props = [];
    function churn() {
      for (let k = 0; k < 5; k++) addComponent(world, props[props.push(addEntity(world)) - 1], Prop);
      for (const k of [3, 1, 0]) removeEntity(world, props.splice(k, 1)[0]);
    }
    for (let k = 0; k < 10; k++) churn();
    const sim = start({ world });
    sim.steps$.subscribe(churn);
    expect(finish(sim)).toBe(digest);
    expect(query(world, [sim])).toHaveLength(sim.agents().size);
    expect(new Set(query(world, [Prop]))).toEqual(new Set(props));
  });

  it('gives the same digest when it is measured and drawn on the way', () => {
    const sim = start();
    const rows = [];
    sim.metrics$.subscribe((row) => rows.push(row.metrics));
    sim.run({ steps: half });
    drawPicture(sim, { width: 400, height: 300 });
    expect(finish(sim)).toBe(digest);
    expect(rows.at(-1)).toEqual(metrics);
  });
});
