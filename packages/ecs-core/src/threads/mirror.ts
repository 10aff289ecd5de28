// Copies objects to a worker, so that it can call their methods. Arrays in shared memory are not copied, but shared.
import { Block } from '../memory/memory.js';

interface Entry {
  readonly key: string;
  readonly module: string;
  readonly share: (instance: never) => object;
}

const entries = new Map<unknown, Entry>();
const prototypes = new Map<string, object>();

/**
 * Lets compiled rules call a class's methods on any thread. A worker gets a copy of each object's fields, in which a
 * block has only its `view`, and functions and objects of other classes are undefined. Such a method must not write
 * to shared memory. If it throws, as it will on a missing field, the turn is taken again on the main thread.
 * @param module `import.meta.url` of the file that makes this call, which the workers then load
 * @param share the fields to copy, if not all
 */
export function shareable<T extends object>(
  owner: { readonly prototype: T; readonly name: string },
  module: string,
  share: (instance: T) => object = (instance) => instance,
): void {
  const key = `${module} ${owner.name}`;
  entries.set(owner.prototype, { key, module, share });
  prototypes.set(key, owner.prototype);
}

export function isShareable(value: unknown): boolean {
  return typeof value === 'object' && value !== null && entries.has(Object.getPrototypeOf(value));
}

/** What `postMessage` can send. */
export interface Mirrored {
  readonly root: unknown;
  /** The objects in it that are to get their classes back. */
  readonly instances: readonly { readonly object: object; readonly key: string; readonly module: string }[];
}

export function mirror(root: unknown): Mirrored {
  const copies = new Map<object, unknown>();
  const instances: Mirrored['instances'][number][] = [];
  function copy(value: unknown): unknown {
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    if (copies.has(value)) return copies.get(value);
    if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [key, copy(item)]));
    if (value instanceof Block) return { view: value.view };
    const entry = entries.get(Object.getPrototypeOf(value));
    if (!entry && !Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype)
      return undefined;
    const object: object = Array.isArray(value) ? value.slice() : {};
    copies.set(value, object);
    if (entry) instances.push({ object, key: entry.key, module: entry.module });
    for (const [name, item] of Object.entries(entry ? entry.share(value as never) : value))
      Reflect.set(object, name, copy(item));
    return object;
  }
  return { root: copy(root), instances };
}

export async function revive({ root, instances }: Mirrored): Promise<unknown> {
  for (const { object, key, module } of instances) {
    if (!prototypes.has(key)) await import(/* @vite-ignore */ module);
    Object.setPrototypeOf(object, prototypes.get(key)!);
  }
  return root;
}
