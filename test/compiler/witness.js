import { threadId } from 'node:worker_threads';
import { shareable, slotForms } from 'morula/extend';

/** Tells which thread's turn counted. `chunksByThread` also counts turns that were given up. */
export class Witness {
  thread() {
    return threadId;
  }
}

shareable(Witness, import.meta.url);
slotForms(Witness, { thread: (b, self) => b.call('number', self, 'thread') });
