import fc from 'fast-check';
import { heatChart, html, lineChart, page } from '../../../test/support/internals.js';
import { describe, expect, it } from 'vitest';

const NASTY = `<b x="1">&'`;

function chart(y, more = {}) {
  const x = Float64Array.from(y, (_, k) => k);
  return lineChart({ title: 't', xLabel: 'x', series: [{ x, y, ...more }] }).markup;
}

/** The points of each piece of the paths of a class. */
const piecesOf = (markup, kind) =>
  Array.from(markup.matchAll(new RegExp(`class="${kind}" d="M([^"]*)"`, 'g')), ([, d]) => d.split('M'))
    .flat()
    .map((piece) => piece.split(' ').map((point) => point.split(',').map(parseFloat)));

const labelsOf = (markup, anchor) =>
  Array.from(
    markup.matchAll(new RegExp(`y="([^"]*)" text-anchor="${anchor}">([^<]*)`, 'g')),
    ([, y, text]) => ({
      y: y - 4,
      text,
      value: Number(text.replaceAll('−', '-').replaceAll(',', '')),
    }),
  );

/** The value at a height, as a reader finds it from the labels. */
function valueAt(markup, y, anchor = 'end') {
  const ticks = labelsOf(markup, anchor);
  const [low, high] = [ticks[0], ticks.at(-1)];
  return low.value + ((y - low.y) / (high.y - low.y)) * (high.value - low.value);
}

describe('a page', () => {
  it('keeps text as text, and markup as markup', () => {
    const inner = html`<i>${NASTY}</i>`;
    expect(html`<a title="${'"'}">${[inner, 0, false, null, undefined]}</a>`.markup).toBe(
      '<a title="&#34;"><i>&#60;b x=&#34;1&#34;&#62;&#38;&#39;</i>0</a>',
    );
  });

  it('escapes every title and label', () => {
    const titles = { title: NASTY, subtitle: NASTY, xLabel: NASTY, yLabel: NASTY };
    const text = page(NASTY, [
      NASTY,
      lineChart({ ...titles, series: [{ label: NASTY, x: [0], y: [0] }] }),
      heatChart({ ...titles, valueLabel: NASTY, x: [NASTY], y: [NASTY], values: [[1]] }),
    ]);
    expect(text).toContain('&#60;b x=');
    expect(text).not.toMatch(/<b[ >]|x="1"/);
  });
});

