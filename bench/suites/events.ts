import { race, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

const EVENTS = 3_000_000;

export function events({ rounds }: Settings): void {
  const row = table('Events with 100,000 pending, each of which schedules the next', [
    'Queue',
    'Million a second',
    'Time over the first',
  ]);
  const forms = { heap: 'bare binary heap', model: 'model events', agents: 'agent events' };
  const readings = race(
    rounds,
    Object.keys(forms).map((form) => () => runProbe('events', form, String(EVENTS))),
  );
  Object.values(forms).forEach((name, k) =>
    row(name, EVENTS / 1e6 / readings[k].seconds, readings[k].seconds / readings[0].seconds),
  );
}
