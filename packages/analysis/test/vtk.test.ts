import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bool, component, enumOf, f32, i16, model, simulate, u8, vec } from 'morula';
import { vtkDataSets } from 'morula/analysis';
import { vtkSeries } from 'morula/analysis/node';
import { continuous, field, grid, hexGrid, layer, open } from 'morula/spaces';
import { substrate } from 'morula/systems';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readPvd, readVtk } from './read-back.js';

const Bird = component('Bird', { velocity: vec(2), mood: enumOf('calm', 'wild'), tame: bool });
const Ringed = component('Ringed', { ring: i16 });

function made(setup) {
  const sim = simulate(model({ dt: 0.1, setup }), { seed: 1, threads: 1 });
  onTestFinished(() => sim.dispose());
  return sim;
}

function filesOf(sim) {
  const entries = vtkDataSets(sim).map((set) => {
    const parts = [];
    set.write({ write: (data) => parts.push(Buffer.from(data)) });
    return [`${set.name}.${set.ending}`, readVtk(Buffer.concat(parts))];
  });
  return Object.fromEntries(entries);
}

describe('VTK files', () => {
  it('have the living agents of a continuous space, with their fields', () => {
    const sim = made((s) => s.add(continuous(Bird, [open, open])));
    const { agents } = sim.parts;
    agents.spawn({ x: 1, y: 2, velocity: [3, 4], mood: 'wild', tame: true });
    const dead = agents.spawn({ x: 9, y: 9 });
    sim.agents(Bird, Ringed).spawn({ x: 0.1, y: 5, ring: -7 });
    sim.agents(Ringed).spawn();
    dead.remove();
    sim.run({ steps: 3 });
    const digest = sim.digest();
    const { Points, PointData, FieldData, Verts, Piece } = filesOf(sim)['agents.vtp'];
    expect(Points.arrays.Points).toEqual([1, 2, 0, 0.1, 5, 0]);
    expect(PointData.arrays).toMatchObject({
      id: [1, 3],
      components: [expect.not.stringContaining('Ringed'), expect.stringContaining('Ringed')],
      velocity: [3, 4, 0, 0, 0, 0],
      mood: [1, 0],
      tame: [1, 0],
      ring: [NaN, -7],
    });
    expect(FieldData.arrays).toEqual({ TimeValue: [3 * 0.1], step: [3], 'mood labels': ['calm', 'wild'] });
    expect([Piece.NumberOfPoints, Verts.arrays]).toEqual(['2', { connectivity: [0, 1], offsets: [1, 2] }]);
    expect(sim.digest()).toBe(digest);
  });

  it.each([0, 66_000])('hold %d agents', (count) => {
    const sim = made((s) => s.add(continuous(Bird, [open])));
    sim.parts.agents.spawnMany(count, { x: (n) => n });
    const { Points, PointData, Verts } = filesOf(sim)['agents.vtp'];
    const { id, components } = PointData.arrays;
    expect([id.length, components.length]).toEqual([count, count]);
    const isRight = (value, n) =>
      value === n + 1 && Points.arrays.Points[3 * n] === n && Verts.arrays.offsets[n] === value;
    expect(id.every(isRight)).toBe(true);
  });

  it('put each voxel where the field has its center', () => {
    const initial = (_, { x, y, z }) => x + 100 * y + 1e4 * z;
    const sim = made((s) =>
      s.add(field('oxygen', { shape: [2, 3, 2], voxelSize: 4, origin: [-8, 2, 0], initial })),
    );
    const { ImageData, CellData } = filesOf(sim)['oxygen.vti'];
    expect(ImageData).toMatchObject({ WholeExtent: '0 2 0 3 0 2', Origin: '-8 2 0', Spacing: '4 4 4' });
    expect(CellData.arrays.oxygen).toEqual(
      [2, 6].flatMap((z) => [4, 8, 12].flatMap((y) => [-6, -2].map((x) => initial(0, { x, y, z })))),
    );
  });

  it("put a grid's agents in the middle of the voxels of its layers and substrates", () => {
    const sim = made((s) => {
      const town = s.add(grid(Bird, { size: [3, 2], spacing: 10, capacity: 1 }));
      s.add(substrate('salt', town));
      return { town, soil: s.add(layer('soil', town, enumOf('sand', 'clay'))) };
    });
    const { town, soil } = sim.parts;
    town.agents.spawn();
    town.spawn(town.site(2, 1));
    soil.set(town.site(2, 0), 'clay');
    const files = filesOf(sim);
    expect(files['agents.vtp'].Points.arrays.Points).toEqual([25, 15, 0]);
    expect(files['agents.vtp'].PointData.arrays).toMatchObject({ id: [2], x: [2], y: [1] });
    for (const name of ['salt.vti', 'soil.vti'])
      expect(files[name].ImageData).toMatchObject({
        WholeExtent: '0 3 0 2 0 0',
        Origin: '0 0 0',
        Spacing: '10 10 10',
      });
    expect(files['soil.vti'].CellData.arrays.soil).toEqual([0, 0, 1, 0, 0, 0]);
    expect(files['soil.vti'].FieldData.arrays['soil labels']).toEqual(['sand', 'clay']);
  });

  it('have a layer of hexagons as points', () => {
    const sim = made((s) => s.add(layer('honey', s.add(hexGrid(Bird, { size: [2, 1] })), f32)));
    sim.parts.set(1, 0.25);
    const { Points, PointData } = filesOf(sim)['honey.vtp'];
    expect(Points.arrays.Points).toEqual([0, 0, 0, Math.sqrt(3) / 2, -0.5, 0]);
    expect(PointData.arrays.honey).toEqual([0, 0.25]);
  });

  it('keep any name as text, and out of the path', () => {
    const names = ['../<a & "µ">', 'Agents', 'nul'];
    const files = filesOf(
      made((s) => {
        const town = s.add(grid(Bird, { size: [1] }));
        for (const name of names) s.add(layer(name, town, u8));
      }),
    );
    expect(Object.keys(files)).toEqual(['agents.vtp', '_a_µ_.vti', 'Agents-2.vti', 'nul_.vti']);
    expect(files['_a_µ_.vti'].CellData).toEqual({ Scalars: names[0], arrays: { [names[0]]: [0] } });
  });

  it('are refused for a model without positions', () => {
    expect(() => vtkDataSets(made((s) => s.agents(Bird)))).toThrow(/VTK needs positions/);
  });
});

