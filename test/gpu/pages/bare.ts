// For a project that has neither gpu.js nor webgpu installed.
import { model, simulate } from 'morula';
import { gpu, gpuKernel } from 'morula/gpu';
import { field } from 'morula/spaces';
import { diffuse } from 'morula/systems';

const SYSTEMS = {
  diffusion: (u) => diffuse(u, { method: 'explicit', coefficient: 0.25 }),
  kernel: (u) =>
    gpuKernel('own', { inputs: [u], output: u }, function (old) {
      return old[this.thread.x] + 1;
    }),
};

/** Gives the values after one step, or the message of an error. */
export async function run(name, api) {
  const definition = model({
    setup(sim) {
      const u = sim.add(field('u', { shape: [2], initial: (site) => 4 * site }));
      sim.schedule(SYSTEMS[name](u));
      return { u };
    },
  });
  try {
    const sim = simulate(definition, api ? { backend: await gpu({ api, software: true }) } : {});
    await sim.runAsync({ steps: 1 });
    return await sim.read(() => Array.from(sim.parts.u.values));
  } catch ({ message }) {
    return message;
  }
}
