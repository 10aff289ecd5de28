// Finds a model's use of what no seed decides.

export type Source = 'Math.random' | 'crypto' | 'the wall clock';

/** No round number, so that the time of day changes too. */
const LEAP_MS = 118_369_009;

export interface Spies {
  /** By source, the systems that have used it. */
  readonly uses: Map<Source, Set<string>>;
  /** The one that is running. */
  system: string;
  /** Whether the clocks leap more than a day ahead at each reading. */
  isRacing: boolean;
  stop(): void;
}

/** The true clock, whatever the spies have done to it. */
export const realNow = performance.now.bind(performance);

/** A model may keep a spy under a name of its own, so each reports to the spies of the moment. */
let active: { spies: Spies; counts: () => boolean } | undefined;
let leaps = 0;

export function noteUse(source: Source, system = active?.spies.system): void {
  if (!active?.counts()) return;
  const { uses } = active.spies;
  uses.set(source, (uses.get(source) ?? new Set()).add(system!));
}

/** Notes a reading of a clock, and gives the ms to add to it. */
function lead(): number {
  noteUse('the wall clock');
  return active?.spies.isRacing ? LEAP_MS * ++leaps : 0;
}

function spyOnHrtime({ hrtime }: NodeJS.Process): NodeJS.HRTime {
  const bigint = (): bigint => hrtime.bigint() + BigInt(lead()) * 1_000_000n;
  function spy(since?: [number, number]): [number, number] {
    const [seconds, nanoseconds] = hrtime(since);
    return [seconds + Math.floor(lead() / 1000), nanoseconds];
  }
  return Object.assign(spy, { bigint });
}

/** @param counts whether the use that is being made is the model's */
export function startSpies(counts = (): boolean => true): Spies {
  const undo: (() => unknown)[] = [() => (active = undefined)];
  const spies: Spies = {
    uses: new Map(),
    system: '',
    isRacing: false,
    stop: () => undo.splice(0).forEach((each) => each()),
  };
  function replace(owner: object, name: string, value: unknown): void {
    const own = Object.getOwnPropertyDescriptor(owner, name);
    Object.defineProperty(owner, name, { value, configurable: true, writable: true });
    undo.unshift(() => (own ? Object.defineProperty(owner, name, own) : Reflect.deleteProperty(owner, name)));
  }
  function spyOnChance(source: Source, owner: object, name: string): void {
    const original = Reflect.get(owner, name) as (...args: unknown[]) => unknown;
    replace(owner, name, (...args: unknown[]) => (noteUse(source), original.apply(owner, args)));
  }
  [active, leaps] = [{ spies, counts }, 0];
  const { now } = Date;
  spyOnChance('Math.random', Math, 'random');
  spyOnChance('crypto', crypto, 'getRandomValues');
  spyOnChance('crypto', crypto, 'randomUUID');
  replace(Date, 'now', () => now() + lead());
  replace(performance, 'now', () => realNow() + lead());
  if (typeof globalThis.process?.hrtime === 'function') replace(process, 'hrtime', spyOnHrtime(process));
  replace(
    globalThis,
    'Date',
    new Proxy(Date, {
      construct: (target, args, newTarget) =>
        Reflect.construct(target, args.length > 0 ? args : [now() + lead()], newTarget) as object,
    }),
  );
  return spies;
}
