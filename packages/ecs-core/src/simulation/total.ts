import type { PartDescription } from '../backend/descriptions.js';
import { checkName, checkNumber } from '../errors/checks.js';
import { declared } from './declared.js';
import type { Engine, Part } from './part.js';

/** A number of the whole model that any rule can add to, a simultaneous one included. */
export class Total {
  private sum = 0;

  constructor(
    /** @internal */
    readonly engine: Engine,
    private readonly what: string,
  ) {
    engine.keep<number>(what, { save: () => this.sum, load: (saved) => (this.sum = Number(saved)) });
  }

  /** In a simultaneous rule it reads as at the rule's start, and cannot be set. */
  get value(): number {
    return this.sum;
  }

  set value(value: number) {
    this.engine.checkUnlocked(`set ${this.what}`);
    this.sum = checkNumber(`The value of ${this.what}`, value);
  }

  add(amount: number): void {
    if (!Number.isFinite(amount)) checkNumber(`An amount added to ${this.what}`, amount);
    this.engine.deposit('add to a total', this, 0, amount);
  }

  /** @internal */
  describe(): PartDescription {
    return { kind: 'total' };
  }

  /** @internal */
  settle(_place: number, amount: number): void {
    this.sum += amount;
  }
}

/** A total that starts at 0. Make it with `sim.add(total('eaten'))`. */
export function total(name: string): Part<Total> {
  const what = `total '${checkName('A total', name)}'`;
  return declared(what, (engine) => new Total(engine, what));
}
