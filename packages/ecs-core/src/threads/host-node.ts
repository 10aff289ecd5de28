import { findSourceMap, type SourceMapping } from 'node:module';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { ThreadHost } from './host.js';

export const host: ThreadHost = {
  cores: availableParallelism(),
  originOf(script, line, column) {
    const entry: Partial<SourceMapping> = findSourceMap(script)?.findEntry(line - 1, column - 1) ?? {};
    const { originalSource = script, originalLine = line - 1, originalColumn = column - 1 } = entry;
    return `${originalSource}:${originalLine + 1}:${originalColumn + 1}`;
  },
  start(buffer, thread, onDeath) {
    // The program's own flags, such as --input-type, need not suit the worker.
    const worker = new Worker(new URL('./worker-node.js', import.meta.url), {
      workerData: { buffer, thread },
      execArgv: [],
    });
    worker.on('error', (error) => onDeath(String(error)));
    worker.on('exit', (code) => onDeath(`it exited with code ${code}`));
    worker.unref();
    return { post: (mail) => worker.postMessage(mail, []), stop: () => void worker.terminate() };
  },
};
