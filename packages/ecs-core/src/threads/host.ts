import type { Mail } from './board.js';

export interface WorkerThread {
  post(mail: Mail): void;
  stop(): void;
}

/** What the platform offers for threads. */
export interface ThreadHost {
  readonly cores: number;
  /** Whether this thread is one of the crew's workers. */
  readonly inCrew: boolean;
  /**
   * A place in a function as `file:line:column`, in the source that its script was made from where that is known.
   * @param before the function's text from its parameters up to that place
   */
  readonly placeIn?: (fn: object, before: string) => string | undefined;
  /** Absent where threads cannot be had. `onDeath` is called from the event loop. */
  readonly start?: (
    buffer: SharedArrayBuffer,
    thread: number,
    onDeath: (reason: string) => void,
  ) => WorkerThread;
}
