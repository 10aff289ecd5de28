import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import * as core from 'morula';
import { grid } from 'morula/spaces';
import { describe, expect, it } from 'vitest';
import { bundleOf, CORE_AND_GRID } from '../dist/bench/suites/bundle.js';

/** Uses nothing but its argument, so that its text runs anywhere. */
function walk({ component, explain, grid: makeGrid, model, rule, simulate, u32 }) {
  const Walker = component('Walker', { met: u32 });
  const wander = rule('wander', [Walker], (me, { town }) => {
    me.met += town.neighbors(me).size;
    town.moveToEmpty(me);
  });
  function setup(sim) {
    const town = sim.add(makeGrid(Walker, { size: [6, 6], capacity: 1 }));
    sim.schedule(wander({ town }));
    sim.populate(({ random }) => {
      for (const site of town.sites()) if (random.chance(0.5)) town.spawn(site);
    });
  }
  const sim = simulate(model({ setup }), { seed: 1, threads: 1 });
  sim.run({ steps: 5 });
  return JSON.stringify([sim.digest(), explain(sim)]);
}

describe('a bundle of core and one grid', () => {
  const { code, gzippedBytes, imports } = bundleOf(CORE_AND_GRID);

  it('is under 100 kB gzipped, and imports nothing', () => {
    expect(gzippedBytes).toBeLessThan(100_000);
    expect(imports).toEqual([]);
    expect(code.match(/["'`]node:\w+|\brequire\(["'`]/g)).toBeNull();
  });

  it("compiles and runs a model without Node's globals, to the same digest", () => {
    const script = transformSync(code, { format: 'iife', globalName: 'morula' }).code;
    const result = runInNewContext(`${script}(${walk.toString()})(morula)`, { TextEncoder });
    expect(result).toBe(walk({ ...core, grid }));
    expect(result).toContain('"compiled":true');
  });
});
