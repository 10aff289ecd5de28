import type { Block, Engine, Kernels } from '@morula/ecs-core/internal';
import { kernelModule, type Signatures } from '../kernels.generated.js';

/** After this many changes in a row, it looks only twice in `REST` calls: once to copy, and once to compare. */
const PATIENCE = 4;
const REST = 32;

/**
 * Tells when some columns have stayed as they were. It compares the columns with copies,
 * since handles and raw arrays write to them without a sign.
 */
export class ChangeDetector {
  private readonly kernels: Kernels<Signatures>;
  private readonly columns: { column: Block<Float64Array>; copy: Block<Float64Array> }[];
  /** Whether the copies are from the last call. */
  private copied = false;
  private changesInARow = 0;

  constructor(
    private readonly engine: Engine,
    columns: readonly Block<Float64Array>[],
  ) {
    this.kernels = engine.kernels.load(kernelModule);
    this.columns = columns.map((column) => ({
      column,
      copy: engine.memory.allocate('exchange', Float64Array),
    }));
  }

  /** It is false only if they are as at the last call. */
  mayHaveChanged(): boolean {
    const { columns, changesInARow } = this;
    let changed = !this.copied;
    this.copied = false;
    this.changesInARow++;
    if (changesInARow >= PATIENCE && changesInARow % REST >= 2) return true;
    const lines = Math.ceil(this.engine.store.slots.end / 8);
    for (let k = 0; k < columns.length; k++) {
      if (columns[k].copy.view.length < 8 * lines) {
        columns[k].copy.ensure(8 * lines);
        changed = true;
      }
      if (this.kernels.run('copyChanges', lines, 2, columns[k]) > 0) changed = true;
    }
    this.copied = true;
    if (!changed) this.changesInARow = 0;
    return changed;
  }
}
