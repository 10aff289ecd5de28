import type { Block, Kernels } from '@morula/ecs-core/internal';
import type { Space } from '../continuous/continuous.js';
import { kernelModule, type Signatures } from '../kernels.generated.js';

const orders = new WeakMap<Space, SlotOrder>();

/**
 * A space's agents in order of slot, for work whose order is free. After births and deaths the order of id jumps
 * about in the columns, and this one still reads them from end to end.
 */
export class SlotOrder {
  private readonly kernels: Kernels<Signatures>;
  private readonly sorted: Block<Int32Array>;
  private readonly marks: Block<Int32Array>;
  private sortedFor = -1;

  private constructor(private readonly space: Space) {
    const { kernels, memory } = space.engine;
    this.kernels = kernels.load(kernelModule);
    this.sorted = memory.allocate('the agents of a space', Int32Array);
    this.marks = memory.allocate('the agents of a space', Int32Array);
  }

  static of(space: Space): SlotOrder {
    if (!orders.has(space)) orders.set(space, new SlotOrder(space));
    return orders.get(space)!;
  }

  /** As many entries count as the space has agents. Calling this can allocate. */
  slots(): Block<Int32Array> {
    const { sorted, marks } = this;
    const { members, engine } = this.space;
    const count = members.size;
    if (count === 0 || members.version === this.sortedFor) return sorted;
    sorted.ensure(count);
    marks.ensure(Math.ceil(engine.store.slots.capacity / 32));
    this.kernels.run('sortBySlot', 1, 1, { count, slots: members.slots(), marks, sorted });
    this.sortedFor = members.version;
    return sorted;
  }
}
