import { rampAt } from '../../color/palettes.js';
import { formatNumber, type Legend, roundDown } from '../../picture/legends.js';
import { CORNERS, type Shape } from '../../portrayal/shapes.js';
import { cssColor, el, svg } from './dom.js';

const MAX_ROWS = 16;
const STOPS = Array.from({ length: 9 }, (_, k) => cssColor(rampAt(k / 8))).join();

function swatch(color: readonly number[], shape: Shape = 'square'): SVGElement {
  const corners = CORNERS[shape];
  const mark = corners ? svg('polygon', { points: corners.join(' ') }) : svg('circle', { r: 1 });
  return svg(
    'svg',
    { class: 'm-swatch', viewBox: '-1.2 -1.2 2.4 2.4', fill: cssColor(color), 'aria-hidden': 'true' },
    mark,
  );
}

function colorBar({ min, max, whole }: Extract<Legend, { kind: 'ramp' }>): HTMLElement {
  const step = Math.max(roundDown((max - min) / 2.5), whole ? 1 : 0);
  const bar = el('div', { class: 'm-ramp' });
  bar.style.setProperty('--stops', STOPS);
  for (let k = 0, first = Math.ceil(min / step); k < 10 && (first + k) * step <= max; k++) {
    const tick = el('span', {}, formatNumber((first + k) * step, 12));
    tick.style.setProperty('--at', `${(100 * ((first + k) * step - min)) / (max - min)}%`);
    bar.append(tick);
  }
  return bar;
}

export function legendOf(scale: Legend): HTMLElement {
  const title = scale.label ? [el('h3', {}, scale.label)] : [];
  if (scale.kind === 'ramp') return el('div', {}, ...title, colorBar(scale));
  const { labels, colors, shapes } = scale;
  const rows = labels
    .slice(0, MAX_ROWS)
    .map((label, k) => el('li', {}, swatch(colors[k], shapes?.[k]), el('span', {}, label)));
  return el(
    'div',
    {},
    ...title,
    el(
      'ul',
      {},
      ...rows,
      ...(labels.length > MAX_ROWS ? [el('li', {}, `${labels.length - MAX_ROWS} more`)] : []),
    ),
  );
}
