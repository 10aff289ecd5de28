// Copies objects to a worker, so that it can call their methods. Arrays in shared memory are not copied, but shared.
import { Block } from '../memory/memory.js';

/** A built file, and the addresses of the files that it was made from. */
export interface Bundle {
  readonly url: string;
  readonly modules: readonly string[];
}

/** How a worker finds a class. */
interface Origin {
  readonly key: string;
  readonly module: string;
  readonly bundle: Bundle | undefined;
}

interface Entry {
  /** Undefined if an earlier class has the same file and name, since a worker could not tell them apart. */
  readonly origin: Origin | undefined;
  readonly share: (instance: never) => object;
}

const entries = new WeakMap<object, Entry>();
const prototypes = new Map<string, object>();
const bundles = new Map<string, Bundle>();

/**
 * Lets compiled rules call a class's methods on any thread. A worker gets a copy of each object's fields, in which a
 * block has only its `view`. Reading a field that was left out throws, as does one that holds a function or an object
 * of another class. If a method throws, the turn is taken again on the main thread. It must not write to shared memory.
 * @param module `import.meta.url` of the file that makes this call, which the workers then load
 * @param share the fields to copy, if not all
 */
export function shareable<T extends object>(
  owner: { readonly prototype: T; readonly name: string },
  module: string,
  share: (instance: T) => object = (instance) => instance,
): void {
  const bundle = bundles.get(module);
  const key = `${bundle?.url} ${module} ${owner.name}`;
  if (!prototypes.has(key)) prototypes.set(key, owner.prototype);
  const origin = prototypes.get(key) === owner.prototype ? { key, module, bundle } : undefined;
  entries.set(owner.prototype, { origin, share });
}

/** For a loader, before it imports a bundle whose files keep their own `import.meta.url`: workers load the bundle instead. */
export function declareBundle(bundle: Bundle): void {
  for (const module of bundle.modules) bundles.set(module, bundle);
}

export function isShareable(value: unknown): boolean {
  return typeof value === 'object' && value !== null && entries.has(Object.getPrototypeOf(value));
}

/** Whether a worker can have a copy of a value, though perhaps not of all its fields. */
export function canMirror(value: unknown): boolean {
  if (typeof value === 'function' || typeof value === 'symbol') return false;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return true;
  const prototype = Object.getPrototypeOf(value) as object;
  if (prototype === Map.prototype) return [...(value as Map<unknown, unknown>)].flat().every(canMirror);
  return (
    [Object.prototype, Array.prototype, Block.prototype].includes(prototype) ||
    !!entries.get(prototype)?.origin
  );
}

/** What `postMessage` can send. */
export interface Mirrored<T = unknown> {
  readonly root: T;
  /** The objects in it that are to get their classes back. */
  readonly instances: readonly (readonly [object, Origin])[];
  /** The fields that could not come along. */
  readonly gaps: readonly (readonly [object, string])[];
}

export function mirror<T>(root: T): Mirrored<T> {
  const copies = new Map<object, unknown>();
  const instances: [object, Origin][] = [];
  const gaps: [object, string][] = [];
  function copy(value: unknown): unknown {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    if (copies.has(value)) return copies.get(value);
    if (value instanceof Block) return value.outdated ? {} : { view: value.view };
    if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [copy(key), copy(item)]));
    const entry = entries.get(Object.getPrototypeOf(value));
    const object: object = Array.isArray(value) ? value.map(() => undefined) : {};
    copies.set(value, object);
    if (entry) instances.push([object, entry.origin!]);
    const fields = Object.entries(entry ? entry.share(value as never) : value);
    const missing = new Set(Array.isArray(value) ? [] : Object.getOwnPropertyNames(value));
    for (const [name, item] of fields) {
      if (canMirror(item)) {
        Reflect.set(object, name, copy(item));
        missing.delete(name);
      } else missing.add(name);
    }
    for (const name of missing) gaps.push([object, name]);
    return object;
  }
  return { root: copy(root) as T, instances, gaps };
}

/** Were it undefined, a method that tests the field would silently take another branch than on the main thread. */
function refuseGap(): never {
  throw new Error('Only the main thread has this field.');
}

/** Gives the objects their classes back. Returns false if one is not to be had on this thread. */
export async function revive({ instances, gaps }: Mirrored): Promise<boolean> {
  for (const [object, { key, module, bundle }] of instances) {
    if (!prototypes.has(key)) {
      if (bundle) declareBundle(bundle);
      await import(/* @vite-ignore */ bundle?.url ?? module).catch(() => {});
    }
    if (!prototypes.has(key)) return false;
    Object.setPrototypeOf(object, prototypes.get(key)!);
  }
  for (const [object, name] of gaps) Object.defineProperty(object, name, { get: refuseGap });
  return true;
}
