import type { Column, Query } from '@morula/ecs-core/internal';
import { Unfit } from '../../plan.js';
import { type Format, LARGEST_REAL, Mirror, SMALLEST_SCALE } from '../../state/mirror.js';
import type { Region } from '../../state/region.js';
import { ARGUMENT_BYTES } from '../connection.js';
import type { Workspace } from '../workspace.js';
import { withoutShortCuts } from './branches.js';
import { libraryFor } from './library.js';

export const GROUP_SIZE = 64;
/** The count, the number of the dispatch, Infinity and NaN. */
export const HEADER_WORDS = 4;

export interface Kernel {
  readonly code: string;
  count(): number;
  /** Asked for at each dispatch. */
  readonly args: readonly { readonly format: Format; readonly value: () => number }[];
  readonly uses: ReadonlySet<Region>;
  readonly writes: ReadonlySet<Mirror>;
  /** The message of each fault. */
  readonly faults: readonly string[];
}

/** An array on the device. Its methods take and give WGSL. */
export interface DeviceArray {
  at(index: string): string;
  /** A statement. */
  set(index: string, value: string): string;
  /** In an atomic kernel: adds 1, and gives the value from before. */
  raise(index: string): string;
}

/**
 * Writes one kernel. Its text holds only our own words and numbers. The body has its number in `k`, and can `return`.
 * After any fault, no kernel does anything.
 */
export class Shader {
  private readonly args: Kernel['args'][number][] = [];
  private readonly offsets = new Map<Region, string>();
  private readonly writes = new Set<Mirror>();
  private readonly faults: string[] = [];
  private readonly names = new Map<unknown, string>();
  private readonly declarations: string[] = [];
  private culprit = '0';

  constructor(
    readonly work: Workspace,
    private readonly atomic = false,
  ) {}

  /** A constant, or an argument. */
  real(value: number | (() => number)): string {
    if (typeof value === 'function') return `bitcast<f32>(${this.argument('real', value)})`;
    if (Number.isNaN(value)) return 'not_a_number()';
    if (!Number.isFinite(value)) return value > 0 ? 'infinity()' : '(-infinity())';
    if (Math.abs(value) > LARGEST_REAL || (value !== 0 && Math.abs(value) < SMALLEST_SCALE))
      throw new Unfit(`it needs the number ${value}, which is beyond single precision. Choose other units.`);
    return `(${Math.fround(value).toExponential()}f)`;
  }

  int(value: number | (() => number)): string {
    return typeof value === 'function' ? `bitcast<i32>(${this.argument('int', value)})` : `i32(${value | 0})`;
  }

  flag(value: () => boolean): string {
    return `(${this.argument('int', () => Number(value()))} != 0u)`;
  }

  array(region: Region, format: Format = region instanceof Mirror ? region.format : 'int'): DeviceArray {
    const word = (index: string): string => {
      if (!this.offsets.has(region))
        this.offsets.set(
          region,
          this.int(() => region.offset),
        );
      return `heap[${this.offsets.get(region)} + (${index})]`;
    };
    return {
      at: (index) =>
        `bitcast<${format === 'real' ? 'f32' : 'i32'}>(${this.atomic ? `atomicLoad(&${word(index)})` : word(index)})`,
      set: (index, value) => {
        if (region instanceof Mirror) this.writes.add(region);
        const bits = `bitcast<u32>(${format === 'real' ? 'f32' : 'i32'}(${value}))`;
        return this.atomic ? `atomicStore(&${word(index)}, ${bits});` : `${word(index)} = ${bits};`;
      },
      raise: (index) => `i32(atomicAdd(&${word(index)}, 1u))`,
    };
  }

  column(column: Column): DeviceArray {
    return this.array(this.work.residence.column(column));
  }

  /** The slot of the member with this rank in order of id. */
  member(query: Query, rank: string): string {
    return this.array(this.work.residence.members(query)).at(rank);
  }

  id(slot: string): string {
    return this.array(this.work.residence.ids).at(slot);
  }

  kind(slot: string): string {
    return this.array(this.work.residence.kinds).at(slot);
  }

  isAmong(query: Query, slot: string): string {
    const table = this.work.residence.table(query.filter, 'a table of kinds', () => query.table);
    return `(${this.array(table).at(this.kind(slot))} == 2)`;
  }

  /** Declares something outside the body, once for each key, and gives its name. */
  declare(key: unknown, text: (name: string) => string): string {
    if (!this.names.has(key)) {
      const name = `d${this.names.size}`;
      this.names.set(key, name);
      this.declarations.push(text(name));
    }
    return this.names.get(key)!;
  }

  declares(key: unknown): boolean {
    return this.names.has(key);
  }

  /** A statement that makes the agent in a slot, or a site, the one whose turn it is: `me`, and the one that a fault names. */
  turnOf(scope: 'agent' | 'site' | 'model', place: string): string {
    this.culprit = scope === 'agent' ? this.id('me') : scope === 'site' ? '-1 - me' : '0';
    return `me = ${place};`;
  }

  /** The number to call `fail` with. */
  fault(message: string): string {
    if (!this.faults.includes(message)) this.faults.push(message);
    return `${this.faults.indexOf(message)}u`;
  }

  /** A statement. The thread goes on, with `failed` set. */
  require(test: string, message: string): string {
    return `if (!(${test})) { fail(${this.fault(message)}); }`;
  }

  finish(count: () => number, body: string): Kernel {
    const { args, writes, faults } = this;
    if (4 * (HEADER_WORDS + args.length) > ARGUMENT_BYTES)
      throw new Unfit(
        `it uses more than ${ARGUMENT_BYTES / 4 - HEADER_WORDS} numbers and arrays. Split it into several rules.`,
      );
    const own = [...this.declarations, `fn turn(k: i32) {\n${body}\n}`].join('\n');
    const code = `
      @group(0) @binding(0) var<storage, read_write> heap: array<${this.atomic ? 'atomic<u32>' : 'u32'}>;
      @group(0) @binding(1) var<uniform> args: array<vec4u, ${Math.ceil((HEADER_WORDS + args.length) / 4)}>;
      @group(0) @binding(2) var<storage, read_write> status: array<atomic<u32>, 4>;
      var<private> me: i32;
      var<private> failed: bool;
      var<private> fault: u32;
      fn fail(which: u32) { if (!failed) { failed = true; fault = which; } }
      ${libraryFor(own)}
      ${own}
      @compute @workgroup_size(${GROUP_SIZE})
      fn main(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) groups: vec3u) {
        let k = thread.x + thread.y * groups.x * ${GROUP_SIZE}u;
        if (k >= args[0].x || atomicLoad(&status[0]) != 0u) { return; }
        turn(i32(k));
        if (!failed) { return; }
        if (atomicExchange(&status[0], 1u) == 0u) {
          atomicStore(&status[1], args[0].y);
          atomicStore(&status[2], fault);
          atomicStore(&status[3], bitcast<u32>(i32(${this.culprit})));
        }
      }`;
    return { code: withoutShortCuts(code), count, args, uses: new Set(this.offsets.keys()), writes, faults };
  }

  private argument(format: Format, value: () => number): string {
    const place = HEADER_WORDS + this.args.push({ format, value }) - 1;
    return `args[${place >> 2}].${'xyzw'[place & 3]}`;
  }
}
