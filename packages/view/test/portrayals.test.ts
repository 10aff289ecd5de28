import { bool, component, enumOf, f64, InputError, model, simulate, u32, u8, vec } from 'morula';
import {
  continuous,
  discrete,
  grid,
  hexGrid,
  layer,
  network,
  smallWorld,
  voronoi,
  walled,
} from 'morula/spaces';
import { arrows, drawPicture, links, occupants, tiles } from 'morula/view';
import { describe, expect, it } from 'vitest';
import { blobs, is, LEGEND, patch, pixelAt, pngOf, PURPLE, SIZE, YELLOW } from './pixels.js';

const Ant = component('Ant', {
  group: u8,
  load: u32,
  job: enumOf('nurse', 'guard'),
  v: vec(2),
  vx: f64,
  vy: f64,
});
const Queen = component('Queen');
const [RED, GREEN, BLUE, ORANGE, GROUND] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 114, 178],
  [230, 159, 0],
  [241, 243, 245],
];
const IN_LEGEND = [LEGEND, SIZE.width];
const WHOLE = [0, SIZE.width];
const palette = { true: '#ff0000', false: '#00ff00' };
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** A simulation of one space. `portray` gives a list of portrayals, and `populate` is handed the space. */
function on(part, portray, populate = (_space) => {}) {
  function setup(sim) {
    const space = sim.add(part);
    sim.portray(...portray(space, sim));
    sim.populate(() => populate(space));
    return space;
  }
  return simulate(model({ setup }), { seed: 1 });
}

const marking =
  (marked, options = {}) =>
  (space) => [tiles(space, { color: (site) => marked.includes(site), palette, ...options })];

describe('tiles', () => {
  it('are squares with x to the right and y up, and a legend in the order of the palette', () => {
    const png = pngOf(on(grid([], { size: [4, 3] }), marking([0, 11])));
    const [low, high] = blobs(png, is(RED));
    const side = (high.x - low.x) / 3;
    expect((low.y - high.y) / side).toBeCloseTo(2, 1);
    expect(Math.sqrt(low.area) / side).toBeCloseTo(1, 1);
    expect(blobs(png, is(GREEN))).toHaveLength(10);
    expect(patch(png, is(RED), IN_LEGEND).y).toBeLessThan(patch(png, is(GREEN), IN_LEGEND).y);
  });

  it('show a line of sites, and the chosen plane of a box', () => {
    expect(blobs(pngOf(on(grid([], { size: [5] }), marking([1]))), is(GREEN))).toHaveLength(4);
    const reds = [0, undefined, 2].map((plane) => {
      const png = pngOf(on(grid([], { size: [2, 2, 3] }), marking([4, 8, 11], { plane })));
      return blobs(png, is(RED)).length;
    });
    expect(reds).toEqual([0, 1, 2]);
  });

  it('are regular hexagons, with the odd columns lower', () => {
    const [first, second, third] = blobs(
      pngOf(on(hexGrid([], { size: [3, 2] }), marking([0, 1, 2]))),
      is(RED),
    );
    const pitch = apart(first, second);
    expect((second.y - first.y) / pitch).toBeCloseTo(0.5, 1);
    expect(third.y).toBeCloseTo(first.y, 0);
    expect(first.area / pitch ** 2).toBeCloseTo(Math.sqrt(3) / 2, 1);
  });

  it('are the regions of a mesh, by area, and leave out one beyond the bounds', () => {
    const points = [
      [1, 1],
      [3, 5],
      [8, 3],
      [90, 90],
    ];
    const sim = on(
      voronoi(Ant, {
        points,
        bounds: [
          [0, 0],
          [10, 6],
        ],
      }),
      (mesh) => [...marking([0])(mesh), occupants(mesh)],
      (mesh) => mesh.spawn(3),
    );
    const [red, green] = [RED, GREEN].map((color) => patch(pngOf(sim), is(color)).area);
    expect(red / (red + green)).toBeCloseTo(sim.parts.area(0) / 60, 2);
  });

  it('take a layer, and pass over a removed node', () => {
    let heat;
    const sim = on(
      network([], {
        graph: [
          [0, 1],
          [1, 2],
          [2, 3],
          [3, 0],
        ],
      }),
      (net, own) => [tiles(net, { color: (heat = own.add(layer('heat', net, f64))) })],
      (net) => {
        heat.fill((site) => [-50, 1, 2, 2][site]);
        net.removeSite(0);
      },
    );
    expect([PURPLE, YELLOW].map((color) => blobs(pngOf(sim), is(color)).length)).toEqual([1, 2]);
  });
});

