import { type Engine, shareable, type PartDescription } from '@morula/ecs-core/internal';

/**
 * Work that is done before something is read, and that serves for as long as the store stays locked. A compiled rule
 * has it done before the first turn, so an error is kept for the turn that reads: there the plain rule meets it.
 */
export class Outlook {
  private sound = true;
  private fault: unknown;
  private doneAt = -1;

  constructor(
    private readonly engine: Engine,
    private readonly work: () => void,
  ) {}

  /** It never throws. */
  foresee(): void {
    const { lockedBy, locks } = this.engine.store;
    if (lockedBy !== undefined && locks === this.doneAt) return;
    try {
      this.work();
      this.sound = true;
    } catch (error) {
      this.sound = false;
      this.fault = error;
    }
    this.doneAt = locks;
  }

  describe(): PartDescription {
    return { kind: 'outlook' };
  }

  isSound(): boolean {
    return this.sound;
  }

  /** Throws what the work last threw. */
  check(): void {
    if (!this.sound) throw this.fault;
  }
}

shareable(Outlook, import.meta.url);
