import type { Engine } from '@morula/ecs-core/internal';
import { type Format, Mirror } from '../state/mirror.js';
import { Region } from '../state/region.js';
import type { Residence } from '../state/residence.js';
import type { Queue } from './queue.js';
import { type Kernel, Shader } from './shader/shader.js';

/** Dispatches a kernel. */
export type Launch = () => void;

/** The kernels and the scratch memory of one plan, which are freed together. */
export class Workspace {
  readonly engine: Engine;
  /** Whether a run waits for the device. */
  waiting = false;
  private readonly regions: Region[] = [];
  private readonly kernels: Pick<Kernel, 'uses' | 'writes'>[] = [];
  private readonly children = new Set<Workspace>();

  /** @param connected is undefined for a plan that is only looked at */
  constructor(
    readonly residence: Residence,
    private readonly connected: Queue | undefined,
    private readonly parent?: Workspace,
  ) {
    this.engine = residence.engine;
    parent?.children.add(this);
  }

  get queue(): Queue {
    return this.connected!;
  }

  get waits(): boolean {
    return this.waiting || [...this.children].some(({ waits }) => waits);
  }

  get uses(): Set<Mirror> {
    return new Set(
      this.allKernels().flatMap(({ uses }) => [...uses].filter((region) => region instanceof Mirror)),
    );
  }

  get writes(): Set<Mirror> {
    return new Set(this.allKernels().flatMap(({ writes }) => [...writes]));
  }

  /** One that can be freed earlier. */
  child(): Workspace {
    return new Workspace(this.residence, this.connected, this);
  }

  region(purpose: string, words: () => number): Region {
    return this.own(new Region(purpose, words));
  }

  /** Its source is read again whenever the host may have changed anything. */
  table(purpose: string, format: Format, source: () => ArrayLike<number>): Mirror {
    return this.own(new Mirror(purpose, format, source));
  }

  /** A kernel with a thread for each `k` below the count. */
  kernel(
    count: () => number,
    body: (s: Shader) => string,
    options: { readonly atomic?: boolean } = {},
  ): Launch {
    const shader = new Shader(this, options.atomic);
    return this.add(shader.finish(count, body(shader)));
  }

  add(kernel: Kernel): Launch {
    this.kernels.push(kernel);
    return () => this.queue.dispatch(kernel);
  }

  /** Returns what swaps a column with the region that holds its next values. */
  replacing(mirror: Mirror, next: Region): Launch {
    this.kernels.push({ uses: new Set([mirror, next]), writes: new Set([mirror]) });
    return () => {
      this.residence.withhold(mirror);
      [mirror.offset, next.offset, mirror.room, next.room] = [
        next.offset,
        mirror.offset,
        next.room,
        mirror.room,
      ];
    };
  }

  reserve(): void {
    for (const { uses } of this.allKernels()) for (const region of uses) this.queue.ready(region);
  }

  free(): void {
    for (const child of this.children) child.free();
    for (const region of this.regions) this.connected?.free(region);
    this.parent?.children.delete(this);
  }

  private own<R extends Region>(region: R): R {
    this.regions.push(region);
    return region;
  }

  private allKernels(): Workspace['kernels'] {
    return [...this.kernels, ...[...this.children].flatMap((child) => child.allKernels())];
  }
}