describe('occupants', () => {
  it.each([1, 2, 3, 8, 9, 40])('all show, and stay on their site, when there are %d on one', (count) => {
    const png = pngOf(
      on(
        grid(Ant, { size: [2, 1] }),
        (space) => [...marking([1])(space), occupants(space, { color: '#0072b2' })],
        (space) => {
          space.agents.spawn();
          for (let n = 0; n < count; n++) space.spawn(1);
        },
      ),
    );
    const discs = blobs(png, is(BLUE));
    const bare = patch(png, is(GREEN));
    expect(discs).toHaveLength(count);
    expect(bare.area / bare.width ** 2).toBeCloseTo(1, 1);
    for (const { area, x, width } of discs) {
      expect(area / discs[0].area).toBeCloseTo(1, 1);
      expect(x - width / 2).toBeGreaterThan(bare.x + bare.width / 2);
    }
  });

  it('get plain tiles beneath, so that empty sites show', () => {
    const png = pngOf(
      on(
        hexGrid(Ant, { size: [3, 2] }),
        (space) => [occupants(space)],
        (space) => space.spawn(0),
      ),
    );
    expect(blobs(png, is(GROUND), WHOLE, 500)).toHaveLength(6);
  });

  it('are balls in a box, whose middle a cutaway shows', () => {
    const [closed, cut] = [false, true].map((cutaway) => {
      const sim = on(
        grid(Ant, { size: [7, 7, 7] }),
        (space) => [occupants(space, { color: (ant) => space.siteOf(ant) === 171, palette, cutaway })],
        (space) => space.sites().forEach((site) => space.spawn(site)),
      );
      return patch(pngOf(sim), (r, g) => r > 100 && g < 40).area;
    });
    expect(cut).toBeGreaterThan(100 + 3 * closed);
  });
});

describe('colors', () => {
  const row = (options, values) =>
    pngOf(
      on(
        grid(Ant, { size: [values.length, 1] }),
        (space) => [occupants(space, options)],
        (space) => values.forEach((own, site) => space.spawn(site, own)),
      ),
    );

  it('read a small group as categories, unless it has a range', () => {
    const groups = [{ group: 1 }, { group: 0 }];
    const png = row({ color: Ant.group }, groups);
    expect(patch(png, is(ORANGE)).x).toBeLessThan(patch(png, is(BLUE)).x);
    const ramp = row({ color: Ant.group, range: [0, 1] }, groups);
    expect(patch(ramp, is(YELLOW)).x).toBeLessThan(patch(ramp, is(PURPLE)).x);
  });

  it('give a count whole ticks', () => {
    const ticks = (color) =>
      blobs(
        row({ color }, [{ load: 0 }, { load: 2, vx: 2 }]),
        (r, g, b) => r + g + b < 660,
        [481, 483],
        2,
      ).filter(({ y }) => y > 110).length;
    expect([ticks(Ant.load), ticks(Ant.vx)]).toEqual([3, 5]);
  });

  it('give labels the same colors in any order, and never one that the palette has taken', () => {
    const color = ({ load }) => ['a', 'b'][load];
    const png = row({ color }, [{ load: 1 }, { load: 0 }]);
    expect(patch(png, is(ORANGE)).x).toBeLessThan(patch(png, is(BLUE)).x);
    const partial = row({ color, palette: { b: '#0072b2' } }, [{ load: 1 }, { load: 0 }]);
    expect(patch(partial, is(BLUE)).x).toBeLessThan(patch(partial, is(ORANGE)).x);
  });

  it('take a palette for an enum and for numbers', () => {
    for (const options of [
      { color: Ant.job, palette: { guard: '#ff0000' } },
      { color: Ant.load, palette: { 30: '#ff0000' } },
    ]) {
      const png = row(options, [{ job: 'guard', load: 30 }, {}]);
      expect(patch(png, is(RED)).x).toBeLessThan(patch(png, is(BLUE)).x);
    }
  });
});

