// Streams ten records of some agents through a collector to a file, or writes as many bytes raw. The time is CPU time,
// and the memory is the most by which the resident size rose.
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { component, f64, i32, model, simulate } from 'morula';
import { collector, type FormatName, tableFormat } from 'morula/analysis';
import { fileSink } from 'morula/analysis/node';
import { cpuSeconds, report } from './report.js';

const RECORDS = 10;
const RAW_PIECE = 1 << 22;
const Particle = component('Particle', { x: f64, y: f64, mass: f64, age: i32 });

function raw(path: string, bytes: number): void {
  const piece = new Uint8Array(RAW_PIECE).map((_, k) => k % 251);
  const start = cpuSeconds();
  const file = openSync(path, 'w');
  for (let done = 0; done < bytes;) done += writeSync(file, piece, 0, Math.min(RAW_PIECE, bytes - done));
  closeSync(file);
  report(cpuSeconds() - start);
}

async function stream(path: string, name: FormatName, agents: number): Promise<void> {
  const sim = simulate(model({ setup() {} }), { seed: 1, threads: 1 });
  sim.agents(Particle).spawnMany(agents, {
    x: (n: number) => Math.sin(n),
    y: (n: number) => Math.cos(n),
    mass: (n: number) => Math.sqrt(n),
    age: (n: number) => n % 100,
  });
  const before = process.memoryUsage.rss();
  let most = before;
  const format = await tableFormat(name);
  const start = cpuSeconds();
  const file = fileSink(path);
  function write(data: string | Uint8Array): void {
    file.write(data);
    most = Math.max(most, process.memoryUsage.rss());
  }
  const { x, y, mass, age } = Particle;
  const data = collector(sim, { agents: { x, y, mass, age } });
  data.writeTo({ open: (_, columns) => format.open({ write, close: () => file.close() }, columns) });
  for (let record = 0; record < RECORDS; record++) {
    data.collect();
    sim.run({ steps: 1 });
  }
  data.close();
  report(cpuSeconds() - start, {
    rows: RECORDS * agents,
    bytes: statSync(path).size,
    extraMB: (most - before) / 2 ** 20,
  });
}

const [form, size] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'morula-bench-'));
try {
  if (form === 'raw') raw(join(folder, 'raw'), Number(size));
  else await stream(join(folder, 'agents'), form as FormatName, Number(size));
} finally {
  rmSync(folder, { recursive: true });
}
