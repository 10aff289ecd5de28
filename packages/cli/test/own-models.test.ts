import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith } from './command.js';

/** A model of three cells on one spot, in which `line`, the 7th of the file, is the body of a rule. */
const modelWith = (line) => `import { model, rule } from 'morula';
import { continuous, open, Position } from 'morula/spaces';
import { Cell, Force, harmonic, move, push } from 'morula/systems';

interface Unused { erased: true }
const act = rule('act', [Position, Force], (me, { step }) => {
  ${line}
});
export default model({
  steps: 5,
  setup(sim) {
    const dish = sim.add(continuous(Cell, [open, open]));
    const forces = push(dish, harmonic({ stiffness: 0.5 }));
    sim.schedule(act(), forces, move(dish));
    sim.populate(() => dish.agents.spawnMany(3));
    sim.measure({ energy: () => forces.energy() });
  },
});`;

describe.concurrent("a user's own file, outside any project", () => {
  it('runs, parts its coincident cells alike each time, and leaves nothing beside it', async () => {
    const { morula, path } = folderWith({ 'dish.ts': modelWith('') });
    const runs = await Promise.all(
      [1, 2].map((threads) => morula(`run dish.ts --seed 3 --threads ${threads} --json`)),
    );
    const [first, second] = runs.map(({ stdout }) => JSON.parse(stdout));
    // On one spot the three pairs have an energy of 1.15.
    expect(first.metrics.energy).toBeLessThan(0.01);
    expect(second.digest).toBe(first.digest);
    expect(readdirSync(path)).toEqual(['dish.ts']);
  });

  it('imports its own files, each of which finds the data beside it', async () => {
    const { morula } = folderWith({
      'models/main.js': `import { model } from 'morula';
        import { of } from 'rxjs';
        import { byUrl, byFolder } from './parts/data.js';
        export default model({ steps: 1, setup: (sim) => sim.measure({ byUrl, byFolder, rx: () => !!of }) });`,
      'models/parts/data.ts': `import { readFileSync } from 'node:fs';
        export const byUrl = (): number => Number(readFileSync(new URL('n.txt', import.meta.url), 'utf8'));
        export const byFolder = (): number => Number(readFileSync(import.meta.dirname + '/n.txt', 'utf8'));`,
      'models/parts/n.txt': '42',
      'models/n.txt': '13',
    });
    const { stdout, stderr } = await morula('run models/main.js --json');
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).metrics).toEqual({ byUrl: 42, byFolder: 42, rx: 1 });
  });

  it.each([
    ["if (step === 3 && me.id === 2) throw new Error('ouch');", /ouch/],
    ['if (step === 3 && me.id === 2) me.x = NaN;', /must be finite/],
    ['if (step === 3 && me.id === 2) throw new Error(import.meta.url);', /dish\.ts/],
  ])(
    'that fails at "%s" names the rule, agent, step and line, and keeps its metrics',
    async (line, message) => {
      const { morula, read, path } = folderWith({ 'dish.ts': modelWith(line) });
      const { status, stdout, stderr } = await morula('run dish.ts --every 1 --out out --json');
      const [headline, place, excerpt] = stderr.split('\n');
      expect(headline).toContain("Rule 'act' failed for agent 2 at step 3");
      expect(headline).toMatch(message);
      expect(place).toContain(`${join(path, 'dish.ts')}:7:`);
      expect(excerpt.trim()).toBe(line);
      expect([status, stdout]).toEqual([1, '']);
      expect(read('out/metrics.csv').match(/^\d+/gm)).toEqual(['0', '1', '2', '3']);
    },
  );

  it('whose force becomes infinite names the system that moved the cell', async () => {
    const { morula } = folderWith({ 'dish.ts': modelWith('if (step === 2 && me.id === 3) me.fy = 1 / 0;') });
    const { status, stderr } = await morula('run dish.ts');
    expect(stderr).toMatch(/System 'move' failed at step 2.*agent 3 became y = Infinity/);
    expect(status).toBe(1);
  });

  it.each([
    ['bad syntax', modelWith('me.x = import.meta.url +;'), 2, /dish\.ts:7:\d+: Unexpected/],
    ['no model', 'export const a = 1;', 2, /export default model/],
    ['a missing package', "import 'not-installed-here';", 2, /dish\.ts:1:\d+: .*not installed/],
    ['a wrong entry point', "import 'morula/space';", 2, /no entry point 'morula\/space'/],
    ['a fault while loading', "\nthrow new Error('early');", 1, /early\n.*dish\.ts:2:/],
    [
      'no length',
      "import { model } from 'morula';\nexport default model({ setup() {} });",
      2,
      /say where to stop/,
    ],
  ])('with %s is refused', async (_, source, status, message) => {
    const result = await folderWith({ 'dish.ts': source }).morula('run dish.ts');
    expect(result).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
  });
});
