// The page of a sweep. It goes through the outcomes a few times, and keeps only sums.
import { math, type ParamValue } from '@morula/ecs-core';
import { heatChart } from '../report/heat-chart.js';
import { type Content, element, html } from '../report/html.js';
import { lineChart, type Series } from '../report/line-chart.js';
import { page } from '../report/page.js';
import { shortNumber } from '../report/scale.js';
import type { Manifest } from './node/manifest.js';
import { type Course, coursesOf } from './report/courses.js';
import { type Levels, type Spread, spreadsOf } from './report/levels.js';
import type { Band, MeanOfCases } from './report/means.js';
import { type Curve, MOST_MAPPED, responsesOf, type Surface } from './report/responses.js';
import { caseOf } from './study.js';
import type { SweepTables } from './tables.js';

const MOST_METRICS = 40;
const MOST_FAILURES = 10;
const MOST_LISTED = 12;
const LONGEST_LABEL = 44;
const LONGEST_CAUSE = 400;

const shown = (value: ParamValue): string => (typeof value === 'number' ? shortNumber(value) : String(value));
const counted = (count: number, noun: string): string =>
  `${shortNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
const note = (text: string): Content => element('p', { class: 'note' }, text);
const heading = (text: string): Content => element('h2', {}, text);
const labelOf = (point: Readonly<Record<string, ParamValue>>, names: readonly string[]): string =>
  names.map((name) => `${name} = ${shown(point[name])}`).join(', ');

function table(head: readonly string[], rows: readonly (readonly Content[])[]): Content {
  const line = (tag: string, cells: readonly Content[]): Content =>
    element(
      'tr',
      {},
      cells.map((cell) => element(tag, {}, cell)),
    );
  return element(
    'div',
    { class: 'scroll' },
    element(
      'table',
      {},
      line('th', head),
      rows.map((row) => line('td', row)),
    ),
  );
}

function seriesOf(x: readonly number[], bands: readonly Band[], label?: string): Series {
  const part = (k: number): number[] => bands.map((band) => band[k]);
  return { label, x, y: part(0), band: { low: part(1), high: part(2) } };
}

const cellsOf = ([mean, low, high]: Band): string[] => [
  Number.isFinite(mean) ? shortNumber(mean) : 'no finite value',
  Number.isNaN(low) ? '' : `${shortNumber(low)} to ${shortNumber(high)}`,
];

function tally(tables: SweepTables): { ok: number; failed: number; missing: number; failures: Content[][] } {
  const { sweep } = tables;
  const failures: Content[][] = [];
  let [ok, failed] = [0, 0];
  for (const { run, cause } of tables.outcomes()) {
    if (cause === null) ok++;
    else if (failed++ < MOST_FAILURES) {
      const text = cause.length > LONGEST_CAUSE ? `${cause.slice(0, LONGEST_CAUSE)}…` : cause;
      failures.push([run, sweep.seedOf(run), labelOf(caseOf(sweep, run), sweep.cases.names), text]);
    }
  }
  return { ok, failed, missing: sweep.size - ok - failed, failures };
}

function timeChart(
  metric: string,
  m: number,
  courses: readonly Course[],
  labels: readonly string[],
): Content {
  const early = courses.reduce((sum, course) => sum + course.early, 0);
  const runs = courses.reduce((sum, course) => sum + course.runs, 0);
  return lineChart({
    title: `${metric} over time`,
    subtitle:
      early > 0
        ? `${shortNumber(early)} of ${counted(runs, 'run')} ended early; their last values stand`
        : undefined,
    xLabel: 'time',
    series: courses.map(({ times, means }, k) =>
      seriesOf(
        times,
        means.map((each) => each[m].band),
        labels[k] || undefined,
      ),
    ),
  });
}

function curveChart(
  metric: string,
  { levels, places }: Curve,
  bands: readonly Band[],
  pooled: boolean,
): Content {
  const { name, values, binned, log } = levels;
  const title = `Final ${metric} by ${name}`;
  const subtitle = [binned && 'binned', pooled && 'others averaged'].filter(Boolean).join(', ') || undefined;
  if (!values.every((value) => Number.isFinite(value))) {
    return element(
      'figure',
      {},
      element('figcaption', {}, title, ' ', element('span', { class: 'note' }, subtitle)),
      table(
        [name, 'Mean', '95% interval'],
        values.map((value, k) => [shown(value), ...cellsOf(bands[k])]),
      ),
    );
  }
  const kept = values.map((_, k) => k).filter((k) => !binned || places[k].count > 0);
  const x = kept.map((k) => (binned ? places[k].value : Number(values[k])));
  return lineChart({
    title,
    subtitle,
    xLabel: log ? `log₁₀ of ${name}` : name,
    series: [
      seriesOf(
        log ? x.map((value) => math.log(value) / Math.LN10) : x,
        kept.map((k) => bands[k]),
      ),
    ],
  });
}

/** The middles of bins get no more digits than tell them well apart. */
function marksOf({ values, binned }: Levels): readonly ParamValue[] {
  if (!binned) return values;
  return values.map((value, k) => {
    const gap = Math.abs(+value - +values[k === 0 ? 1 : k - 1]);
    const digits = Math.ceil(math.log(Math.abs(+value) / gap) / Math.LN10) + 1;
    return Number((+value).toPrecision(Math.max(2, Math.min(digits || 2, 17))));
  });
}

function surfaceChart(metric: string, m: number, { across, up, means }: Surface, pooled: boolean): Content {
  const parts = [(across.binned || up.binned) && 'binned', pooled && 'others averaged'];
  return heatChart({
    title: `Final ${metric} by ${across.name} and ${up.name}`,
    subtitle: parts.filter(Boolean).join(', ') || undefined,
    xLabel: across.name,
    yLabel: up.name,
    x: marksOf(across),
    y: marksOf(up),
    values: means.map((row) => row.map((cell) => cell[m].value)),
  });
}

function results(
  tables: SweepTables,
  { plan, repeats, cases }: Manifest,
  spreads: readonly Spread[],
): Content {
  const metrics = tables.metrics.slice(0, MOST_METRICS);
  if (metrics.length === 0)
    return html`<p>The model has no metrics. Declare some with <code>sim.measure</code>.</p>`;
  const varied = spreads.filter(({ distinct }) => distinct.size > 1);
  const names = varied.map(({ name }) => name);
  const courses = coursesOf(tables, metrics);
  const points = courses.map(({ index }) => tables.sweep.cases.at(index));
  // Long labels would crowd every chart, so they are given once.
  const isKeyed = points.some((point) => labelOf(point, names).length > LONGEST_LABEL);
  const labels = courses.map(({ index }, k) => (isKeyed ? `case ${index + 1}` : labelOf(points[k], names)));
  const { curves, surfaces, isFull, overall } = responsesOf(tables, metrics, varied);
  const byRepeats = repeats > 1 && isFull && !curves.some(({ levels }) => levels.binned);
  const bandOf = (mean: MeanOfCases): Band => (byRepeats ? mean.bandByRepeats : mean.cases.band);
  const unshown = names.filter((name) => !curves.some(({ levels }) => levels.name === name));
  const notes = [
    repeats > 1
      ? 'Lines are means, and bands their 95% confidence intervals. Each case weighs the same.'
      : 'Each case has one run. For bands over time, add --repeats.',
    'A final value is that at the end of its own run, however early.',
    varied.length > 0 &&
      (byRepeats
        ? 'All bands come from the spread of the repeats.'
        : 'A band against a parameter is the 95% interval of the mean of the cases at that place, so it also holds the effect of all else that varies.'),
    courses.length < cases &&
      `The charts over time show ${courses.length} of the ${shortNumber(cases)} cases.`,
    plan.every === undefined &&
      'Only the start and the end were recorded. For more, add --every or --every-time.',
    varied.length > MOST_MAPPED && `The heat maps are of the first ${MOST_MAPPED} parameters.`,
    unshown.length > 0 && `Too many different words to chart: ${unshown.join(', ')}.`,
    tables.metrics.length > MOST_METRICS &&
      `These are the first ${MOST_METRICS} of ${tables.metrics.length} metrics.`,
  ];
  return [
    note(notes.filter(Boolean).join(' ')),
    isKeyed &&
      table(
        ['Over time', ...names],
        points.map((point, k) => [labels[k], ...names.map((name) => shown(point[name]))]),
      ),
    varied.length === 0 && [
      heading('Final values'),
      table(
        ['Metric', 'Mean', '95% interval'],
        metrics.map((metric, m) => [metric, ...cellsOf(bandOf(overall[m]))]),
      ),
    ],
    metrics.map((metric, m) => [
      heading(metric),
      element(
        'div',
        { class: 'charts' },
        timeChart(metric, m, courses, labels),
        curves.map((curve) =>
          curveChart(
            metric,
            curve,
            curve.means.map((each) => bandOf(each[m])),
            varied.length > 1,
          ),
        ),
        surfaces.map((surface) => surfaceChart(metric, m, surface, varied.length > 2)),
      ),
    ]),
  ];
}

function valuesOf(spread: Spread): string {
  const levels = spread.levels(MOST_LISTED, 2);
  if (levels && !levels.binned) return levels.values.map(String).join(', ');
  return levels ? `many, from ${shortNumber(spread.min)} to ${shortNumber(spread.max)}` : 'many';
}

function settings({ params, plan, model }: Manifest, spreads: readonly Spread[]): Content {
  const { steps, until, stopWhen = [], every } = plan;
  const ends = [
    ...(steps === undefined ? [] : [`after ${counted(steps, 'step')}`]),
    ...(until === undefined ? [] : [`at the time ${until}`]),
  ];
  const stops = stopWhen.map(({ metric, is, value }) => `when ${metric} ${is} ${value}`);
  const interval =
    typeof every === 'object' ? ('ticks' in every ? every.ticks : `${every.time} of time`) : every;
  const between =
    interval === undefined
      ? ''
      : `, and every ${typeof interval === 'number' ? counted(interval, 'step') : interval}`;
  return [
    heading('Settings'),
    html`<p>
      A run ends ${[...(ends.length > 0 ? ends : ["at the model's own length"]), ...stops].join(', or ')}. Its
      metrics are recorded at the start and the end${between}.
    </p>`,
    table(
      ['Parameter', 'Values'],
      [
        ...spreads.map((spread) => [element('strong', {}, spread.name), valuesOf(spread)]),
        ...Object.entries(params).map(([name, value]) => [name, String(value)]),
      ],
    ),
    html`<p class="note">
      To repeat a run, give <code>morula run</code> these settings, and its seed and parameters from the table
      of runs. The model's version is <code style="overflow-wrap: anywhere">${model.version}</code>.
    </p>`,
  ];
}

/** The text of a sweep's `report.html`. Like the results, it does not depend on where the runs happened. */
export function sweepPage(tables: SweepTables, manifest: Manifest): string {
  const { model, seed, cases, repeats } = manifest;
  const { ok, failed, missing, failures } = tally(tables);
  const spreads = spreadsOf(tables.sweep.cases);
  const facts = Object.entries({
    Cases: shortNumber(cases),
    Repeats: shortNumber(repeats),
    Succeeded: shortNumber(ok),
    Failed: shortNumber(failed),
    Missing: shortNumber(missing),
    Seed: seed,
  }).map(([name, value]) => element('div', {}, element('dt', {}, name), element('dd', {}, value)));
  const warning = (count: number, what: string, rest: string): Content =>
    count > 0 &&
    element(
      'p',
      {},
      element('strong', {}, `${shortNumber(count)} of ${counted(tables.sweep.size, 'run')} ${what}.`),
      ' ',
      rest,
    );
  return page(`Sweep of ${model.name}, seed ${seed}`, [
    element('h1', {}, `Sweep of ${model.name}`),
    element('dl', { class: 'facts' }, facts),
    warning(
      missing,
      missing === 1 ? 'is missing' : 'are missing',
      'The sweep was interrupted, or this is a shard of it. The charts show only the runs that are here.',
    ),
    warning(
      failed,
      'failed',
      'Failed runs are in no mean, which is biased if they would have differed from the others.',
    ),
    failed > 0 && table(['Run', 'Seed', 'Case', 'Cause'], failures),
    failed > MOST_FAILURES &&
      note(`These are the first ${MOST_FAILURES}. The table of failures has them all.`),
    ok > 0 && results(tables, manifest, spreads),
    settings(manifest, spreads),
  ]);
}
