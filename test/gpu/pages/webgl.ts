import { model, simulate, siteRule, system } from 'morula';
import { gpu } from 'morula/gpu';
import { field } from 'morula/spaces';
import { diffuse, euler, siteEquations, solve } from 'morula/systems';
import { compare, errorOf, failureOf, failures } from './compare.js';
import { diffusing, EXACT, FAILING, FITTING, FUNCTIONS, UNFIT, withFields } from './field-models.js';

const WEBGL = { api: 'webgl2', software: true };

/** The context that morula opened last, and all the shaders that it was given. */
let gl;
const shaders = [];
const { shaderSource } = Object.getOwnPropertyDescriptors(WebGL2RenderingContext.prototype);
WebGL2RenderingContext.prototype.shaderSource = function (shader, text) {
  // oxlint-disable-next-line typescript/no-this-alias
  gl = this;
  shaders.push(text);
  shaderSource.value.call(this, shader, text);
};

async function start(definition, options) {
  return simulate(definition, { seed: 1, backend: await gpu({ ...WEBGL, ...options }) });
}

export const fitting = (name) => compare({ ...FITTING, ...UNFIT, EXACT }[name], WEBGL);
export const failing = (name) => failures(FAILING[name], WEBGL);
export const refusalOf = (options) => failureOf(() => gpu(options));
export const byDefault = () => compare(diffusing([4]));

/** The largest error of each function, as a share of the value. */
export async function functions() {
  const [cpu, sim] = [simulate(FUNCTIONS), await start(FUNCTIONS)];
  cpu.run({ steps: 1 });
  await sim.runAsync({ steps: 1 });
  const values = await sim.read(() => Array.from(sim.parts.u.values));
  const errors = Array.from(cpu.parts.u.values, (value, k) =>
    values[k] === value ? 0 : Math.abs(values[k] / value - 1),
  );
  return { backend: sim.backend, error: Math.max(...errors) };
}

/** A cosine between closed faces keeps its shape, and shrinks by the same factor in each step. */
export async function cosine(size, steps) {
  const wave = (site) => Math.cos((Math.PI * ((site % size) + 0.5)) / size);
  const sim = await start(
    withFields(({ u }) => [diffuse(u, { method: 'explicit', coefficient: 2 })], {
      shape: [size, 3],
      initial: wave,
    }),
  );
  await sim.runAsync({ steps });
  const { backend } = sim;
  const stale = await failureOf(() => sim.parts.u.at(0));
  const values = await sim.read(() => Array.from(sim.parts.u.values));
  const factor = (1 - 0.4 * (1 - Math.cos(Math.PI / size))) ** steps;
  const error = errorOf(
    values,
    Array.from(values, (_, site) => factor * wave(site)),
  );
  return { backend, stale, error, after: sim.backend };
}

export function withHost() {
  const relax = siteRule('relax', (site, { u, v }) => u.set(site, u.at(site) + 0.1 * v.laplacian(site)));
  const stir = ({ u, v }) => system('stir', () => v.set(3, u.at(4)));
  return compare(
    withFields((parts) => [relax(parts), stir(parts)]),
    WEBGL,
  );
}

/** A simulation that goes back to a snapshot, while another comes and goes. */
export async function restored() {
  const definition = FITTING['two fields that react'];
  const sim = await start(definition);
  const valuesAfter = async (steps) => {
    await sim.runAsync({ steps });
    await sim.download();
    return Array.from(sim.parts.u.values);
  };
  await valuesAfter(2);
  const snapshot = sim.snapshot();
  const first = await valuesAfter(3);
  await sim.runAsync({ steps: 1 });
  await compare(diffusing([30, 30]), WEBGL);
  sim.restore(snapshot);
  return [first, await valuesAfter(3)];
}

export async function tooLarge(shape, options) {
  const keep = siteRule('keep', (site, { u }) => u.set(site, 1));
  const definition = model({
    setup(sim) {
      const u = sim.add(field('u', { shape }));
      sim.schedule(keep({ space: u.medium, u }));
    },
  });
  const sim = await start(definition, options);
  const failure = await failureOf(() => sim.runAsync({ steps: 1 }));
  sim.dispose();
  return failure;
}

export async function precisions() {
  await fitting('two fields that react');
  const own = shaders.filter((text) => text.includes('site_along'));
  return [...new Set(own.flatMap((text) => text.match(/\b(low|medium|high)p\b/g)))];
}

export async function exploding() {
  const grow = siteEquations('grow', { variables: ['u'] }, (site, { d }, { u }) => {
    d.u = 1e30 * u.at(site);
  });
  const sim = await start(withFields(({ u }) => [solve(grow({ u }), { integrator: euler, maxStep: 0.05 })]));
  return failureOf(() => sim.runAsync({ steps: 2 }));
}

/** How many a simulation holds after some steps, after more, and in the end. */
export async function textures() {
  await byDefault();
  const sim = await start(FITTING['equations that share a variable, by rk4']);
  const made = [];
  gl.createTexture = () => made[made.push(WebGL2RenderingContext.prototype.createTexture.call(gl)) - 1];
  const counts = [];
  for (const work of [
    () => sim.runAsync({ steps: 2 }),
    () => sim.runAsync({ steps: 2 }),
    async () => sim.dispose(),
  ]) {
    await work();
    counts.push(made.filter((texture) => gl.isTexture(texture)).length);
  }
  delete gl.createTexture;
  return counts;
}

export async function lost() {
  const definition = FITTING['two fields that react'];
  const sim = await start(definition);
  await sim.runAsync({ steps: 1 });
  gl.getExtension('WEBGL_lose_context').loseContext();
  return {
    download: await failureOf(() => sim.download()),
    again: await compare(definition, WEBGL),
  };
}