describe('a line chart', () => {
  it.each([
    [[0, 1], '0 1'],
    [[0.1, 0.3], '0.10 0.15 0.20 0.25 0.30'],
    [[-12, 27], '−20 −10 0 10 20 30'],
    [[5, 5], '4 5 6'],
    [[1e6 + 0.01, 1e6 + 0.03], '1,000,000.010 1,000,000.015 1,000,000.020 1,000,000.025 1,000,000.030'],
    [[0, 2.9e-9], '0 5e−10 1e−9 1.5e−9 2e−9 2.5e−9 3e−9'],
  ])('has round ticks for %j', (y, ticks) => {
    expect(labelsOf(chart(y), 'end').map(({ text }) => text)).toEqual(ticks.split(' '));
  });

  it('draws any numbers inside its frame, under labels that rise', () => {
    const near = fc
      .tuple(fc.double(), fc.integer({ min: 0, max: 17 }))
      .map(([a, k]) => [a, a * (1 + 10 ** -k)]);
    fc.assert(
      fc.property(fc.oneof(fc.array(fc.double(), { maxLength: 4 }), near), (y) => {
        const markup = lineChart({ title: 't', xLabel: 'x', series: [{ x: y, y }] }).markup;
        const dots = piecesOf(markup, 'dots').flat();
        const ticks = labelsOf(markup, 'end').map(({ value }) => value);
        expect(dots).toHaveLength(y.filter(Number.isFinite).length);
        expect(
          dots.filter(([across, down]) => !(across >= 0 && across <= 400 && down >= 12 && down <= 196)),
        ).toEqual([]);
        expect(ticks.every((value, k) => k === 0 || value > ticks[k - 1])).toBe(true);
        expect(markup).not.toMatch(/NaN|Infinity/);
      }),
      {
        numRuns: 300,
        examples: [[[-Number.MAX_VALUE, Number.MAX_VALUE]], [[0, 5e-324]], [[0.3, 0.1 + 0.2]]],
      },
    );
  });

  it('leaves gaps, and shows a value that stands alone between them', () => {
    const y = Array.from({ length: 40 }, (_, k) => k)
      .with(10, NaN)
      .with(12, Infinity);
    const markup = chart(y);
    expect(piecesOf(markup, 'line').map(({ length }) => length)).toEqual([10, 27]);
    expect(piecesOf(markup, 'dots').map(([[, down]]) => Math.round(valueAt(markup, down)))).toEqual([11]);
    expect(markup).toContain('2 of 40 values');
  });

  it.each([
    ['whole', (k) => Math.sin(k)],
    ['full of gaps', (k) => (k % 3 ? Math.sin(k) : NaN)],
  ])('keeps the peaks of a million rows that are %s, and stays small', (_, valueOf) => {
    const y = new Float64Array(1e6).map((__, k) => valueOf(k));
    Object.assign(y, { 123_457: 50, 123_458: -20, 876_544: 30 });
    const markup = chart(y);
    const values = [...piecesOf(markup, 'line'), ...piecesOf(markup, 'dots')]
      .flat()
      .map(([, down]) => Math.round(valueAt(markup, down)));
    expect([...new Set(values.filter((value) => Math.abs(value) > 1))]).toEqual([50, -20, 30]);
    expect(markup.length).toBeLessThan(100_000);
  });

  it('draws a band between its bounds, and for one row as a bar', () => {
    const heights = (markup, kind) =>
      piecesOf(markup, kind)[0].map(([, down]) => Math.round(valueAt(markup, down)));
    expect(heights(chart([2, 3], { band: { low: [1, -4], high: [5, 9] } }), 'band')).toEqual([5, 9, -4, 1]);
    expect(heights(chart([2], { band: { low: [1], high: [5] } }), 'bars')).toEqual([5, 1]);
    expect(() => chart([2, 3], { band: { low: [1], high: [5] } })).toThrow(/different lengths/);
  });

  it('gives each of many series a look of its own in the legend', () => {
    const series = Array.from({ length: 20 }, (_, k) => ({ label: `s${k}`, x: [0, 1], y: [0, k] }));
    const samples = lineChart({ title: 't', xLabel: 'x', series }).markup.match(/<li><svg.*?<\/svg>/g);
    expect(new Set(samples).size).toBe(20);
  });
});

describe('a heat chart', () => {
  const options = { title: 't', xLabel: 'x', x: [1, 2], y: ['low', 'high'] };

  it('has its first row at the bottom, and the colors that its bar gives the values', () => {
    const { markup } = heatChart({
      ...options,
      values: [
        [0, 10],
        [5, NaN],
      ],
    });
    const cells = Array.from(
      markup.matchAll(/y="([\d.]+)"[^>]*fill="([^"]*)"><title>([^<]*)/g),
      ([, ...parts]) => parts,
    );
    expect(cells).toEqual([
      ['122', '#440154', '1; low: 0'],
      ['122', '#fde725', '2; low: 10'],
      ['12', '#21918c', '1; high: 5'],
      ['12', 'transparent', '2; high: NaN'],
    ]);
    expect([232, 122, 12].map((y) => valueAt(markup, y, 'start'))).toEqual([0, 5, 10]);
  });

  it('refuses values of another shape', () => {
    expect(() => heatChart({ ...options, values: [[1, 2]] })).toThrow(/2 rows of 2 cells/);
  });
});
