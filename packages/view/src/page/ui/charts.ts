import type { Histogram } from '../../portrayal/histogram.js';
import type { Frame } from '../protocol.js';
import { Chart, type ChartData } from './chart.js';
import { el, watchSize } from './dom.js';
import type { Theme } from './theme.js';

/** While a run plays, each frame draws one chart again, in turn. A round takes at least this many frames, unless they are slow. */
const LEAST_ROUND = 4;
/** After a frame that took longer, in ms, all charts are drawn. */
const SLOW_FRAME = 400;

function barsOf({ label, min, max, counts, categories }: Histogram): ChartData {
  const x = counts.map((_, k) => min + ((k + 0.5) * (max - min)) / counts.length);
  return { title: `Agents by ${label}`, x, y: counts, xLabel: label, bars: { min, max, categories } };
}

/** A chart for each metric, and for each histogram. */
export class Charts {
  readonly element = el('div', { class: 'm-cards' });
  private readonly charts: Chart[] = [];
  private turn = 0;
  private shownAt = 0;

  constructor(
    private readonly theme: Theme,
    signal: AbortSignal,
  ) {
    // A chart that changed its size within the observer's call would set it off again.
    watchSize(this.element, signal, () =>
      requestAnimationFrame(() => signal.aborted || this.charts.forEach((chart) => chart.resize())),
    );
    signal.addEventListener('abort', () => this.charts.forEach((chart) => chart.dispose()));
  }

  show({ history, histograms }: Frame, timeUnit: string | undefined, isPlaying: boolean): void {
    const { charts } = this;
    const xLabel = timeUnit ? `time (${timeUnit})` : 'time';
    const all = [
      ...Object.entries(history.metrics).map(([title, y]) => ({ title, x: history.time, y, xLabel })),
      ...histograms.map(barsOf),
    ];
    for (const chart of charts.splice(all.length)) {
      chart.dispose();
      chart.element.remove();
    }
    all.forEach((data, k) => {
      if (!charts[k]) this.element.append((charts[k] = new Chart(this.theme)).element);
      charts[k].set(data);
    });
    const [before, now] = [this.shownAt, (this.shownAt = performance.now())];
    if (!isPlaying || now - before > SLOW_FRAME) this.flush();
    else charts.at(this.turn++ % Math.max(LEAST_ROUND, charts.length))?.draw();
  }

  flush(): void {
    for (const chart of this.charts) chart.draw();
  }

  restyle(): void {
    for (const chart of this.charts) chart.dispose();
    this.flush();
  }
}
