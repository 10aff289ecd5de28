import { LimitError } from '@morula/ecs-core';
import type { Block, Column, Engine, Query } from '@morula/ecs-core/internal';
import { Unfit } from '../plan.js';
import { type Format, Mirror } from './mirror.js';

/** The memory of a device. */
export interface Storage {
  /** Copies part of an image there, after all work so far. */
  write(mirror: Mirror, from: number, to: number): void;
  /** Gives each the image that it has there after all work so far. It throws if any of that failed. */
  read(mirrors: readonly Mirror[]): Promise<void>;
}

const MAX_ID = 2 ** 31 - 1;

export const formatOf = ({ layout: { type } }: Column): Format =>
  type === 'f64' || type === 'f32' || type === 'vec' ? 'real' : 'int';

/**
 * Which side has the present values of what. The host always knows who lives where. A column that the device has changed
 * is withheld from the host; any other is compared with its image whenever the host may have changed it.
 */
export class Residence {
  /** Rises whenever the host may have changed something. */
  epoch = 0;
  readonly uploads = { arrays: 0, bytes: 0 };
  readonly downloads = { arrays: 0, bytes: 0 };
  /** A plan that is only looked at needs none. */
  storage!: Storage;
  private readonly mirrors = new Map<object, Mirror>();

  constructor(readonly engine: Engine) {}

  column(column: Column): Mirror {
    const { name, block, layout } = column;
    if (!block || layout.type === 'i53')
      throw new Unfit(
        `field '${name}' is of type ${layout.type}, which a GPU does not hold. Use a narrower type.`,
      );
    return this.once(block, () => new Mirror(name, formatOf(column), () => block.array, column));
  }

  /** An array of whole numbers that only the host changes. */
  table(key: object, purpose: string, source: () => ArrayLike<number>): Mirror {
    return this.once(key, () => new Mirror(purpose, 'int', source));
  }

  get kinds(): Mirror {
    const { kinds } = this.engine.store.slots;
    return this.table(kinds, 'the kinds of agents', () => kinds.view);
  }

  get ids(): Mirror {
    const { slots } = this.engine.store;
    return this.table(slots.ids, 'the ids of agents', () => {
      if (slots.nextId <= MAX_ID) return slots.ids.view;
      throw new LimitError(
        `On a GPU the ids of agents go up to ${MAX_ID}, and have reached ${slots.nextId}. Use the CPU.`,
      );
    });
  }

  /** Their slots, in order of id. */
  members(query: Query): Mirror {
    return this.table(query, `the list of agents with ${query.filter.name}`, () => query.slots().view);
  }

  /** Brings the device's copy up to date. */
  send(mirror: Mirror): void {
    if (mirror.checkedAt === this.epoch || mirror.column?.block!.outdated) return;
    const [from, to] = mirror.refresh();
    if (from < to) {
      try {
        this.storage.write(mirror, from, to);
      } catch (error) {
        mirror.image = new Uint32Array(0);
        throw error;
      }
    }
    mirror.checkedAt = this.epoch;
    if (!mirror.column || from === to) return;
    this.uploads.arrays++;
    this.uploads.bytes += 4 * (to - from);
  }

  /** For a column that the device is about to change. */
  withhold({ column }: Mirror): void {
    const block = column!.block!;
    const wasPresent = !block.outdated;
    block.withhold();
    if (wasPresent) this.engine.store.bind();
  }

  /** Brings these back, or without a list all. */
  async download(blocks?: readonly Block[]): Promise<void> {
    const wanted = this.withheld().filter(({ column }) => !blocks || blocks.includes(column!.block!));
    if (wanted.length === 0) return;
    await this.storage.read(wanted);
    for (const mirror of wanted) {
      mirror.deliver();
      mirror.column!.block!.restore();
      mirror.checkedAt = this.epoch;
      this.confine(mirror.column!);
      this.downloads.arrays++;
      this.downloads.bytes += mirror.image.byteLength;
    }
    this.engine.store.bind();
  }

  /** Lets the host have its old arrays back, to overwrite. */
  forget(): void {
    for (const mirror of this.withheld()) {
      mirror.column!.block!.restore();
      mirror.image = new Uint32Array(0);
    }
    this.epoch++;
    this.engine.store.bind();
  }

  private withheld(): Mirror[] {
    return [...this.mirrors.values()].filter(({ column }) => column?.block!.outdated);
  }

  /** In single precision a wall can lie a hair beyond the true one. */
  private confine(column: Column): void {
    const { catalog, slots } = this.engine.store;
    const guards = catalog.kinds.map(({ byName }) => {
      const member = byName.get(column.name);
      return member?.column === column && member.guard?.limited && !member.guard.pinned
        ? member.guard
        : undefined;
    });
    if (!guards.some(Boolean)) return;
    const [values, kinds] = [column.block!.view, slots.kinds.view];
    for (let slot = 1; slot < slots.end; slot++)
      values[slot] = guards[kinds[slot]]?.confine(values[slot]) ?? values[slot];
  }

  private once(key: object, make: () => Mirror): Mirror {
    if (!this.mirrors.has(key)) this.mirrors.set(key, make());
    return this.mirrors.get(key)!;
  }
}
