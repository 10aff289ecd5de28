// Arguments: the workers (0 for a bare loop), the runs, the steps of each, and 1 to look at the memory.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { simulate } from 'morula';
import { factorial } from 'morula/analysis';
import { sweepInto, threadPool } from 'morula/analysis/node';
import model from '../../examples/wolf-sheep.js';
import { report } from './report.js';

const [workers, runs, steps, weigh] = process.argv.slice(2).map(Number);
/** A run of one step is made small too, so that the overhead shows. */
const params = steps > 1 ? {} : { width: 5, height: 5, initialSheep: 6, initialWolves: 2 };
const gains = [10, 12, 14, 16];
let [earlyMB, lateMB] = [0, 0];

/** Of this process and its workers' processes. */
function residentMB(): number {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' }).trim().split('\n');
  const rows = lines.map((line) => line.trim().split(/ +/).map(Number));
  const own = rows.filter(([pid, parent]) => pid === process.pid || parent === process.pid);
  return own.reduce((sum, row) => sum + row[2], 0) / 1024;
}

async function sweepAll(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'morula-bench-'));
  try {
    const { done, failed } = await sweepInto(folder, model, {
      design: factorial({ wolfGain: gains }),
      repeats: runs / gains.length,
      params,
      steps,
      seed: 1,
      identity: { name: 'wolf-sheep', version: 'bench' },
      executor: () => threadPool(new URL('../../examples/wolf-sheep.js', import.meta.url), { workers }),
      onProgress(count) {
        if (weigh === undefined) return;
        if (earlyMB === 0 && count >= runs / 5) earlyMB = residentMB();
        if (count === runs) lateMB = residentMB();
      },
    });
    if (done !== runs || failed > 0)
      throw new Error(`${done} of ${runs} runs were done, and ${failed} failed.`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function loop(): void {
  for (let run = 0; run < runs; run++) {
    const wolfGain = gains[Math.floor((run * gains.length) / runs)];
    const sim = simulate(model, { seed: run, params: { ...params, wolfGain }, threads: 1 });
    sim.run({ steps });
    sim.dispose();
  }
}

const start = performance.now();
if (workers > 0) await sweepAll();
else loop();
report((performance.now() - start) / 1000, { earlyMB, lateMB });
