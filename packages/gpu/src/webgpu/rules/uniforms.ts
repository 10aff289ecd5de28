// The values that are the same in every turn. The host computes them, in double precision, before each dispatch.
import { Unfit } from '../../plan.js';

type Compute<T> = (...args: never[]) => T;

export class Uniform<T = unknown> {
  readonly kind = 'uniform';
  value!: T;
  /** Whether the last refresh may have changed it, or anything inside it. */
  changed = true;

  /** @param origin is the same in every pass over a rule; undefined for a constant */
  constructor(
    readonly origin: unknown,
    private readonly args: readonly Uniform[],
    private readonly compute: Compute<T>,
  ) {
    this.refresh(true);
  }

  get isConstant(): boolean {
    return this.origin === undefined;
  }

  refresh(anew: boolean): void {
    const { args, value } = this;
    const isDue = anew || args.length === 0 || args.some(({ changed }) => changed);
    if (isDue) this.value = this.compute(...(args.map((arg) => arg.value) as never[]));
    this.changed = anew || !Object.is(value, this.value);
  }
}

export const constant = <T>(value: T): Uniform<T> => new Uniform(undefined, [], () => value);

/** Those of one kernel, with all that its code assumes of them. */
export class Uniforms {
  /** Each comes after what it rests on, and returns whether the kernel still fits. */
  private readonly steps: ((anew: boolean) => boolean)[] = [];

  /** Without arguments it is computed before every dispatch. */
  add<T>(origin: unknown, args: readonly Uniform[], compute: Compute<T>): Uniform<T> {
    const isConstant = args.length > 0 && args.every((arg) => arg.isConstant);
    let uniform: Uniform<T>;
    try {
      uniform = new Uniform(isConstant ? undefined : origin, args, compute);
    } catch (error) {
      throw new Unfit(`a part of it fails with these inputs: ${(error as Error).message}`);
    }
    if (isConstant) uniform.changed = false;
    else this.steps.push((anew) => (uniform.refresh(anew), true));
    return uniform;
  }

  /** An answer on which the code then depends. */
  assume<T, A>(uniform: Uniform<T>, question: (value: T) => A, whenWrong?: () => void): A {
    const answer = question(uniform.value);
    this.whenChanged(uniform, () => {
      if (Object.is(question(uniform.value), answer)) return true;
      whenWrong?.();
      return false;
    });
    return answer;
  }

  whenChanged(uniform: Uniform, stillFits: () => boolean): void {
    if (!uniform.isConstant) this.steps.push(() => !uniform.changed || stillFits());
  }

  /**
   * Returns false if the kernel must be written again, which is also how an error comes to light.
   * @param anew whether the host may have changed the inside of an input
   */
  refresh(anew: boolean): boolean {
    try {
      return this.steps.every((step) => step(anew));
    } catch {
      return false;
    }
  }
}
