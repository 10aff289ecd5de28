import { createContext, Script } from 'node:vm';

const context = createContext({ work: undefined });
// Without a file's name, its frame in a stack would be taken for the model's.
const call = new Script('work()', { filename: import.meta.url });

/** Returns false if the work was stopped after this many ms, wherever it was. Its `finally` blocks have then not run. */
export function finishesWithin(ms: number, work: () => void): boolean {
  context.work = work;
  try {
    call.runInContext(context, { timeout: Math.ceil(ms), displayErrors: false });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    context.work = undefined;
  }
}
