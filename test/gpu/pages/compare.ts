// Runs in a page, and in Node.
import { simulate } from 'morula';
import { gpu, placements } from 'morula/gpu';

/** The largest difference, as a share of the largest expected value. */
export function errorOf(values, expected) {
  const scale = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  if (values.length !== expected.length) return Infinity;
  return expected.reduce((most, value, k) => Math.max(most, Math.abs(values[k] - value)), 0) / scale;
}

const fieldsOf = (sim) => Object.values(sim.parts).map(({ values }) => Array.from(values));

/** What some work threw, as plain data. */
export async function failureOf(work) {
  try {
    await work();
    return undefined;
  } catch ({ name, message, place }) {
    return { name, message, place };
  }
}

/**
 * Runs a model on the CPU and on the GPU. `backend` is the report from before anything was brought back.
 * @param read gives lists of numbers; by default the values of the model's parts, which are then fields
 */
export async function compare(definition, { steps = 3, params, read = fieldsOf, ...options } = {}) {
  const settings = { seed: 1, threads: 1, params };
  const cpu = simulate(definition, settings);
  const sim = simulate(definition, { ...settings, backend: await gpu({ software: true, ...options }) });
  try {
    const start = read(cpu);
    cpu.run({ steps });
    await sim.runAsync({ steps });
    const { backend } = sim;
    const places = placements(sim);
    await sim.download();
    const [values, expected] = [read(sim), read(cpu)];
    const worst = (lists) => Math.max(...lists.map((list, k) => errorOf(list, expected[k])));
    return { backend, places, error: worst(values), change: worst(start) };
  } finally {
    for (const each of [cpu, sim]) each.dispose();
  }
}

/** What a model throws on the CPU and on the GPU. */
export async function failures(definition, options = {}) {
  const cpu = simulate(definition, { seed: 1, threads: 1 });
  const sim = simulate(definition, {
    seed: 1,
    threads: 1,
    backend: await gpu({ software: true, ...options }),
  });
  const result = {
    cpu: await failureOf(() => cpu.run({ steps: 5 })),
    gpu: await failureOf(() => sim.runAsync({ steps: 5 })),
    onHost: sim.backend.onHost,
  };
  for (const each of [cpu, sim]) each.dispose();
  return result;
}
