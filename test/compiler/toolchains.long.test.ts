import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build, transform } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { project, ROOT } from './support.js';

/** Prints how its rules run, and the digests of the default way and of plain rules. */
const PROGRAM = `
import { component, enumOf, explain, f64, type Inputs, model, ref, rule, simulate, siteRule, u8 } from 'morula';
import { grid, type Grid, layer, type Layer } from 'morula/spaces';

const Ant = component('Ant', { food: f64, legs: u8, mood: enumOf('calm', 'wild'), rival: ref() });
type Land = Inputs<{ space: Grid<typeof Ant>; sugar: Layer }>;

const forage = rule('forage', [Ant], { order: 'random' }, (me, { space, sugar, random }: Land) => {
  let best = null;
  outer: for (const other of space.neighbors(me, 2)) {
    if (other.mood === 'wild') continue;
    for (let k = 0; k < 3; k++) if (random.chance(0.05)) break outer;
    if (best === null || other.food > best.food) best = other;
  }
  me.rival = best;
  me.food += sugar.at(me) + (best?.food ?? 0) / 8;
  sugar.set(me, 0);
  space.walk(me);
});
const judge = rule('judge', [Ant], { order: 'simultaneous' }, (me, { space, math }: Land) => {
  const squash = (value: number): number => math.tanh(value / 9);
  const crowd = space.neighbors(me).count((other) => other.food > me.food);
  if (crowd === 0) return;
  me.mood = squash(me.food) > 0.5 ? 'wild' : 'calm';
  me.legs = crowd;
});
const regrow = siteRule('regrow', (site, { sugar, random }: Land) => {
  sugar.set(site, Math.min(4, sugar.at(site) + random.uniform()));
});

const ants = model({
  setup(sim) {
    const space = sim.add(grid(Ant, { size: [8, 8], wrap: true }));
    const sugar = sim.add(layer('sugar', space, f64));
    sim.schedule(forage({ space, sugar }), judge({ space, sugar }), regrow({ space, sugar }));
    sim.populate(() => {
      for (let site = 0; site < 40; site++) space.spawn(site);
    });
  },
});

const sims = (['compiled', 'plain'] as const).map((rules) =>
  simulate(ants, { seed: 1, rules, threads: 2, forceThreads: true }),
);
for (const sim of sims) sim.run({ steps: 6 });
let frame;
const broken = rule('broken', [Ant], (me) => {
  me.food = 1;
  me.legs = 999;
});
try {
  const sim = simulate(model({ setup: (each) => each.schedule(broken()) }), { seed: 1 });
  sim.agents(Ant).spawn();
  sim.step();
} catch (error) {
  frame = /at the rule .*/.exec(((error as Error).cause as Error).stack!)?.[0];
}
console.log(JSON.stringify({
  rules: explain(sims[0]).map(({ rule: report }) => report?.whyPlain ?? 'compiled'),
  digests: sims.map((sim) => sim.digest()),
  helped: sims[0].chunksByThread[1] > 0,
  frame,
}));`;

const COMPILED = ['compiled', 'compiled', 'compiled'];
const transformed = async (options, text = PROGRAM) =>
  (await transform(text, { loader: 'ts', ...options })).code;

let reference;
/** The digests that every toolchain must give. */
async function digests() {
  reference ??= (await project({ 'main.js': await transformed() }).node('main.js')).digests[1];
  return [reference, reference];
}

async function bundled(options) {
  const { path, node } = project({ 'main.ts': PROGRAM });
  await build({
    entryPoints: [join(path, 'main.ts')],
    bundle: true,
    minify: true,
    logLevel: 'error',
    ...options,
    outfile: join(path, options.outfile),
  });
  return { node, text: readFileSync(join(path, options.outfile), 'utf8') };
}

