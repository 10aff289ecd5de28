import { mountView, type View } from '@morula/view/page';
import type { GalleryEntry } from './packed.js';
import { fetchScript, workerOf } from './workers.js';

/** Each model plays for this many ms, one after another, and again while it is pointed at. */
const PREVIEW_MS = 1500;
/** At its usual speed a colony would still be two cells by then. */
const PREVIEW_SPEED = 8;

function make(name: string, parent: Element, text = ''): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement(name), { textContent: text }));
}

async function preview(name: string, card: HTMLElement, picture: HTMLElement): Promise<void> {
  const view: View = mountView(picture, async () => workerOf(await fetchScript(`models/${name}.json`)), {
    seed: 1,
    parts: 'picture',
    play: true,
    speed: PREVIEW_SPEED,
  });
  await view.ready;
  await new Promise((resolve) => setTimeout(resolve, PREVIEW_MS));
  view.pause();
  card.addEventListener('pointerenter', () => view.play());
  card.addEventListener('pointerleave', () => view.pause());
}

/** A card for each model. Only those that come into sight are started. */
export function showGallery(main: HTMLElement, entries: readonly GalleryEntry[]): void {
  main.className = 'gallery';
  make('h1', main, 'morula');
  make('p', main, 'Choose a model to run it here. For one of your own: morula view model.ts');
  const list = make('nav', main);
  const lanes = [Promise.resolve(), Promise.resolve()];
  let started = 0;
  const previews = new Map<Element, () => Promise<void>>();
  const observer = new IntersectionObserver((changes) => {
    for (const { target } of changes.filter(({ isIntersecting }) => isIntersecting)) {
      observer.unobserve(target);
      const lane = started++ % lanes.length;
      lanes[lane] = lanes[lane].then(previews.get(target));
      previews.delete(target);
    }
  });
  for (const { name, description } of entries) {
    const card = Object.assign(make('a', list), { href: `models/${name}` });
    const picture = Object.assign(make('div', card), { inert: true });
    make('h2', card, name);
    make('p', card, description);
    previews.set(card, () => preview(name, card, picture));
    observer.observe(card);
  }
}
