import type { Script, Unreadable } from './packed.js';

export async function fetchScript(address: string): Promise<Script> {
  const response = await fetch(address).catch(() => {
    throw new Error('The server does not answer. Start morula view again.');
  });
  const script = (await response.json()) as Script | Unreadable;
  if ('error' in script) throw new Error(script.error);
  return script;
}

/** It is no module, since a page that is opened from disk can start none. */
export function workerOf({ code }: Script): Worker {
  const address = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
  const worker = new Worker(address);
  worker.addEventListener('message', () => URL.revokeObjectURL(address), { once: true });
  return worker;
}
