// Writes each checkpoint that test/checkpoints-v1 lacks, with the values that it holds. Those of a release never change.
import { existsSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { simulate } from 'morula';
import { agentRows, Table } from 'morula/analysis';
import { loadModel, runModel } from 'morula/cli';

/**
 * One for each family of models. `until` is a time.
 * @type {{ name: string, until: number, params: Record<string, number> }[]}
 */
export const CASES = [
  { name: 'spheroid', until: 0.2, params: { gridSize: 7, ballRadius: 1.5, mechanicsEvery: 2 } },
  { name: 'wolf-sheep', until: 5, params: { width: 6, height: 5, initialSheep: 12, initialWolves: 3 } },
  { name: 'virus', until: 3, params: { nodes: 20, meanDegree: 3, initialInfected: 4 } },
  { name: 'queueing', until: 6, params: { arrivalRate: 4, giveUpRate: 0.5 } },
  { name: 'colony', until: 7, params: { width: 7, height: 6, founders: 2, cycleTicks: 3 } },
  { name: 'development', until: 2, params: { dt: 0.01, lifetime: 0.8, strength: 1e-5 } },
  { name: 'pedigree', until: 3, params: {} },
];

/** @param {string} file */
export const pathOf = (file) => fileURLToPath(new URL(`../test/checkpoints-v1/${file}`, import.meta.url));

/** @param {string} name */
export const modelOf = (name) => loadModel(existsSync(pathOf(`${name}.ts`)) ? pathOf(`${name}.ts`) : name);

/** @param {Iterable<number>} values */
const sumOf = (values) => [...values].reduce((sum, value) => sum + (Number.isFinite(value) ? value : 0), 0);

/**
 * What a loaded state must show, however it is laid out.
 * @param {import('morula').Simulation} sim
 */
export function valuesOf(sim) {
  const agents = Table.from(agentRows(sim));
  const arrays = /** @type {({ name?: string, values?: unknown } | undefined)[]} */ (sim.added);
  const sums = [
    ...agents.columns.flatMap(({ name, type }) =>
      type === 'text' ? [] : [[name, sumOf(agents.numbers(name))]],
    ),
    ...arrays.flatMap((part) =>
      ArrayBuffer.isView(part?.values) ? [[part.name, sumOf(/** @type {Float64Array} */ (part.values))]] : [],
    ),
  ];
  const { steps, time, events } = sim;
  return {
    steps,
    time,
    agents: agents.length,
    events: events.size,
    sums: Object.fromEntries(sums),
    metrics: sim.metrics(),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { name, until, params } of CASES) {
    const checkpoint = pathOf(`${name}.ckpt`);
    if (existsSync(checkpoint)) continue;
    const model = await modelOf(name);
    await runModel(model, { seed: 1, threads: 1, params, until, checkpoint });
    // The values come from a run that was never saved or loaded.
    const sim = simulate(model, { seed: 1, threads: 1, params });
    sim.run({ until });
    writeFileSync(pathOf(`${name}.json`), `${JSON.stringify(valuesOf(sim), null, 2)}\n`);
    console.log(`Wrote ${name}.ckpt and ${name}.json`);
  }
}
