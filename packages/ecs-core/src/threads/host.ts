import type { Mail } from './board.js';

export interface WorkerThread {
  post(mail: Mail): void;
  stop(): void;
}

/** What the platform offers for threads. */
export interface ThreadHost {
  readonly cores: number;
  /** A place in a script as `file:line:column`, in the source that the script was made from where that is known. */
  originOf(script: string, line: number, column: number): string;
  /** Absent where threads cannot be had. `onDeath` is called from the event loop. */
  readonly start?: (
    buffer: SharedArrayBuffer,
    thread: number,
    onDeath: (reason: string) => void,
  ) => WorkerThread;
}