describe('rules are compiled, threaded and give one digest after', () => {
  it.each([
    ['esbuild', {}],
    ['a minifier', { minify: true }],
    ['a minifier for old engines', { minify: true, target: 'es2017' }],
  ])('%s', async (_, options) => {
    const result = await project({ 'main.js': await transformed(options) }).node('main.js');
    expect(result).toMatchObject({ rules: COMPILED, digests: await digests(), helped: true });
    expect(result.frame).toMatch(/main\.js:\d+:\d+/);
  });

  it('tsc', async () => {
    const { run, node } = project({ 'main.ts': PROGRAM });
    await run([
      `${ROOT}node_modules/typescript/bin/tsc`,
      '--noCheck',
      '--target',
      'es2019',
      '--module',
      'nodenext',
      'main.ts',
    ]);
    expect(await node('main.js')).toMatchObject({ rules: COMPILED, digests: await digests(), helped: true });
  });
});

describe('a rule that a tool has given calls of its own runs plain, and says why', () => {
  it.each([false, true])('with keepNames, minified: %s', async (minify) => {
    const result = await project({ 'main.js': await transformed({ keepNames: true, minify }) }).node(
      'main.js',
    );
    const why = expect.stringMatching(minify ? /from outside itself/ : /keepNames/);
    expect(result).toMatchObject({ rules: ['compiled', why, 'compiled'], digests: await digests() });
  });

  it('with counters of coverage, which all count', async () => {
    const counted = `const coverage = { s: [0] };
      function cov_2k9x1() { return coverage; }
      ${PROGRAM.replace('sugar.set(site,', 'cov_2k9x1().s[0]++; $&').replace('helped:', 'count: coverage.s[0], $&')}`;
    expect(await project({ 'main.js': await transformed({}, counted) }).node('main.js')).toMatchObject({
      rules: ['compiled', 'compiled', expect.stringMatching(/coverage/)],
      digests: await digests(),
      count: 2 * 6 * 64,
    });
  });
});

describe('with morula itself bundled and minified', () => {
  function inPage(text, strings) {
    let printed;
    const globals = {
      console: { log: (line) => (printed = line) },
      performance,
      TextEncoder,
      TextDecoder,
      structuredClone,
      atob,
    };
    runInNewContext(
      `globalThis.self = globalThis; globalThis.SharedArrayBuffer = undefined; ${text}`,
      globals,
      {
        contextCodeGeneration: { strings },
      },
    );
    return JSON.parse(printed);
  }

  it('a page compiles its rules, or runs them plain if it forbids generated code', async () => {
    const { text } = await bundled({
      platform: 'browser',
      format: 'esm',
      outfile: 'page.js',
      define: { 'import.meta.url': '"page.js"' },
    });
    expect(inPage(text, true)).toEqual({
      rules: COMPILED,
      digests: await digests(),
      helped: false,
      frame: expect.stringMatching(/^at the rule \(`.*legs=999/),
    });
    expect(inPage(text, false)).toMatchObject({
      rules: COMPILED.map(() => expect.stringMatching(/forbids generated code/)),
      digests: await digests(),
    });
  });

  it('Node runs them on one thread, since the file of the workers is missing', async () => {
    const { node } = await bundled({
      platform: 'node',
      format: 'cjs',
      outfile: 'main.cjs',
      logLevel: 'silent',
    });
    expect(await node('main.cjs')).toMatchObject({
      rules: COMPILED,
      digests: await digests(),
      helped: false,
    });
  });
});

describe('a process that forbids generated code', () => {
  const FLAG = '--disallow-code-generation-from-strings';

  it('runs the rules plain', async () => {
    expect(await project({ 'main.js': await transformed() }).node(FLAG, 'main.js')).toMatchObject({
      rules: COMPILED.map(() => expect.stringMatching(/forbids generated code/)),
      digests: await digests(),
    });
  });

  it('runs the command, with kernels on threads', async () => {
    const { node } = project({});
    const line =
      'run spheroid --seed 1 --steps 2 --threads 2 --set gridSize=13 --set ballRadius=3 --json'.split(' ');
    const [strict, free] = await Promise.all(
      [[FLAG], []].map((flags) => node(...flags, `${ROOT}bin/morula.js`, ...line)),
    );
    expect(strict.digest).toBe(free.digest);
    expect(strict.steps).toBe(2);
  });
});
