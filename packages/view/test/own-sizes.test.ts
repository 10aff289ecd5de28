import { component } from 'morula';
import { continuous, walled } from 'morula/spaces';
import { Cell, Sphere } from 'morula/systems';
import { drawPicture, spheres } from 'morula/view';
import { expect, it } from 'vitest';
import { start } from '../../../test/support/models.js';

function pixelsOf(members, values, options) {
  const sim = start((own) => {
    const plane = own.add(continuous(members, [walled(0, 10), walled(0, 10)]));
    own.portray(spheres(plane, options));
    own.populate(() => plane.agents.spawn({ x: 5, y: 5, ...values }));
  });
  return Buffer.from(drawPicture(sim).pixels);
}

it.each([
  ['a cell', [Cell], { volume: (32 * Math.PI) / 3 }],
  ['a sphere', [Sphere], { radius: 2 }],
  ['a sphere that is a cell', [Cell, Sphere], { radius: 2 }],
])('draws %s at its own size', (_, members, values) => {
  const bead = component('Bead');
  expect(pixelsOf(members, values, {}).equals(pixelsOf(bead, {}, { radius: 2 }))).toBe(true);
  expect(pixelsOf(members, values, { radius: 1 }).equals(pixelsOf(bead, {}, { radius: 1 }))).toBe(true);
});
