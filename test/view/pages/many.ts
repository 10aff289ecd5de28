import { simulate } from 'morula';
import { mountView } from 'morula/view/page';
import schelling from '../../../examples/schelling.js';

const params = { width: 8, height: 8 };
let views = [];

/** View k has the seed k, and takes k + 1 steps. */
export async function mountMany(count) {
  views = Array.from({ length: count }, (_, seed) => {
    const box = document.body.appendChild(document.createElement('div'));
    box.style.cssText = 'width: 120px; height: 120px; float: left';
    return mountView(box, schelling, { seed, params, parts: 'picture' });
  });
  const steps = [];
  views[0].frames$.subscribe(({ step }) => steps.push(step));
  await Promise.all(views.map((view, k) => view.step(k + 1)));
  const expected = views.map((_, seed) => {
    const sim = simulate(schelling, { seed, params });
    sim.run({ steps: seed + 1 });
    return sim.digest();
  });
  return { digests: await Promise.all(views.map((view) => view.digest())), expected, steps };
}

export function disposeAll() {
  for (const view of views) view.dispose();
}