describe('links', () => {
  const drawn = (graph) =>
    on(network(Ant, { graph }), (net) => [
      links(net, { color: '#0072b2' }),
      tiles(net, { color: (site) => site === 0, palette }),
    ]);

  it('join just the nodes that have an edge, and follow an edit', () => {
    const sim = drawn([
      [0, 1],
      [1, 2],
    ]);
    function joined() {
      const png = pngOf(sim);
      const [first] = blobs(png, is(RED));
      const halfway = ({ x, y }) => pixelAt(png, (first.x + x) / 2, (first.y + y) / 2);
      return blobs(png, is(GREEN))
        .map(halfway)
        .filter(([r, , b]) => b > r + 60).length;
    }
    expect(joined()).toBe(1);
    sim.parts.connect(0, 2);
    expect(joined()).toBe(2);
  });

  it('have a head where a directed edge ends', () => {
    const ring = (directed) => ({
      end: 2,
      adjacent: (site) => (site === 0 || !directed ? [1 - site] : []),
      center: (x) => ({ x }),
    });
    const [plain, headed] = [false, true].map((directed) => {
      const png = pngOf(on(discrete([], ring(directed)), (space) => [links(space, { color: () => 'road' })]));
      return blobs(png, is(BLUE))[0];
    });
    expect(headed.height).toBeGreaterThan(plain.height + 3);
    expect(headed.x).toBeGreaterThan(plain.x);
  });

  it('lay a ring out as a circle', () => {
    const png = pngOf(drawn(smallWorld({ nodes: 40, degree: 2, rewiring: 0 })));
    const nodes = blobs(png, (r, g, b) => b === 0 && r + g === 255);
    const middle = patch(png, (r, g, b) => b === 0 && r + g === 255);
    const radii = nodes.map((node) => apart(node, middle));
    expect(nodes).toHaveLength(40);
    expect(Math.min(...radii) / Math.max(...radii)).toBeGreaterThan(0.8);
  });

  it('depend on the graph alone, and leave the run as it is', () => {
    const [watched, fresh] = [0, 1].map(() => drawn(smallWorld({ nodes: 30, degree: 4, rewiring: 0.2 })));
    drawPicture(watched, SIZE);
    fresh.reseed(2);
    for (const { parts } of [watched, fresh]) {
      parts.disconnect(...parts.edges()[0]);
      parts.connect(0, 15);
    }
    const digest = watched.digest();
    const [first, second] = [watched, fresh].map((sim) => pngOf(sim).data.subarray(3 * 80 * SIZE.width));
    expect(Buffer.compare(first, second)).toBe(0);
    expect(watched.digest()).toBe(digest);
  });

  it.each([0, 1, 2000])('show each of %d nodes without edges', (nodes) => {
    const sim = on(network([], { graph: { nodes, edges: [] } }), (net) => [tiles(net, { color: '#ff0000' })]);
    const { pixels: data, ...size } = drawPicture(sim);
    expect(blobs({ data, ...size }, is(RED), [0, size.width], 1).length).toBe(nodes);
  });
});

