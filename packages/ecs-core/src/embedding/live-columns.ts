import type { Cells, Column } from '../agents/column.js';
import type { Query } from '../agents/query.js';
import type { Columns, Term } from '../components/component.js';
import type { Engine } from '../simulation/part.js';
import { Observable, Subject } from '../rxjs.js';

type Merged<U> = (U extends unknown ? (all: U) => void : never) extends (all: infer I) => void ? I : never;

/** The columns of some components by field name, and the agents' ids, all indexed by slot. They are for reading. */
export type Arrays<C> = Merged<Columns<C>> & { readonly id: Float64Array };

/** What a renderer needs of some agents: which slots they are in, and the simulation's own arrays. */
export class LiveColumns<C = unknown> {
  private readonly query: Query;
  private readonly columns: readonly Column[];
  private readonly replaced = new Subject<Arrays<C>>();
  private held: Record<string, Cells> = {};
  private announced: object;
  private loads = -1;

  constructor(
    private readonly engine: Engine,
    terms: readonly Term[],
  ) {
    this.query = engine.query(terms);
    this.columns = this.query.filter.all.flatMap(({ columns }) => columns);
    this.announced = this.arrays;
    engine.onDispose.push(() => this.replaced.complete());
  }

  get size(): number {
    return this.query.size;
  }

  /** The members' slots in order of birth, without a copy. The first `size` entries count. */
  get slots(): Int32Array {
    this.engine.checkNotDisposed();
    return this.query.slots().view;
  }

  /** The same object for as long as its arrays are the simulation's, and no restore has dealt the slots anew. */
  get arrays(): Arrays<C> {
    const { engine, columns } = this;
    engine.checkNotDisposed();
    // Listing can allocate, so it must not come between fetching the arrays and using them.
    this.query.slots();
    const id = engine.store.slots.ids.view;
    let current = this.loads === engine.loads && this.held.id === id;
    for (let k = 0; k < columns.length; k++) current &&= this.held[columns[k].name] === columns[k].cells;
    if (!current) {
      this.held = { ...Object.fromEntries(columns.map(({ name, cells }) => [name, cells])), id };
      this.loads = engine.loads;
    }
    return this.held as Arrays<C>;
  }

  /** Emits the arrays at once, and again at the end of each `advance` that finds them replaced. */
  get arrays$(): Observable<Arrays<C>> {
    return new Observable((subscriber) => {
      subscriber.next(this.arrays);
      return this.replaced.subscribe(subscriber);
    });
  }

  /** @internal Tells subscribers of new arrays, and returns whether there were any. */
  announce(): boolean {
    const { arrays } = this;
    if (arrays === this.announced) return false;
    this.announced = arrays;
    this.replaced.next(arrays);
    return true;
  }
}
