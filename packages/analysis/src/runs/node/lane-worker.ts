import { parentPort, workerData } from 'node:worker_threads';
import { isTurnOver, type Job, perform, type Plan, type Subject } from '../job.js';
import { Busy, type LaneData, now } from './lane.js';

const { module, busy } = workerData as LaneData;
const { default: subject } = (await import(module)) as { default?: Subject };
if (typeof subject !== 'function' && typeof subject?.setup !== 'function')
  throw new Error('Its default export must be a model, or a function that gives a number.');

async function performAll({ jobs, plan }: { jobs: Job[]; plan: Plan }): Promise<void> {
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

parentPort!.on('message', (mail: { jobs: Job[]; plan: Plan }) => void performAll(mail));
