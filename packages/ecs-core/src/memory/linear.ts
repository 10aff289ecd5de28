import { PAGE_BYTES } from './arena.js';

export const MAX_PAGES = 65536;
/** Shared memories are not freed promptly, so only this many are ever out at once. */
export const MAX_LEASES = 16;

/** A WebAssembly memory. */
export interface Linear {
  readonly memory: WebAssembly.Memory;
  /** Names a shared memory to the workers; 0 if it is not shared. */
  readonly id: number;
  /** Bytes from here on were never handed out: they are zero, and take no resident memory. */
  untouchedFrom: number;
}

const idle: Linear[] = [];
const existing = new Set<number>();
let lastId = 0;
// The memory of a simulation that was dropped undisposed is not reused: someone may still hold a view of it.
const dropped = new FinalizationRegistry<number>((id) => existing.delete(id));

export function createUnshared(): Linear {
  return {
    memory: new WebAssembly.Memory({ initial: 2, maximum: MAX_PAGES }),
    id: 0,
    untouchedFrom: PAGE_BYTES,
  };
}

/** A shared memory for `owner`, or nothing if all are out. */
export function leaseShared(owner: object): Linear | undefined {
  let linear = idle.pop();
  if (!linear) {
    if (existing.size >= MAX_LEASES) return undefined;
    const memory = new WebAssembly.Memory({ initial: 2, maximum: MAX_PAGES, shared: true });
    linear = { memory, id: ++lastId, untouchedFrom: PAGE_BYTES };
    existing.add(linear.id);
  }
  dropped.register(owner, linear.id, linear);
  return linear;
}

export function returnShared(linear: Linear, reusable: boolean): void {
  dropped.unregister(linear);
  if (reusable) idle.push(linear);
  else existing.delete(linear.id);
}

/** The ids of the shared memories that workers may still need. */
export function sharedIds(): number[] {
  return [...existing];
}
