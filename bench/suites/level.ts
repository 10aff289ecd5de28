import { race, type Reading, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

interface Level extends Reading {
  readonly timeRatio: number;
  readonly bytes: number;
  readonly bytesRatio: number;
}

const TABLES = [
  {
    question: 'size',
    title: 'Each agent at ten times the large size, over the same at the large size',
    models: ['schelling', 'wolf-sheep', 'flocking'],
  },
  {
    question: 'age',
    title:
      'After 5,000 steps of births and deaths: time over that of a fresh fork, and memory over that after 500',
    models: ['wolf-sheep', 'relay'],
  },
];

export function level({ rounds, only }: Settings): void {
  for (const { question, title, models } of TABLES) {
    const row = table(title, ['Model', 'ns a turn', 'Time ratio', 'Bytes an agent', 'Memory ratio']);
    for (const model of models.filter((name) => name.includes(only))) {
      const [{ seconds, timeRatio, bytes, bytesRatio }] = race(rounds, [
        () => runProbe<Level>('level', question, model),
      ]);
      row(model, 1e9 * seconds, timeRatio, bytes, bytesRatio);
    }
  }
}
