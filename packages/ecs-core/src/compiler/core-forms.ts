// The forms of the core's own parts.
import { Agents } from '../agents/agents.js';
import { Random } from '../random/random.js';
import { Total } from '../simulation/total.js';
import { isScalar } from './analysis/operands.js';
import { type SlotForm, slotForms } from './forms.js';
import type { Type } from './program.js';

/** A draw is the method itself, since a stream is the same on every thread. */
function draw(name: keyof Random, type: Type): SlotForm<Random> {
  return (b, self, args) => {
    const values = args.map((arg) => b.plain(arg));
    return values.includes(undefined) || !b.isRandom(self)
      ? undefined
      : b.call(type, self, name, ...(values as never[]));
  };
}

let given = false;

/** It waits for the first analysis, because these classes and the compiler import one another. */
export function giveCoreForms(): void {
  if (given) return;
  given = true;
  slotForms(Random, {
    uint32: draw('uint32', 'number'),
    uniform: draw('uniform', 'number'),
    int: draw('int', 'number'),
    chance: draw('chance', 'boolean'),
    normal: draw('normal', 'number'),
    exponential: draw('exponential', 'number'),
    gamma: draw('gamma', 'number'),
    lognormal: draw('lognormal', 'number'),
    poisson: draw('poisson', 'number'),
    binomial: draw('binomial', 'number'),
    direction(b, self, args) {
      const parts = draw('direction', 'data')(b, self, args);
      return isScalar(parts) ? b.tuple([0, 1, 2].map((k) => b.element(parts, b.literal(k)))) : undefined;
    },
    choice(b, self, [items, weights]) {
      if (!items || !b.isRandom(self)) return undefined;
      if (items.kind === 'sites' && !weights) {
        const count = b.operate(items.end, '-', items.start);
        b.require(b.operate(count, '>', 0));
        return b.item(items, b.call('number', self, 'int', count));
      }
      const lists = [items, ...(weights ? [weights] : [])].map((list) => b.data(list));
      return lists.includes(undefined) ? undefined : b.call('data', self, 'choice', ...(lists as never[]));
    },
  });

  slotForms(
    Total,
    {
      add(b, self, [arg]) {
        const amount = b.plain(arg);
        if (!amount) return undefined;
        b.require(b.library('isFinite', amount));
        return b.deposit(self, b.literal(0), amount);
      },
    },
    ['value'],
  );

  // A birth needs handles, but in a simultaneous rule it runs no code of the model's.
  slotForms(Agents, { spawn: () => undefined }, ['size']);
}
