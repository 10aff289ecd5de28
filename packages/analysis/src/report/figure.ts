// What all charts share. Lengths are in units of the SVG, which are about pixels.
import { type Content, element, type Html } from './html.js';

export const WIDTH = 400;
/** A generous width for one character of a label. */
export const CHARACTER = 7.5;

export interface FigureOptions {
  readonly title: string;
  /** Small print after the title. */
  readonly subtitle?: string;
  readonly xLabel: string;
  readonly yLabel?: string;
}

export interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export const widthOf = (labels: readonly string[]): number =>
  CHARACTER * labels.reduce((most, text) => Math.max(most, text.length), 0);

/** Text in an SVG does not wrap. */
export function shortened(text: string, room: number): string {
  const characters = Array.from(text);
  const most = Math.floor(room / CHARACTER);
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join('')}…`;
}

/** `y` is the middle of its height. */
export function label(text: string, x: number, y: number, anchor: 'start' | 'middle' | 'end'): Html {
  return element('text', { x, y: y + 4, 'text-anchor': anchor }, text);
}

/** The title of a vertical axis. */
export function uprightLabel(text: string, x: number, { top, bottom }: Frame): Html {
  return element(
    'g',
    { transform: 'rotate(-90)' },
    label(shortened(text, bottom - top), -(top + bottom) / 2, x, 'middle'),
  );
}

/** @param after what follows the drawing: a legend, notes */
export function figure(options: FigureOptions, frame: Frame, drawing: Content, after?: Content): Html {
  const { title, subtitle, xLabel, yLabel } = options;
  const { left, right, bottom } = frame;
  return element(
    'figure',
    {},
    element(
      'figcaption',
      {},
      title,
      subtitle !== undefined && [' ', element('span', { class: 'note' }, subtitle)],
    ),
    element(
      'svg',
      {
        class: 'chart',
        viewBox: `0 0 ${WIDTH} ${bottom + 42}`,
        role: 'img',
        'aria-label': `${title}, by ${xLabel}`,
      },
      drawing,
      label(shortened(xLabel, right - left), (left + right) / 2, bottom + 32, 'middle'),
      yLabel !== undefined && uprightLabel(yLabel, 8, frame),
    ),
    after,
  );
}
