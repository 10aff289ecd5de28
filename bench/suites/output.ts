import { race, type Reading, runProbe, type Settings } from '../measure.js';
import { table } from '../table.js';

interface Output extends Reading {
  readonly rows: number;
  readonly bytes: number;
  readonly extraMB: number;
}

const AGENTS = { arrow: 1_000_000, parquet: 100_000, csv: 100_000, jsonl: 100_000 };

export function output({ rounds, only }: Settings): void {
  const row = table('Ten records of agents with four fields, streamed to a file, in CPU time', [
    'Format',
    'Million rows',
    'Million rows a second',
    'Times a raw write',
    'File, MB',
    'Extra resident MB',
  ]);
  for (const [format, agents] of Object.entries(AGENTS).filter(([name]) => name.includes(only))) {
    let last: Output;
    const [ours, raw] = race(rounds, [
      () => (last = runProbe<Output>('output', format, String(agents))),
      () => runProbe<Output>('output', 'raw', String(last.bytes)),
    ]);
    const millions = ours.rows / 1e6;
    row(
      format,
      millions,
      millions / ours.seconds,
      ours.seconds / raw.seconds,
      ours.bytes / 2 ** 20,
      ours.extraMB,
    );
  }
}
