// Finds a model's use of what no seed decides.

type Source = 'Math.random' | 'crypto' | 'the wall clock';

const DAY_MS = 86_400_000;

export interface Spies {
  /** By source, the systems that have used it. */
  readonly uses: Map<Source, Set<string>>;
  /** The one that is running. */
  system: string;
  /** How far the clocks are put forward, in days. They then run fast, too. */
  days: number;
  stop(): void;
}

/** The true clock, whatever the spies have done to it. */
export const realNow = performance.now.bind(performance);

export function startSpies(): Spies {
  const undo: (() => void)[] = [];
  const spies: Spies = {
    uses: new Map(),
    system: '',
    days: 0,
    stop: () => undo.splice(0).forEach((each) => each()),
  };
  let readings = 0;
  const note = (source: Source): unknown =>
    spies.uses.set(source, (spies.uses.get(source) ?? new Set()).add(spies.system));
  function shifted(time: number): number {
    note('the wall clock');
    return time + spies.days * (1.37 * DAY_MS + 1009 * ++readings);
  }
  function replace(
    owner: object,
    name: string,
    make: (original: (...args: unknown[]) => number) => unknown,
  ): void {
    const own = Object.getOwnPropertyDescriptor(owner, name);
    const original = Reflect.get(owner, name) as (...args: unknown[]) => number;
    Object.defineProperty(owner, name, {
      value: make(name === 'Date' ? original : original.bind(owner)),
      configurable: true,
      writable: true,
    });
    undo.unshift(() => (own ? Object.defineProperty(owner, name, own) : Reflect.deleteProperty(owner, name)));
  }
  const { now } = Date;
  replace(Math, 'random', (original) => () => (note('Math.random'), original()));
  for (const name of ['getRandomValues', 'randomUUID'])
    replace(
      crypto,
      name,
      (original) =>
        (...args: unknown[]) => (note('crypto'), original(...args)),
    );
  for (const clock of [Date, performance]) replace(clock, 'now', (original) => () => shifted(original()));
  replace(
    globalThis,
    'Date',
    (original) =>
      new Proxy(original, {
        construct: (target, args, newTarget) =>
          Reflect.construct(target, args.length > 0 ? args : [shifted(now())], newTarget) as object,
      }),
  );
  return spies;
}
