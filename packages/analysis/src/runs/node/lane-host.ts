// The process around a lane's thread. It runs none of the model's code, so it is always free to stop that.
import { Worker } from 'node:worker_threads';
import type { Outcome } from '../job.js';
import {
  Busy,
  type Chunk,
  type LaneSettings,
  now,
  outOfMemory,
  type Reply,
  type ThreadData,
} from './lane-protocol.js';

const { module, heapMB, isolate } = JSON.parse(process.argv[2]) as LaneSettings;
const busy = new Float64Array(new SharedArrayBuffer(16));
let thread: Worker | undefined;

function start(): Worker {
  const workerData: ThreadData = { module, busy };
  return new Worker(new URL('./lane-worker.js', import.meta.url), {
    workerData,
    resourceLimits: { maxOldGenerationSizeMb: heapMB },
  })
    .on('error', () => {})
    .once('exit', () => (thread = undefined));
}

function send(chunk: Chunk): Promise<Reply> {
  const { length } = chunk.jobs;
  const { timeout = Infinity } = chunk.plan;
  const wasNew = thread === undefined;
  const worker = (thread ??= start());
  busy[Busy.place] = -1;
  return new Promise((resolve) => {
    let cause = 'It ended its thread, as process.exit() does.';
    let overdue = -1;
    function watch(): void {
      const place = busy[Busy.place];
      if (overdue >= 0 || place < 0 || place >= length || now() - busy[Busy.since] <= 1000 * timeout) return;
      overdue = place;
      cause = `It was still running after the timeout of ${timeout} s.`;
      void worker.terminate();
    }
    const timer = setInterval(watch, Math.min(250, Math.max(5, 100 * timeout)));
    function leave(reply: Reply): void {
      clearInterval(timer);
      worker.off('message', onMessage).off('error', onError).off('exit', onExit);
      resolve(reply);
    }
    function onMessage(outcomes: Outcome[]): void {
      if (overdue < 0) leave(outcomes);
    }
    function onError(error: NodeJS.ErrnoException): void {
      if (overdue >= 0) return;
      cause =
        error?.code === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory(heapMB) : String(error?.message ?? error);
    }
    function onExit(): void {
      const place = overdue >= 0 ? overdue : Math.min(busy[Busy.place], length - 1);
      leave({ cause, place, seconds: (now() - busy[Busy.since]) / 1000, wasNew });
    }
    worker.on('message', onMessage).on('error', onError).on('exit', onExit);
    // oxlint-disable-next-line unicorn/require-post-message-target-origin
    worker.postMessage(chunk);
  });
}

async function answer(chunk: Chunk): Promise<void> {
  const reply = await send(chunk);
  if (isolate) await thread?.terminate();
  if (process.connected) process.send!(reply);
}

process.on('message', (chunk: Chunk) => void answer(chunk));
// A terminal or a scheduler signals the whole group. It is the lane that decides, and this process ends with it.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('disconnect', () => process.exit());
if (!process.connected) process.exit();
