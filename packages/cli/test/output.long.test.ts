import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { READERS, readPvd, readVtk } from '../../analysis/test/read-back.js';
import { AGING, folderWith, PROGRAM } from './command.js';

/** After n steps its ant is at x = n. It kills its own process in step 8 while the file `trap` is there. */
const WALK = `
import { existsSync, rmSync } from 'node:fs';
import { component, model, param, system } from 'morula';
import { continuous, field, open } from 'morula/spaces';
const Ant = component('Ant', {});
export default model({
  description: 'Walks <b>on</b>.',
  params: {
    pace: param.number(1, { unit: 'µm/s', live: true, description: 'How <fast>' }),
    label: param.text(''),
  },
  dt: 0.5,
  steps: 11,
  setup(sim) {
    const { agents } = sim.add(continuous(Ant, [open, open]));
    sim.add(field('scent', { shape: [2, 2] }));
    sim.populate(() => agents.spawn());
    sim.measure({ '<count>': () => agents.size });
    sim.schedule(system('walk', ({ step, random }) => {
      for (const ant of agents) Object.assign(ant, { x: ant.x + sim.params.pace, y: random.uniform() });
      if (step !== 8 || !existsSync('trap')) return;
      rmSync('trap');
      process.kill(process.pid, 'SIGKILL');
    }));
  },
});`;

const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

describe('the output of a run', () => {
  it.each(['arrow', 'parquet'])('goes on after a kill, as %s and VTK', async (format) => {
    const { path, morula, read } = folderWith({ 'walk.ts': WALK, trap: '' });
    const line = `run walk.ts --seed 1 --every 2 --vtk --agent-series --format ${format}`;
    expect((await morula(`${line} --out broken --checkpoint c --checkpoint-every 5`)).status).toBe(null);
    expect(readPvd(read('broken/vtk/agents.pvd'))).toHaveLength(5);
    expect(await morula('run walk.ts --resume c --out broken --steps 7 --checkpoint c')).toMatchObject({
      status: 0,
    });
    const ends = await Promise.all([
      morula('run walk.ts --resume c --out broken'),
      morula(`${line} --out whole`),
    ]);
    expect(ends).toMatchObject([{ status: 0 }, { status: 0 }]);

    const steps = [0, 2, 4, 6, 8, 10, 11];
    const frames = readPvd(read('broken/vtk/agents.pvd')).map(([time, file]) => [
      time,
      readVtk(readFileSync(join(path, 'broken/vtk', file))).Points.arrays.Points[0],
    ]);
    expect(frames).toEqual(steps.map((step) => [step / 2, step]));
    expect(filesIn(join(path, 'broken/vtk'))).toEqual(filesIn(join(path, 'whole/vtk')));
    for (const table of ['metrics', 'agent-series']) {
      const [broken, whole] = await Promise.all(
        ['broken', 'whole'].map((out) =>
          READERS[format](readFileSync(join(path, out, `${table}.${format}`))),
        ),
      );
      expect(broken.map(([step]) => step)).toEqual(steps);
      expect(broken).toEqual(whole);
    }
  });

  it('keeps no frame of a run that it overwrites', async () => {
    const { path, morula } = folderWith({ 'walk.ts': WALK, 'aging.ts': AGING });
    await morula('run walk.ts --every 1 --vtk --out out');
    await morula('run walk.ts --vtk --out out --overwrite');
    const refused = await morula('run aging.ts --vtk --out out --overwrite');
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('VTK needs positions') });
    expect(readdirSync(join(path, 'out/vtk'))).toHaveLength(6);
    await morula('run walk.ts --out out --overwrite');
    expect(existsSync(join(path, 'out/vtk'))).toBe(false);
    expect(await morula('run walk.ts --vtk')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--out'),
    });
  });

  it('has a report that needs no other file, and whose commands repeat even a fork', async () => {
    const { morula, launch, read } = folderWith({ 'walk.ts': WALK });
    await morula(`run walk.ts --seed -1 --set label=it's<$HOME> --steps 4 --checkpoint c`);
    await morula('run walk.ts --resume c --seed two --set pace=0.3 --out out');
    const { digest } = JSON.parse(read('out/run.json'));
    const page = read('out/report.html');
    const decoded = (text) => text.replaceAll(/&#(\d+);/g, (_, code) => String.fromCodePoint(Number(code)));
    for (const text of ['Walks <b>on</b>.', 'How <fast>', '<count>', '0.3 µm/s', digest])
      expect(decoded(page)).toContain(text);
    expect(page).not.toMatch(/<(b|fast|count|script|link)\b|\/\/\w+\./);
    expect(page).toContain('src="data:image/png;base64,iVBOR');

    const commands = decoded(/<pre>([^<]*)/.exec(page)[1]).replaceAll(
      /^morula run walk /gm,
      'morula run walk.ts ',
    );
    const script = `node=$1 program=$2; morula() { "$node" "$program" "$@"; }\n${commands}`;
    expect(await launch('sh', ['-ec', script, 'sh', process.execPath, PROGRAM]).ended).toMatchObject({
      status: 0,
    });
    expect(JSON.parse(read('again/run.json')).digest).toBe(digest);
  });
});
