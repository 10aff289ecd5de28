import UPlot from 'uplot';
import { formatNumber } from '../../picture/legends.js';
import { el, setText, shown } from './dom.js';
import type { Theme } from './theme.js';

const FONT = '11px system-ui, sans-serif';

export interface ChartData {
  readonly title: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** The name of x, for the value under the pointer and the axis. */
  readonly xLabel: string;
  /** For a histogram: the ends of its axis, and the names of its bars if they have any. */
  readonly bars?: { readonly min: number; readonly max: number; readonly categories?: readonly string[] };
}

function tickText(value: number): string {
  const size = Math.abs(value);
  return size >= 1e4 && size < 1e7 && value % 100 === 0 ? `${value / 1000}k` : formatNumber(value, 8);
}

/** It leaves a gap at a value that is not finite, and keeps rounding noise from looking like a change. */
function rangeOf(_: UPlot, min: number | null, max: number | null): UPlot.Range.MinMax {
  if (min === null || max === null) return [0, 1];
  const pad = max - min > 1e-9 * Math.abs(max) ? 0.06 * (max - min) : Math.abs(max) / 10 || 1;
  return [min >= 0 ? Math.max(0, min - pad) : min - pad, max + pad];
}

/** One metric over time, or one histogram. */
export class Chart {
  private readonly title = el('h2');
  private readonly value = el('output', { 'aria-live': 'off' });
  private readonly box = el('div', { class: 'm-plot', 'aria-hidden': 'true' });
  private readonly xLabel = el('small', { 'aria-hidden': 'true' });
  readonly element = el(
    'section',
    { class: 'm-card m-chart' },
    el('div', { class: 'm-heading' }, this.title, this.value),
    this.box,
    this.xLabel,
  );
  private plot: UPlot | undefined;
  private data!: ChartData;

  constructor(private readonly theme: Theme) {}

  /** Shows the latest value. The lines wait for `draw`. */
  set(data: ChartData): void {
    if (Boolean(data.bars) !== Boolean(this.data?.bars)) this.dispose();
    this.data = data;
    setText(this.title, data.title);
    setText(this.xLabel, data.xLabel);
    this.element.setAttribute('aria-label', data.title);
    this.element.dataset.flat = String(Array.prototype.every.call(data.y, (value) => value === data.y[0]));
    this.showValue();
  }

  draw(): void {
    const { x, y } = this.data;
    const values: UPlot.AlignedData = [
      Array.from(x),
      Array.from(y, (value) => (Number.isFinite(value) ? value : null)),
    ];
    if (this.plot) this.plot.setData(values);
    else if (this.box.clientWidth > 0) this.plot = new UPlot(this.options(), values, this.box);
  }

  resize(): void {
    const { clientWidth: width, clientHeight: height } = this.box;
    if (!this.plot) this.draw();
    else if (width !== this.plot.width || height !== this.plot.height) this.plot.setSize({ width, height });
  }

  dispose(): void {
    this.plot?.destroy();
    this.plot = undefined;
  }

  private showValue(): void {
    const { x, y, xLabel, bars } = this.data;
    const at = this.plot?.cursor.idx ?? -1;
    const place = bars?.categories?.[at] ?? `${bars ? '' : `${xLabel.split(' ')[0]} `}${shown(x[at] ?? 0)}`;
    setText(
      this.value,
      at >= 0 && at < y.length ? `${shown(y[at])} at ${place}` : bars ? '' : shown(y[y.length - 1]),
    );
  }

  private options(): UPlot.Options {
    const { theme, box } = this;
    const line = { stroke: theme.color('rule'), width: 1 };
    const axis = { stroke: theme.color('faint'), font: FONT, gap: 3, ticks: { ...line, size: 3 } };
    const accent = theme.color('accent');
    const isBars = this.data.bars !== undefined;
    return {
      width: box.clientWidth,
      height: box.clientHeight,
      padding: [6, 12, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      hooks: { setCursor: [() => this.showValue()] },
      scales: {
        x: {
          time: false,
          range: (_, min, max) =>
            this.data.bars
              ? [this.data.bars.min, this.data.bars.max]
              : [this.data.x[0], this.data.x.length > 1 ? max : min + 1],
        },
        y: { range: isBars ? (_, __, max) => [0, 1.06 * max || 1] : rangeOf },
      },
      axes: [
        {
          ...axis,
          size: 20,
          space: 48,
          grid: { show: false },
          values: (_, ticks) =>
            ticks.map((tick) =>
              this.data.bars?.categories ? (this.data.bars.categories[tick] ?? '') : tickText(tick),
            ),
        },
        {
          ...axis,
          space: 24,
          grid: line,
          values: (_, ticks) => ticks.map(tickText),
          size: (_, texts) =>
            Math.max(40, 10 + 6.5 * Math.max(0, ...(texts ?? []).map(({ length }) => length))),
        },
      ],
      series: [
        {},
        isBars
          ? {
              fill: accent,
              width: 0,
              points: { show: false },
              paths: UPlot.paths.bars!({ size: [0.9, Infinity] }),
            }
          : { stroke: accent, width: 1.6, points: { show: () => this.data.x.length === 1, fill: accent } },
      ],
    };
  }
}
