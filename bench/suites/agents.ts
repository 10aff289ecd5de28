import { race, type Reading, runPeer, runProbe, type Settings } from '../measure.js';
import { CASES } from '../peers/cases.js';
import { table } from '../table.js';

export function agents({ rounds, only, mason, mesa }: Settings): void {
  const peers = Object.entries({ MASON: mason, Mesa: mesa }).filter((peer): peer is [string, string] =>
    Boolean(peer[1]),
  );
  const row = table('Set-up and all steps, warm, on one thread: time over that of hand-written loops', [
    'Case',
    'Loops, ms',
    'Compiled',
    'Plain',
    ...peers.map(([name]) => name),
  ]);
  const ratios = CASES.filter(({ model, size }) => `${model} ${size}`.includes(only)).map(
    ({ model, size }) => {
      const [loops, ...others] = race<Reading>(rounds, [
        ...['loops', 'compiled', 'plain'].map((form) => () => runProbe('agent-model', form, model, size)),
        ...peers.map(
          ([, command]) =>
            () =>
              runPeer(command, { model, size }),
        ),
      ]);
      const own = others.map(({ seconds }) => seconds / loops.seconds);
      row(`${model} ${size}`, 1000 * loops.seconds, ...own);
      return own;
    },
  );
  const means = (ratios[0] ?? []).map(
    (_, k) => ratios.reduce((product, own) => product * own[k], 1) ** (1 / ratios.length),
  );
  row('geometric mean', '', ...means);
}