function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'morula-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe('a VTK series', () => {
  const withField = (name = 'heat') => made((s) => s.add(field(name, { shape: [2] })));
  const indexIn = (folder) => readPvd(readFileSync(join(folder, 'heat.pvd'), 'utf8'));

  it('lists the last frame of each time, and forgets those after a mark', () => {
    const [sim, folder] = [withField(), emptyFolder()];
    const series = vtkSeries(sim, folder);
    series.record();
    series.record();
    sim.run({ steps: 3 });
    series.record();
    const [mark, listed] = [series.mark(), indexIn(folder)];
    expect(listed).toEqual([
      [0, 'heat_000001.vti'],
      [3 * 0.1, 'heat_000002.vti'],
    ]);
    series.record();
    expect(indexIn(folder)).toEqual([listed[0], [3 * 0.1, 'heat_000003.vti']]);
    const next = vtkSeries(sim, folder, mark);
    expect(indexIn(folder)).toEqual(listed);
    expect(readdirSync(folder)).not.toContain('heat_000003.vti');
    sim.run({ steps: 2 });
    next.record();
    expect(indexIn(folder)).toEqual([...listed, [0.5, 'heat_000003.vti']]);
    expect(() => vtkSeries(withField(), folder, mark).record()).toThrow(/cannot take one at 0/);
    rmSync(join(folder, 'heat_000002.vti'));
    expect(() => vtkSeries(sim, folder, mark)).toThrow(/has lost 'heat_000002.vti'/);
  });

  it("replaces an earlier one, and leaves a user's own files", () => {
    const folder = emptyFolder();
    const own = ['mine.pvd', 'mine_000000.vti', 'view.pvsm'];
    for (const name of own) writeFileSync(join(folder, name), '<?xml version="1.0"?>');
    vtkSeries(withField('cold'), folder).record();
    vtkSeries(withField(), folder);
    expect(readdirSync(folder).toSorted()).toEqual(['heat.pvd', ...own]);
  });
});
