import { component } from 'morula';
import { continuous, field, open, walled } from 'morula/spaces';
import { Rod } from 'morula/systems';
import { heatMap, rods, spheres } from 'morula/view';
import { describe, expect, it } from 'vitest';
import { start } from '../../../test/support/models.js';
import { blobs, is, patch, pixelAt, pngOf, PURPLE, YELLOW } from './pixels.js';

const BOX = [walled(0, 10), walled(0, 10)];
const WHITE = [255, 255, 255];

function withRods(portray, values, { axes = BOX, members = Rod } = {}) {
  return start((sim) => {
    const plane = sim.add(continuous(members, axes));
    sim.portray(...portray(plane, sim));
    sim.populate(() => values.forEach((rod) => plane.agents.spawn(rod)));
  });
}

describe('rods', () => {
  it('are capsules to scale, colored by a field', () => {
    const values = [
      { x: 3, y: 2, length: 3 },
      { x: 8, y: 6, length: 4, diameter: 2, angle: Math.PI / 2 },
    ];
    const png = pngOf(withRods((plane) => [rods(plane, { color: Rod.diameter })], values));
    const [[thin], [thick]] = [PURPLE, YELLOW].map((color) => blobs(png, is(color)));
    const zoom = (thick.x - thin.x) / 5;
    expect((thin.y - thick.y) / zoom).toBeCloseTo(4, 1);
    // The outline and its smoothed edge take up to two pixels on each side.
    const missing = [
      4 * zoom - thin.width,
      zoom - thin.height,
      2 * zoom - thick.width,
      6 * zoom - thick.height,
    ];
    expect(missing.filter((pixels) => !(pixels > 1 && pixels < 5))).toEqual([]);
    expect(pixelAt(png, thick.x + 0.85 * zoom, thick.y + 2.85 * zoom)).toEqual(WHITE);
  });

  it('turn counterclockwise, and are whole in an open plane', () => {
    const portray = (plane) => [rods(plane, { color: '#fde725' })];
    const png = pngOf(withRods(portray, [{ length: 6, angle: Math.PI / 4 }], { axes: [open, open] }));
    const [rod] = blobs(png, is(YELLOW), [0, 640]);
    expect(Math.abs(rod.width - rod.height)).toBeLessThan(2);
    expect(pixelAt(png, rod.x + 60, rod.y - 60)).toEqual(YELLOW);
    expect(pixelAt(png, rod.x + 60, rod.y + 60)).toEqual(WHITE);
  });

  it('stand out by their outlines on a heat map of their own color', () => {
    const portray = (plane, sim) => {
      const food = sim.add(field('food', { shape: [1, 1], voxelSize: 10, initial: 1 }));
      return [heatMap(food, { range: [0, 1] }), rods(plane, { color: food, range: [0, 1] })];
    };
    const png = pngOf(
      withRods(portray, [
        { x: 4, y: 5, length: 3 },
        { x: 4, y: 6, length: 3 },
      ]),
    );
    expect(blobs(png, is(YELLOW), undefined, 500)).toHaveLength(3);
  });

  it('are the default picture of a plane of rods', () => {
    const values = [{ x: 5, y: 5, length: 4, angle: 1 }];
    const [shown, declared] = [() => [], (plane) => [rods(plane)]].map((portray) =>
      pngOf(withRods(portray, values)),
    );
    expect(patch(shown, is([86, 180, 233]), [0, 640]).area).toBeGreaterThan(1000);
    expect(Buffer.compare(shown.data, declared.data)).toBe(0);
  });

  it('are not the default picture of other agents', () => {
    const options = { members: component('Dot') };
    const [shown, discs] = [() => [], (plane) => [spheres(plane)]].map((portray) =>
      pngOf(withRods(portray, [{ x: 5, y: 5 }], options)),
    );
    expect(Buffer.compare(shown.data, discs.data)).toBe(0);
  });

  it('refuse a space that is no plane, a wrong option and an agent that is no rod', () => {
    const plain = (plane) => [rods(plane)];
    expect(() => withRods(plain, [], { axes: [open] })).toThrow(/two axes/);
    expect(() => withRods((plane) => [rods(plane, { colour: '#000000' })], [])).toThrow(/colour/);
    expect(() => pngOf(withRods(plain, [{}], { members: component('Dot') }))).toThrow(/give agent 1 a Rod/);
  });
});
