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

/** Calls that wait for no other. */
export async function hurry() {
  const view = mountView(document.body, schelling, { seed: 1, params });
  void view.reset({ seed: 2 });
  void view.step(2);
  const digests = [await view.digest()];
  void view.step(1);
  void view.reload();
  void view.reset({ seed: 3 });
  await view.step(2);
  digests.push(await view.digest());
  const problems = document.querySelector('.m-problem').textContent;

  let workers = 0;
  const silent = mountView(document.body, () => {
    workers++;
    return new Worker(URL.createObjectURL(new Blob([''], { type: 'text/javascript' })));
  });
  const calls = [silent.ready, silent.step()];
  silent.dispose();
  await Promise.all([...calls, silent.reset(), silent.reload()]);

  const expected = [2, 3].map((seed) => {
    const sim = simulate(schelling, { seed, params });
    sim.run({ steps: 2 });
    return sim.digest();
  });
  return { digests, expected, problems, workers };
}
