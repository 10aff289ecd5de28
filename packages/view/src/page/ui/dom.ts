// All text gets into the page through these or `textContent`, and so is never read as HTML.
import { formatNumber } from '../../picture/legends.js';
import type { Rows } from '../protocol.js';

type Attributes = Readonly<Record<string, string | number | undefined>>;

function fill<E extends Element>(
  element: E,
  attributes: Attributes,
  children: readonly (Node | string)[],
): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function el<K extends keyof HTMLElementTagNameMap>(
  name: K,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(name), attributes, children);
}

export function svg(name: string, attributes: Attributes = {}, ...children: (Node | string)[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', name), attributes, children);
}

/** Outlines in a square of 16. */
const ICONS = {
  play: 'M4.5 2.5v11l9-5.5z',
  pause: 'M5 3v10M11 3v10',
  step: 'M3.5 3v10l7-5zM13 3v10',
  reset: 'M3 8a5 5 0 1 0 1.7-3.8L2.5 6M2.5 2.5V6H6',
  dice: 'M2 2h12v12H2zM4.7 4.7h.6v.6h-.6zM7.7 7.7h.6v.6h-.6zM10.7 10.7h.6v.6h-.6z',
  link: 'M6.5 9.5l3-3M7 4.5l1-1a3.1 3.1 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3.1 3.1 0 0 1 3.5 8l1-1',
  download: 'M8 2.5v8M4.5 7.5L8 11l3.5-3.5M3 13.5h10',
  theme: 'M8 2.5a5.5 5.5 0 1 0 5.5 5.5A4.2 4.2 0 0 1 8 2.5z',
  plus: 'M8 3.5v9M3.5 8h9',
  minus: 'M3.5 8h9',
  fit: 'M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3',
  close: 'M4 4l8 8M12 4l-8 8',
};

export function icon(name: keyof typeof ICONS): SVGElement {
  return svg(
    'svg',
    { class: 'm-icon', viewBox: '0 0 16 16', 'aria-hidden': 'true' },
    svg('path', { d: ICONS[name] }),
  );
}

export function button(
  text: string,
  act: () => void,
  picture?: keyof typeof ICONS,
  key?: string,
): HTMLButtonElement {
  const made = el(
    'button',
    { type: 'button', 'aria-keyshortcuts': key, title: key && `Key: ${key}` },
    ...(picture ? [icon(picture)] : []),
    el('span', {}, text),
  );
  made.addEventListener('click', act);
  return made;
}

export function iconButton(label: string, act: () => void, picture: keyof typeof ICONS): HTMLButtonElement {
  const made = el(
    'button',
    { type: 'button', class: 'm-square', 'aria-label': label, title: label },
    icon(picture),
  );
  made.addEventListener('click', act);
  return made;
}

/** It leaves equal text alone, which spares a layout and keeps a selection. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Whole numbers in full, and others to 6 digits. */
export function shown(value: string | number): string {
  return typeof value === 'string'
    ? value
    : Number.isSafeInteger(value)
      ? value.toLocaleString('en-US')
      : formatNumber(value);
}

export function table(rows: Rows): HTMLElement {
  return el(
    'dl',
    {},
    ...rows.flatMap(([name, value]) => [
      el('dt', {}, name),
      el('dd', { title: String(value) }, shown(value)),
    ]),
  );
}

export const cssColor = ([red, green, blue]: readonly number[]): string => `rgb(${red} ${green} ${blue})`;

export function isTyping({ target }: Event): boolean {
  return (target as Element).matches(
    'select, textarea, input:not([type=range], [type=checkbox]), [contenteditable]',
  );
}

/** Calls back whenever an element's size has changed, until the signal. */
export function watchSize(element: Element, signal: AbortSignal, resized: () => void): void {
  const observer = new ResizeObserver(resized);
  observer.observe(element);
  signal.addEventListener('abort', () => observer.disconnect());
}
