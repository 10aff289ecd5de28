import { runInNewContext } from 'node:vm';

/**
 * Calls a model's code on the main thread, where it must neither hang nor end the program. Past the timeout, in seconds,
 * the call is given up without an error; `process.exit()` throws within it.
 */
export function contain(call: () => void, timeout: number | undefined): void {
  // oxlint-disable-next-line typescript/unbound-method
  const { exit } = process;
  process.exit = () => {
    throw new Error('It called process.exit().');
  };
  try {
    if (timeout === undefined) call();
    else runInNewContext('call()', { call }, { timeout: Math.ceil(1000 * timeout) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  } finally {
    process.exit = exit;
  }
}
