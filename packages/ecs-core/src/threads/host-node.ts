import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker, workerData } from 'node:worker_threads';
import type { ThreadHost } from './host.js';
import { placeIn } from './place-node.js';

/** A bundle that holds morula has no such file beside it, and one in CommonJS has no address either. */
const WORKER = import.meta.url ? new URL('./worker-node.js', import.meta.url) : undefined;

const start: ThreadHost['start'] = (buffer, thread, onDeath) => {
  // The program's own flags, such as --input-type, need not suit the worker.
  const worker = new Worker(WORKER!, { workerData: { morulaCrew: { buffer, thread } }, execArgv: [] });
  worker.on('error', (error) => onDeath(String(error)));
  worker.on('exit', (code) => onDeath(`it exited with code ${code}`));
  worker.unref();
  return { post: (mail) => worker.postMessage(mail, []), stop: () => void worker.terminate() };
};

export const host: ThreadHost = {
  cores: availableParallelism(),
  inCrew: workerData?.morulaCrew !== undefined,
  placeIn,
  start: WORKER && existsSync(WORKER) ? start : undefined,
};
