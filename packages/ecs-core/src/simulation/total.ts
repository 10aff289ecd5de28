import { checkName, checkNumber } from '../errors/checks.js';
import type { Part } from './engine.js';

/** A number of the whole model that any rule can add to, a simultaneous one included. */
export interface Total {
  /** In a simultaneous rule it reads as at the rule's start, and cannot be set. */
  value: number;
  add(amount: number): void;
}

/** A total that starts at 0. Make it with `sim.add(total('eaten'))`. */
export function total(name: string): Part<Total> {
  const what = `total '${checkName('A total', name)}'`;
  return {
    attach(engine) {
      let sum = 0;
      engine.keep<number>(what, { save: () => sum, load: (saved) => (sum = saved) });
      return {
        get value() {
          return sum;
        },
        set value(value) {
          engine.checkUnlocked(`set ${what}`);
          sum = checkNumber(`The value of ${what}`, value);
        },
        add(amount) {
          checkNumber(`An amount added to ${what}`, amount);
          engine.deposit(`add to ${what}`, () => (sum += amount));
        },
      };
    },
  };
}
