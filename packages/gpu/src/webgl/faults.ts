import { RunError } from '@morula/ecs-core';
import type { Turn } from '../device.js';
import type { Argument, Texture } from '../platform/gpu-js.js';
import type { GlConnection } from './connection.js';
import type { Kernels, Pass } from './kernels.js';
import { literal } from './numbers.js';

/**
 * Its first two arguments are each site's earlier fault, which it gives back unless that is 0, and the number of its
 * own first message. It gives the number of a message, or 0.
 */
export interface Check extends Pass {
  readonly messages: readonly string[];
}

/** Its third argument must be finite, and no less than `least`. */
export function rangeCheck(sites: number, least: number, message: string): Check {
  const source = `function (faults, first, values) {
    const earlier = faults[this.thread.x];
    if (earlier !== 0) return earlier;
    const value = values[this.thread.x];
    return is_finite(value)${least > -Infinity ? ` && value >= ${literal(least)}` : ''} ? 0 : first;
  }`;
  return { source, sites, messages: [message] };
}

/** Keeps each site's first fault on the GPU, so that no step need wait to hear of one. */
export class Faults {
  /** By the number of sites. */
  private readonly records = new Map<number, Texture>();
  /** Those since the last look; the first has the number 1. */
  private possible: { turn: Turn; message: string }[] = [];

  constructor(
    private readonly connection: GlConnection,
    private readonly kernels: Kernels,
  ) {}

  check(check: Check, args: readonly Argument[], turn: Turn): void {
    const { sites, messages } = check;
    const old =
      this.records.get(sites) ?? this.kernels.run({ sites, source: 'function () { return 0; }' }, []);
    this.records.set(sites, old);
    this.records.set(sites, this.kernels.run(check, [old, this.possible.length + 1, ...args]));
    old.delete();
    for (const message of messages) this.possible.push({ turn, message });
  }

  /** The earliest since the last look, at the lowest site. */
  find(): RunError | undefined {
    const { possible } = this;
    this.possible = [];
    let first: { fault: number; site: number } | undefined;
    for (const [sites, record] of possible.length > 0 ? this.records : []) {
      if (!this.hasAny(record, sites)) continue;
      for (const [site, fault] of this.connection.read(record, sites).entries())
        if (fault > 0 && (!first || fault < first.fault)) first = { fault, site };
    }
    if (!first) return undefined;
    const { turn, message } = possible[first.fault - 1];
    return new RunError({ ...turn, site: first.site }, new Error(message));
  }

  forget(): void {
    for (const record of this.records.values()) record.delete();
    this.records.clear();
    this.possible = [];
  }

  /** It reads only the square root of the number of sites. */
  private hasAny(record: Texture, sites: number): boolean {
    const span = Math.ceil(Math.sqrt(sites));
    const source = `function (faults) {
      const start = this.thread.x * ${span};
      let sum = 0;
      for (let k = 0; k < ${span}; k++) {
        const site = Math.min(start + k, ${sites - 1});
        sum += faults[site];
      }
      return sum;
    }`;
    const sums = this.kernels.run({ sites: span, source }, [record]);
    const values = this.connection.read(sums, span);
    sums.delete();
    return values.some((sum) => sum !== 0);
  }
}
