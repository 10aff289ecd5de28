// The six cases of JuliaDynamics/ABMFrameworksComparison.
const gains = { sheepGain: 5, wolfGain: 13 };
const steering = { speed: 1, separation: 1, cohereFactor: 0.03, separateFactor: 0.015, matchFactor: 0.05 };

const ROWS: [model: string, size: string, steps: number, params: Record<string, number>][] = [
  [
    'schelling',
    'small',
    20,
    { width: 40, height: 40, density: 0.625, groupOneFraction: 0.5, radius: 1, minSame: 3 },
  ],
  [
    'schelling',
    'large',
    20,
    { width: 100, height: 100, density: 0.8, groupOneFraction: 0.5, radius: 2, minSame: 8 },
  ],
  [
    'wolf-sheep',
    'small',
    100,
    {
      width: 25,
      height: 25,
      initialSheep: 60,
      initialWolves: 40,
      sheepReproduce: 0.2,
      wolfReproduce: 0.1,
      regrowthTime: 20,
      ...gains,
    },
  ],
  [
    'wolf-sheep',
    'large',
    100,
    {
      width: 100,
      height: 100,
      initialSheep: 1000,
      initialWolves: 500,
      sheepReproduce: 0.4,
      wolfReproduce: 0.2,
      regrowthTime: 10,
      ...gains,
    },
  ],
  ['flocking', 'small', 100, { width: 100, height: 100, birds: 200, vision: 5, ...steering }],
  ['flocking', 'large', 100, { width: 150, height: 150, birds: 400, vision: 15, ...steering }],
];

export const CASES = ROWS.map(([model, size, steps, params]) => ({ model, size, steps, params }));
