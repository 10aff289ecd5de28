// The script of the pages of `morula view` and `morula export`.
import { mountView } from '@morula/view/page';
import { followChanges } from './changes.js';
import { showGallery } from './gallery.js';
import { locate } from './locate.js';
import type { Packed, Script } from './packed.js';
import { fetchScript, workerOf } from './workers.js';

const packed = JSON.parse(document.getElementById('packed')!.textContent) as Packed;
const main = document.querySelector('main')!;

if ('gallery' in packed) showGallery(main, packed.gallery);
else {
  const { script: source, seed, params } = packed;
  let script: Script;
  const start = async (): Promise<Worker> =>
    workerOf((script = typeof source === 'string' ? await fetchScript(source) : source));
  const view = mountView(main, start, {
    seed,
    params,
    ownsPage: true,
    locate: (trace) => locate(script, trace),
  });
  Object.assign(globalThis, { morula: view });
  const { changes, version } = main.dataset;
  if (changes) followChanges(changes, version, () => void view.reload());
}
