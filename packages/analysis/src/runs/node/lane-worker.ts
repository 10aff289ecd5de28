import { parentPort, workerData } from 'node:worker_threads';
import { isTurnOver, perform, type Subject } from '../job.js';
import { Busy, type Chunk, now, type ThreadData } from './lane-protocol.js';

const { module, busy } = workerData as ThreadData;
const { default: subject } = (await import(module)) as { default?: Subject };
if (typeof subject !== 'function' && typeof subject?.setup !== 'function')
  throw new Error('Its default export must be a model, or a function that gives a number.');

async function performAll({ jobs, plan }: Chunk): Promise<void> {
  const began = performance.now();
  const outcomes = [];
  for (const [place, job] of jobs.entries()) {
    busy[Busy.since] = now();
    busy[Busy.place] = place;
    outcomes.push(await perform(subject!, plan, job));
    if (isTurnOver(plan, began)) break;
  }
  busy[Busy.place] = jobs.length;
  // oxlint-disable-next-line unicorn/require-post-message-target-origin
  parentPort!.postMessage(outcomes);
}

parentPort!.on('message', (chunk: Chunk) => void performAll(chunk));
