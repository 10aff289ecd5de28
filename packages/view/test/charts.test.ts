import { bool, component, enumOf, f64, InputError, model, simulate, u8, vec } from 'morula';
import { grid } from 'morula/spaces';
import { Life } from 'morula/systems';
import { drawPicture, histogram, showsCharts } from 'morula/view';
import { describe, expect, it } from 'vitest';
import { blobs, is, patch, pngOf, SIZE } from './pixels.js';

const Pet = component('Pet', {
  weight: f64,
  legs: u8,
  coat: enumOf('red', 'gray', 'black'),
  tame: bool,
  v: vec(2),
});
const [BAR, CURVE] = [is([86, 180, 233]), is([0, 114, 178])];
const ALL = [0, SIZE.width];

function withPets(portray, count, sources, components = [Pet]) {
  function setup(sim) {
    const pets = sim.agents(...components);
    sim.portray(...portray(pets));
    sim.populate(() => pets.spawnMany(count, sources));
  }
  return simulate(model({ setup }), { seed: 1 });
}

/** The heights of the bars, from left to right, where the first has this one. */
function barsIn(sim, first) {
  const bars = blobs(pngOf(sim), BAR, ALL);
  return bars.map(({ height }) => Math.round((first * height) / bars[0].height));
}

describe('a histogram', () => {
  it('counts a value on an edge in the bar above, and leaves out what is beyond its range', () => {
    const weight = [0, 0.05, 0.1, 0.2, 0.2, 0.25, 0.3, 0.3, 0.35, 0.4, -1, 0.41, NaN, Infinity];
    const sim = withPets((pets) => [histogram(pets, Pet.weight, { range: [0, 0.4], bins: 4 })], 14, {
      weight,
    });
    expect(barsIn(sim, 2)).toEqual([2, 1, 3, 4]);
  });

  it.each([
    [Pet.legs, [1, 2, 3]],
    [Pet.coat, [3, 1, 2]],
    [(pet) => pet.coat, [2, 1, 3]],
    [Pet.tame, [5, 1]],
  ])('has a bar for each whole number, label or flag', (measure, counts) => {
    const coat = ['red', 'red', 'red', 'gray', 'black', 'black'];
    const sources = { legs: [2, 3, 3, 4, 4, 4], coat, tame: (n) => n === 0 };
    const sim = withPets((pets) => [histogram(pets, measure)], 6, sources);
    expect(barsIn(sim, counts[0])).toEqual(counts);
  });

  it('of nobody has no bars', () => {
    expect(
      barsIn(
        withPets((pets) => [histogram(pets, Pet.weight)], 0),
        1,
      ),
    ).toEqual([]);
  });

  it('lies beneath the default picture of a space, as a panel leaves that too', () => {
    function setup(sim) {
      const yard = sim.add(grid(Pet, { size: [1, 1] }));
      sim.portray(histogram(yard.agents, Pet.legs), { kind: 'panel' });
      sim.populate(() => yard.spawn(0));
    }
    const sim = simulate(model({ setup }));
    expect(showsCharts(sim)).toBe(false);
    const png = pngOf(sim);
    expect(patch(png, CURVE).area).toBeGreaterThan(10_000);
    expect(patch(png, BAR, ALL).y).toBeGreaterThan(patch(png, CURVE).y + 100);
  });

  it('is there by default for each field that varies and is no bookkeeping', () => {
    const sources = { legs: [2, 3, 3, 3], weight: 7, birthTime: [0, 1, 2, 3] };
    expect(
      barsIn(
        withPets(() => [], 4, sources, [Pet, Life]),
        1,
      ),
    ).toEqual([1, 3]);
  });

  it.each([
    [() => histogram(Pet, Pet.legs), /set of agents/],
    [(pets) => histogram(pets, 'legs'), /field or a function/],
    [(pets) => histogram(pets, Pet.v), /has no histogram/],
    [(pets) => histogram(pets, Pet.legs, { bins: 0 }), /bins/],
    [(pets) => histogram(pets, Pet.legs, { range: [1, 1] }), /range/],
    [(pets) => histogram(pets, Life.divisions), /no 'divisions'/],
    [(pets) => histogram(pets, () => null), /gave null/],
    [(pets) => histogram(pets, (pet) => pet.legs++), /in a portrayal/],
  ])('refuses bad input', (portrayal, message) => {
    expect(() => pngOf(withPets((pets) => [portrayal(pets)], 1))).toThrow(message);
  });
});

describe('a history', () => {
  const sim = simulate(model({ setup() {} }));
  const chartOf = (time, level) => ({
    ...SIZE,
    data: drawPicture(sim, { ...SIZE, history: { time, metrics: { level } } }).pixels,
  });

  it('is drawn to scale, with gaps where it has no value', () => {
    const time = [0, 1, 1.5, 2, 4, 4.5, 5, 8];
    const png = chartOf(time, [10, 10, NaN, 30, 30, Infinity, 20, 20]);
    const [low, high, middle] = blobs(png, (r, _, b) => r < 100 && b > 150, ALL);
    expect((low.y - middle.y) / (low.y - high.y)).toBeCloseTo(0.5, 1);
    expect([high.width / low.width, middle.width / low.width].map(Math.round)).toEqual([2, 3]);
  });

  it('keeps one spike among many points', () => {
    const time = Float64Array.from({ length: 100_000 }, (_, k) => k);
    const png = chartOf(
      time,
      time.map((k) => +(k === 50_001)),
    );
    expect(blobs(png, (r, _, b) => r < 150 && b > 170, ALL)[0].height).toBeGreaterThan(250);
  });

  it('is refused if its lists differ in length', () => {
    expect(() => chartOf([0, 1], [1])).toThrow(InputError);
  });
});
