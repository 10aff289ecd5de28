import { describe, expect, it } from 'vitest';
import { project } from './support.js';

/** A class whose method counts its calls on the main thread, and a model that uses it. */
const slope = (fields, height, { before = '', after = '' } = {}) => `
import { isMainThread } from 'node:worker_threads';
import { component, f64, model, rule } from 'morula';
import { shareable, slotForms } from 'morula/extend';
${before}
export const calls = { onMain: 0 };
class Slope {
  ${fields}
  heightAt(x) {
    if (isMainThread) calls.onMain++;
    ${height}
  }
  under(agent) {
    return this.heightAt(agent.place);
  }
}
slotForms(Slope, {
  under(b, self, [who]) {
    const agent = b.agent(who);
    const place = agent && b.field(agent, 'place');
    return place && b.call('number', self, 'heightAt', place);
  },
});
shareable(Slope, import.meta.url, Slope.share);
let slope = new Slope();
${after}
const Hiker = component('Hiker', { place: f64 });
const climb = rule('climb', [Hiker], { order: 'simultaneous' }, (me, { hill }) => {
  me.place += hill.under(me);
});
export default model({
  setup(sim) {
    sim.schedule(climb({ hill: slope }));
    sim.populate(() => sim.agents(Hiker).spawnMany(30, { place: (n) => n }));
    sim.measure({ calls: () => calls.onMain });
  },
});`;

const COMPARE = `
import { simulate } from 'morula';
export function compare(model) {
  const [split, plain] = [{ threads: 3, forceThreads: true }, { rules: 'plain' }].map((options) => {
    const sim = simulate(model, { seed: 1, ...options });
    sim.step();
    return { digest: sim.digest(), calls: sim.metrics().calls };
  });
  return { same: split.digest === plain.digest, onMain: split.calls };
}`;

/** What `compare` says of each of these files. */
function compared(files) {
  const results = Object.keys(files).map((name) => `compare((await import('./${name}')).default)`);
  const main = `import { compare } from './compare.js';
    console.log(JSON.stringify([${results.join()}]));`;
  return project({ ...files, 'compare.js': COMPARE, 'main.js': main }).node('main.js');
}

const SHARED = { same: true, onMain: 10 };
const ON_MAIN = { same: true, onMain: 30 };

describe("a user's shareable class", () => {
  it('runs on the workers, with copies of its arrays, maps and plain objects', async () => {
    const fields = `steps = new Float64Array([1, 2]); names = new Map([[1, { by: [3, 4] }]]); self = this; unused = () => 1;`;
    expect(
      await compared({ 'a.js': slope(fields, 'return this.self.steps[x % 2] * this.names.get(1).by[1];') }),
    ).toEqual([SHARED]);
  });

  it('gives the same result if it tests a field that cannot come along', async () => {
    const results = await compared({
      'function.js': slope('bend = (x) => 2 * x;', 'return this.bend ? this.bend(x) : x;'),
      'object.js': slope('cliffs = new Set([25]);', 'return this.cliffs?.has(x) ? 9 : x;'),
      'nested.js': slope('shape = { bends: [(x) => 2 * x] };', 'return this.shape.bends[0]?.(x) ?? x;'),
      'map.js': slope('bends = new Map([[Math.abs, 2]]);', 'return (this.bends?.get(Math.abs) ?? 1) * x;'),
      'left-out.js': slope('scale = 2; static share = () => ({});', 'return (this.scale ?? 1) * x;'),
      'private.js': slope('#scale = 2;', 'return this.#scale * x;'),
    });
    expect(results).toEqual(results.map(() => ON_MAIN));
  });

  it('stays on the main thread if workers cannot have it', async () => {
    const twin = `slope = new (class Slope { under(agent) { return 5; } heightAt() { calls.onMain++; return 5; } })();
      slotForms(slope.constructor, { under: (b, self) => b.call('number', self, 'heightAt') });
      shareable(slope.constructor, import.meta.url);`;
    const results = await compared({
      'fails.js': slope('', 'return x;', { before: "if (!isMainThread) throw new Error('main only');" }),
      'twins.js': slope('', 'return x;', { after: twin }),
      'subclass.js': slope('', 'return x;', {
        after: 'slope = new (class extends Slope { heightAt(x) { return 2 * super.heightAt(x); } })();',
      }),
    });
    expect(results).toEqual([ON_MAIN, ON_MAIN, ON_MAIN]);
  });

  it('does not make the workers run the script that holds it', async () => {
    const script = `${slope('', 'return x;').replace('export default', 'const hiking =')}
      import { writeFileSync } from 'node:fs';
      import { compare } from './compare.js';
      const result = compare(hiking);
      writeFileSync('result.json', JSON.stringify(result), { flag: 'wx' });
      console.log(JSON.stringify(result));`;
    expect(await project({ 'compare.js': COMPARE, 'main.js': script }).node('main.js')).toMatchObject({
      same: true,
    });
  });

  it('runs on the workers from a TypeScript model, also after the file has changed', async () => {
    const version = (factor) => slope('readonly unit: number = 1;', `return ${factor} * this.unit * x;`);
    const main = `import { writeFileSync } from 'node:fs';
      import { loadModel } from 'morula/cli';
      import { compare } from './compare.js';
      const first = await loadModel('model.ts');
      writeFileSync('model.ts', ${JSON.stringify(version(3))});
      const second = await loadModel('model.ts');
      console.log(JSON.stringify([compare(first), compare(second)]));`;
    const { node } = project({ 'model.ts': version(2), 'compare.js': COMPARE, 'main.js': main });
    expect(await node('main.js')).toEqual([SHARED, SHARED]);
  });
});