describe('arrows', () => {
  const flying = (direction, [vx, vy]) =>
    on(
      continuous(Ant, [walled(0, 10), walled(0, 10)]),
      (sky) => [arrows(sky, { direction, length: 4, color: '#ff0000' })],
      (sky) => sky.agents.spawn({ x: 5, y: 5, vx, vy, v: [vx, vy] }),
    );
  const shape = (...given) => blobs(pngOf(flying(...given)), is(RED), WHOLE)[0];

  it('point along fields, a vector or a function, and are a dot without a direction', () => {
    const still = shape(Ant.v, [0, 0]);
    const east = shape([Ant.vx, Ant.vy], [9, 0]);
    const north = shape(Ant.v, [0, 0.1]);
    expect(Math.abs(still.width - still.height)).toBeLessThan(2);
    expect(east.width).toBeGreaterThan(1.4 * east.height);
    expect(Math.abs(north.height - east.width)).toBeLessThan(3);
    // Most of a dart lies behind its middle.
    expect(east.x).toBeLessThan(still.x - 5);
    expect(north.y).toBeGreaterThan(still.y + 5);
    expect(shape(({ vx, vy }) => [vy, vx], [0, 1])).toEqual(east);
  });

  it('refuse a direction of the wrong kind or size', () => {
    expect(() => flying(Ant.vx, [1, 0])).toThrow(/A direction is a list/);
    expect(() => drawPicture(flying([Ant.vx], [1, 0]))).toThrow(/each of 2 axes/);
  });
});

describe('without a portrayal', () => {
  it('a discrete space shows its first layer', () => {
    const sim = on(hexGrid([], { size: [3, 3] }), (space, own) => (own.add(layer('wet', space, bool)), []));
    sim.added[1].set(4, true);
    expect(blobs(pngOf(sim), is([102, 170, 209]))).toHaveLength(1);
    expect(blobs(pngOf(sim), is(GROUND))).toHaveLength(8);
  });

  it('a network shows its edges, and its agents by label or by type', () => {
    const sim = on(
      network(Ant, {
        graph: [
          [0, 1],
          [1, 2],
        ],
      }),
      () => [],
      (net) => ['guard', 'guard', 'nurse'].forEach((job, site) => net.spawn(site, { job })),
    );
    const counts = () =>
      [BLUE, ORANGE, [110, 116, 128]].map(
        (color) =>
          blobs(pngOf(sim), (...rgb) => rgb.every((part, k) => Math.abs(part - color[k]) < 20), undefined, 30)
            .length,
      );
    expect(counts().slice(0, 2)).toEqual([1, 2]);
    expect(counts()[2]).toBeGreaterThan(0);
    for (const id of [1, 2]) sim.agent(id).add(Queen);
    expect(counts().slice(0, 2)).toEqual([1, 2]);
  });
});

it.each([
  [/takes a grid/, () => tiles({})],
  [/takes a continuous/, (space) => arrows(space, { direction: Ant.v })],
  [/a layer, a substrate or a function/, (space) => tiles(space, { color: Ant.load })],
  [
    /another space/,
    (space, sim) => tiles(space, { color: sim.add(layer('a', sim.add(grid([], { size: [2] })), u8)) }),
  ],
  [/plane/, (space) => tiles(space, { plane: 1 })],
  [/color of links/, (space) => links(space, { color: 'red' })],
  [/has no color/, (space) => occupants(space, { color: Ant.v })],
  [/names 'gaurd'/, (space) => occupants(space, { color: Ant.job, palette: { gaurd: '#ff0000' } })],
  [/color of 'guard'/, (space) => occupants(space, { color: Ant.job, palette: { guard: 'red' } })],
  [/only one/, (space) => occupants(space, { color: Ant.load, palette, range: [0, 1] })],
  [/gave undefined/, (space) => tiles(space, { color: () => {} })],
  [/in a portrayal/, (space) => tiles(space, { color: () => space.randomSite() })],
])('bad input is refused with %s', (message, portray) => {
  const draw = () =>
    drawPicture(
      on(grid(Ant, { size: [2, 2] }), (...given) => [portray(...given)]),
      SIZE,
    );
  expect(draw).toThrow(message);
  expect(draw).toThrow(InputError);
});
