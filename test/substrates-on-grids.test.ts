import { component, model, rule, simulate } from 'morula';
import { readMatrix } from 'morula/analysis';
import { grid } from 'morula/spaces';
import { diffuse, siteEquations, solve, substrate } from 'morula/systems';
import { drawPicture, occupants, tiles } from 'morula/view';
import { expect, it } from 'vitest';

const Ant = component('Ant');

function start(options, more, rules = 'compiled') {
  const setup = (sim) => {
    const ground = sim.add(grid(Ant, options));
    const trail = sim.add(substrate('trail', ground));
    more(sim, { ground, trail });
    return { ground, trail };
  };
  return simulate(model({ setup }), { seed: 1, threads: 1, rules });
}

it.each(['compiled', 'plain'])(
  'spreads what a crowd lays on one site with the variance 2 D t, in %s rules',
  (rules) => {
    const lay = rule('lay', [Ant], { order: 'simultaneous' }, (me, { trail, step }) => {
      if (step === 0) trail.add(me, 1);
    });
    const sim = start(
      { size: [41, 41] },
      (own, { ground, trail }) => {
        own.schedule(lay({ trail }), diffuse(trail, { coefficient: 0.1, method: 'explicit' }));
        own.populate(() => [1, 2, 3].forEach(() => ground.spawn(ground.site(20, 20))));
      },
      rules,
    );
    sim.run({ steps: 10 });
    const { ground, trail } = sim.parts;
    const moment = ground
      .sites()
      .reduce((sum, site) => sum + trail.at(site) * (ground.coordinates(site).x - 20) ** 2, 0);
    expect(trail.sum()).toBeCloseTo(3, 12);
    expect(moment / 3).toBeCloseTo(2 * 0.1 * 10, 12);
    expect(ground.selectSites({ highest: trail })).toEqual([ground.site(20, 20)]);
  },
);

it('wraps where its grid does, so that a wave round the grid fades at its exact rate', () => {
  const wave = (site) => Math.sin((2 * Math.PI * (site % 8)) / 8);
  const fade = siteEquations('fade', { variables: ['trail'] }, (site, { d }, { trail }) => {
    d.trail = trail.laplacian(site);
  });
  const sim = start({ size: [8, 3], wrap: [true, false] }, (own, { trail }) => {
    own.schedule(solve(fade({ trail })));
    own.populate(() => trail.fill((site) => 2 + wave(site)));
  });
  sim.step();
  const left = Math.exp(-(2 - 2 * Math.cos((2 * Math.PI) / 8)));
  for (let site = 0; site < 24; site++)
    expect(sim.parts.trail.at(site)).toBeCloseTo(2 + left * wave(site), 5);
});

it('takes its values from a matrix', () => {
  const { trail } = start({ size: [2, 2] }, () => {}).parts;
  readMatrix('1,2\n3,4', 'trail.csv').copyTo(trail);
  expect([...trail.values]).toEqual([3, 4, 1, 2]);
});

it('colors tiles and occupants as a function that reads it does, and shows by default', () => {
  const pictureWith = (portray) =>
    drawPicture(
      start({ size: [4, 3], spacing: 20 }, (sim, parts) => {
        sim.populate(() => parts.trail.fill((site) => site + 0.5));
        portray(sim, parts);
      }),
    );
  const byFunction = (trail) => ({ color: (place) => trail.at(place), label: 'trail' });
  const expected = pictureWith((sim, { ground, trail }) => sim.portray(tiles(ground, byFunction(trail))));
  const same = (a, b) => Buffer.from(a.pixels).equals(Buffer.from(b.pixels));
  expect(
    same(
      pictureWith((sim, { ground, trail }) => sim.portray(tiles(ground, { color: trail }))),
      expected,
    ),
  ).toBe(true);
  expect(
    same(
      pictureWith(() => {}),
      expected,
    ),
  ).toBe(true);
  const [direct, indirect] = [(trail) => ({ color: trail }), byFunction].map((optionsFor) =>
    pictureWith((sim, { ground, trail }) => {
      sim.populate(() => [1, 6, 11].forEach((site) => ground.spawn(site)));
      sim.portray(occupants(ground, optionsFor(trail)));
    }),
  );
  expect(same(direct, indirect)).toBe(true);
});
