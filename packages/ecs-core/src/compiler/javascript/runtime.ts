import type { Column } from '../../agents/column.js';
import { Handle } from '../../agents/handle.js';
import type { Isolation } from '../../agents/isolation.js';
import type { Store } from '../../agents/store.js';
import { NUMBERS } from '../../components/field-types.js';
import { InputError } from '../../errors/errors.js';
import type { Post } from '../../schedule/system.js';
import type { Domain } from '../../schedule/domains.js';
import { refuseRank, toNumber } from '../../sets/measures.js';
import type { SlotStack } from '../../sets/slot-stack.js';
import type { Engine } from '../../simulation/part.js';

/** What compiled code calls on the main thread, mostly to do with a handle what the plain rule would have done. */
export class Runtime {
  readonly stack: SlotStack;
  readonly isolation: Isolation;
  readonly members: Domain['members'];
  private readonly store: Store;
  private entered = -1;

  constructor(
    private readonly engine: Engine,
    private readonly post: Post,
    private readonly domain: Domain,
  ) {
    this.stack = engine.stack;
    this.store = engine.store;
    this.isolation = engine.store.isolation;
    this.members = domain.members;
  }

  // Turns

  /** In a simultaneous rule, tells handles whose turn it is. */
  enter(me: number): void {
    if (this.entered === me) return;
    this.entered = me;
    this.domain.enter(me);
    // A call with handles may draw, whether or not the rule itself does.
    if (!this.seeks) this.seek(me);
  }

  leave(): void {
    if (this.entered < 0) return;
    this.entered = -1;
    this.isolation.enter(undefined);
    this.isolation.enterSite(undefined, -1);
  }

  /** Whether the code calls `seek` itself. */
  seeks = false;

  seek(me: number): void {
    this.post.randomFor(this.domain.keyOf(me));
  }

  blame(me: number): void {
    this.domain.blame(this.post, me);
  }

  // Values

  handle(slot: number): Handle | null | undefined {
    return slot > 0 ? this.store.handle(slot) : slot === 0 ? null : undefined;
  }

  setOf(start: number, end: number): unknown {
    const { stack } = this;
    const { top } = stack;
    stack.pushLiving(start, end, this.store.slots.kinds.view);
    return this.engine.takeAgents(top);
  }

  arrayOf(start: number, end: number): number[] {
    return Array.from(this.stack.items.subarray(start, end));
  }

  *iterate(source: Iterable<unknown>): Generator {
    for (const item of source) yield item;
  }

  toNumber(value: unknown, slot: number): number {
    return toNumber(value, this.store.slots.ids.view[slot]);
  }

  // Fields

  read(slot: number, name: string): unknown {
    return (this.handle(slot) as unknown as Record<string, unknown>)[name];
  }

  /** A field that the agent does not have in the expected column. */
  readAs(slot: number, name: string, expected: Column): unknown {
    const value = this.read(slot, name);
    const { layout, key } = this.store.kindAt(slot).member(name).column;
    if (key === expected.key)
      return layout.type === 'ref' ? (value instanceof Handle ? value.$slot : 0) : value;
    if (layout.type in NUMBERS && expected.layout.type in NUMBERS) return value;
    throw new InputError(
      `A component whose '${name}' is of another type first appeared in the middle of this rule. Name it in setup, as in sim.agents(…).`,
    );
  }

  write(slot: number, name: string, value: unknown): void {
    (this.handle(slot) as unknown as Record<string, unknown>)[name] = value;
  }

  noteChange(slot: number): void {
    this.store.kindAt(slot).noteChange(slot);
  }

  // Errors

  fail(owner: Record<string, (...args: unknown[]) => unknown>, method: string, ...args: unknown[]): never {
    owner[method](...args);
    throw new Error(
      `The form on slots of ${method}() refused what the method allows. Run with plain rules, and report this.`,
    );
  }

  refuseUse(message: string): never {
    throw new TypeError(message);
  }

  /** The engine's own error would name a variable of the generated code. */
  checkConstructor(value: new () => unknown, text: string): void {
    try {
      Reflect.construct(Object, [], value);
    } catch {
      throw new TypeError(`${text} is not a constructor`);
    }
  }

  refuseParts(message: string, isNull: boolean): never {
    throw new TypeError(`${message} as it is ${isNull ? 'null' : 'undefined'}.`);
  }

  refuseRank(id: number): never {
    return refuseRank(id);
  }
}
