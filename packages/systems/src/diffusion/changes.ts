import type { Block, Engine, Kernels, Query } from '@morula/ecs-core/internal';
import { kernelModule, type Signatures } from '../kernels.generated.js';

/** After this many changes in a row, it looks only twice in `REST` calls: once to copy, and once to compare. */
const PATIENCE = 4;
const REST = 32;
/** Whole columns are compared, which does not pay if fewer of their slots than this are the members'. */
const LEAST_SHARE = 0.25;

/**
 * Tells when some agents, or some columns of theirs, have stayed as they were. It compares the columns with copies,
 * since handles and raw arrays write to them without a sign.
 */
export class ChangeDetector {
  private readonly kernels: Kernels<Signatures>;
  private readonly columns: { column: Block<Float64Array>; copy: Block<Float64Array> }[];
  /** The version of the members, if the copies are from the last call. */
  private copiedFor = -1;
  private changesInARow = 0;

  constructor(
    private readonly engine: Engine,
    private readonly members: Query,
    columns: readonly Block<Float64Array>[],
  ) {
    this.kernels = engine.kernels.load(kernelModule);
    this.columns = columns.map((column) => ({
      column,
      copy: engine.memory.allocate('exchange', Float64Array),
    }));
  }

  /** It is false only if all is as at the last call. */
  mayHaveChanged(): boolean {
    const { members, copiedFor, changesInARow } = this;
    const { end } = this.engine.store.slots;
    this.copiedFor = -1;
    this.changesInARow++;
    if (members.size < LEAST_SHARE * end || (changesInARow >= PATIENCE && changesInARow % REST >= 2))
      return true;
    const lines = Math.ceil(end / 8);
    let changed = copiedFor !== members.version;
    for (const each of this.columns) {
      changed ||= each.copy.view.length < 8 * lines;
      each.copy.ensure(8 * lines);
      if (this.kernels.run('copyChanges', lines, 2, each) > 0) changed = true;
    }
    this.copiedFor = members.version;
    if (!changed) this.changesInARow = 0;
    return changed;
  }
}
