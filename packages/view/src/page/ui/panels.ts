import type { Frame, ShownPanel } from '../protocol.js';
import { el, iconButton, setText, table } from './dom.js';

function bodyOf(content: ShownPanel['content'], old: Element | null): Element {
  if (typeof content === 'string') return el('p', {}, content);
  if (!(content instanceof ImageBitmap)) return table(content);
  const canvas = old instanceof HTMLCanvasElement ? old : el('canvas', { role: 'img' });
  [canvas.width, canvas.height] = [content.width, content.height];
  canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(content);
  return canvas;
}

class Card {
  readonly title = el('h2');
  readonly element: HTMLElement;
  private readonly body = el('div', { class: 'm-content' });

  constructor(...tools: HTMLElement[]) {
    this.element = el(
      'section',
      { class: 'm-card' },
      el('div', { class: 'm-heading' }, this.title, ...tools),
      this.body,
    );
  }

  show({ title, content }: ShownPanel): void {
    const old = this.body.firstElementChild;
    const next = bodyOf(content, old);
    setText(this.title, title);
    this.element.setAttribute('aria-label', title);
    if (!next.isEqualNode(old)) this.body.replaceChildren(next);
  }
}

/** The agent that has been clicked, and the model's own panels. */
export class Panels {
  readonly element: HTMLElement;
  private readonly inspector: Card;
  private readonly cards: Card[] = [];

  constructor(deselect: () => void) {
    this.inspector = new Card(iconButton('Stop inspecting', deselect, 'close'));
    this.inspector.element.hidden = true;
    this.element = el('div', { class: 'm-cards' }, this.inspector.element);
  }

  show({ panels, inspected }: Frame, agent: number | undefined): void {
    const { inspector, cards } = this;
    inspector.element.hidden = agent === undefined || inspected === undefined;
    if (!inspector.element.hidden)
      inspector.show({ title: `Agent ${agent}`, content: inspected ?? 'It has been removed.' });
    for (const card of cards.splice(panels.length)) card.element.remove();
    panels.forEach((panel, k) => {
      if (!cards[k]) this.element.append((cards[k] = new Card()).element);
      cards[k].show(panel);
    });
  }
}
