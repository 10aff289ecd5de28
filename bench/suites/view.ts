import { fileURLToPath } from 'node:url';
import { race, type Reading, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

const CROWD = fileURLToPath(new URL('../../../bench/probes/crowd.ts', import.meta.url));

const CASES: Record<string, [model: string, params: object]> = {
  '1,000 in a plane': [CROWD, { agents: 1000 }],
  '100,000 in a plane': [CROWD, { agents: 100_000 }],
  '100,000 on a grid': ['schelling', { width: 400, height: 400 }],
};

/** Without a GPU, Chromium composites in software, and the page must read each picture back. The flag spares it that, as a GPU does. */
const COMPOSITING = { default: [], 'by SwiftShader': ['--use-angle=swiftshader'] };

type Times = Reading & Record<'task' | 'frame', number>;

export function view({ rounds, only }: Settings): void {
  const row = table("The page's own thread in Chromium, in ms for each frame. The aim for its script is 8", [
    'Agents',
    'Compositing',
    'Script',
    'All its work',
    'Between frames',
  ]);
  for (const [name, [model, params]] of Object.entries(CASES).filter(([each]) => each.includes(only))) {
    const times = race(
      rounds,
      Object.values(COMPOSITING).map(
        (flags) => () => runProbe<Times>('view-frames', model, JSON.stringify(params), ...flags),
      ),
    );
    times.forEach(({ seconds, task, frame }, k) =>
      row(name, Object.keys(COMPOSITING)[k], 1000 * seconds, 1000 * task, 1000 * frame),
    );
  }
}
