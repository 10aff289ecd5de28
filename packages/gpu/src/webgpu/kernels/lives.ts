import type { Column, Kind, Query } from '@morula/ecs-core/internal';
import { Unfit } from '../../plan.js';
import type { Mirror } from '../../state/mirror.js';
import type { Region } from '../../state/region.js';
import { formatOf } from '../../state/residence.js';
import type { Shader } from '../shader/shader.js';
import type { Launch, Workspace } from '../workspace.js';
import { scan } from './scan.js';

/** One bit of a word for each place in a rule at which agents can come or go. */
const MAX_EVENTS = 31;

/** The stored values of a newborn, as WGSL, for each of its columns. */
export type Row = ReadonlyMap<Column, readonly string[]>;

export type Manner =
  | { readonly of: 'death' | 'clone' }
  | { readonly of: 'spawn'; readonly kind: Kind }
  | { readonly of: 'division'; readonly keepsId: boolean };

/** Where a place in a rule leaves its newborns' values, until they have slots. */
interface Cradle {
  /** For each newborn of this run: the number of its parent's turn, and its slot. */
  readonly moves: number[];
  readonly table: Mirror;
  readonly deliver: Launch;
}

/** The columns of some kinds, each with the value that a newborn starts with, unless it inherits one. */
export function inheritanceOf(
  kinds: readonly Kind[],
  hasParent: boolean,
): Map<Column, readonly number[] | 'inherited'> {
  const all = new Map<Column, readonly number[] | 'inherited'>();
  for (const kind of kinds) {
    if (kind.trackers.some((tracker) => 'dividing' in tracker || 'divided' in tracker) && hasParent)
      throw new Unfit(
        'the model records lineages or controls its population, which look at a mother as she divides.',
      );
    for (const member of kind.members) {
      const { column, owner, initial } = member;
      if (!column.block)
        throw new Unfit(`newborns have the field '${column.name}' of plain data, which a GPU does not hold.`);
      const start =
        hasParent && owner.definition.inherited
          ? 'inherited'
          : ([kind.accept(member, initial)].flat() as number[]);
      if (String(all.get(column) ?? start) !== String(start))
        throw new Unfit(
          `two components have a field '${column.name}', which newborns get in different ways. Rename one.`,
        );
      all.set(column, start);
    }
  }
  return all;
}

/**
 * The births and deaths of a kernel's turns. The device lists them in order of turn, which gives newborns the ids that
 * they get on the CPU. The host then finds them slots, and the device moves their values there.
 */
export class Lives {
  private readonly events: { readonly manner: Manner; readonly cradles: Cradle[] }[] = [];
  private readonly marks: Region;
  private listing:
    | { readonly counts: Region; readonly list: Region; readonly count: Launch[]; readonly write: Launch }
    | undefined;

  /** @param query is undefined for the turns of sites */
  constructor(
    private readonly work: Workspace,
    private readonly query: Query | undefined,
    private readonly turns: () => number,
  ) {
    this.marks = work.region('births and deaths', turns);
  }

  /** What each turn must begin with. */
  start(s: Shader): string {
    return this.events.length > 0 ? s.array(this.marks).set('k', '0') : '';
  }

  /** The statements of an event, which a turn may come to once. */
  event(s: Shader, manner: Manner, rows: readonly Row[] = []): string {
    const { work } = this;
    if (this.events.length === MAX_EVENTS)
      throw new Unfit(`it has more than ${MAX_EVENTS} births and deaths in its text. Split it.`);
    this.listing ??= this.makeListing();
    work.waiting = true;
    const marks = s.array(this.marks);
    const lines = [marks.set('k', `${marks.at('k')} | ${1 << this.events.length}`)];
    const cradles = rows.map((row) => {
      const words = [...row].flatMap(([column, values]) =>
        values.map((value, part) => ({ column, value, part })),
      );
      const region = work.region('the values of newborns', () => words.length * this.turns());
      const wordIn = (shader: Shader, column: Column) => shader.array(region, formatOf(column));
      lines.push(
        ...words.map(({ column, value }, word) =>
          wordIn(s, column).set(`${words.length} * k + ${word}`, value),
        ),
      );
      const moves: number[] = [];
      const table = work.table('the slots of newborns', 'int', () => moves);
      const deliver = work.kernel(
        () => moves.length / 2,
        (d) =>
          `let parent = ${d.array(table).at('2 * k')}; let slot = ${d.array(table).at('2 * k + 1')};` +
          words
            .map(({ column, part }, word) =>
              d
                .column(column)
                .set(
                  `${column.width} * slot + ${part}`,
                  wordIn(d, column).at(`${words.length} * parent + ${word}`),
                ),
            )
            .join('\n'),
      );
      return { moves, table, deliver };
    });
    this.events.push({ manner, cradles });
    return lines.join('\n');
  }

  /** Carries out what the last run has decided. */
  async settle(): Promise<void> {
    const happened = await this.read();
    if (happened.length === 0) return;
    const { engine, residence } = this.work;
    const { store } = engine;
    const { slots } = store;
    const parents = this.query?.slots().view;
    const events = happened.map(({ turn, manner, cradles }) => {
      const parent = manner.of === 'spawn' ? 0 : parents![turn];
      return {
        turn,
        manner,
        cradles,
        parent,
        kind: manner.of === 'spawn' ? manner.kind : store.kindAt(parent),
        born: [] as number[],
      };
    });
    slots.reserve(events.reduce((sum, { cradles }) => sum + cradles.length, 0));
    for (const { turn, cradles, born } of events)
      for (const { moves } of cradles) moves.push(turn, (born[born.length] = slots.take()));
    residence.epoch++;
    for (const { deliver, moves } of this.events.flatMap(({ cradles }) => cradles)) {
      deliver();
      moves.length = 0;
    }
    const isWatched =
      store.removalHooks.length > 0 ||
      store.mirror ||
      events.some(({ kind }) => kind.trackers.some(({ blind }) => !blind));
    if (isWatched) await residence.download();
    slots.holding = true;
    try {
      for (const { manner, kind, parent, born } of events) this.carryOut(manner, kind, parent, born);
    } finally {
      slots.release();
      residence.epoch++;
    }
  }

  private carryOut(manner: Manner, kind: Kind, parent: number, born: readonly number[]): void {
    const { store } = this.work.engine;
    const { slots } = store;
    const mother = slots.ids.view[parent];
    const ids = born.map((slot) => {
      // A hook may have used up the room that was reserved.
      slots.reserve(1);
      return store.births.admit(slot, kind, parent);
    });
    if (manner.of === 'death') store.reaper.settle(parent, 0);
    if (manner.of !== 'division') return;
    store.streams.divided(mother, manner.keepsId ? [mother, ...ids] : ids);
    if (!manner.keepsId && store.isLiving(parent, mother)) store.removeAt(parent, false);
  }

  private async read(): Promise<(Lives['events'][number] & { turn: number })[]> {
    const { listing, work } = this;
    const turns = this.turns();
    if (!listing || turns === 0) return [];
    for (const launch of listing.count) launch();
    const [[total]] = await work.queue.fetch([{ region: listing.counts, from: turns, words: 1 }]);
    if (total === 0) return [];
    listing.write();
    const [list] = await work.queue.fetch([{ region: listing.list, from: 0, words: 2 * total }]);
    const happened = [];
    for (let k = 0; k < total; k++)
      for (const [bit, event] of this.events.entries())
        if (list[2 * k + 1] & (1 << bit)) happened.push({ ...event, turn: list[2 * k] });
    return happened;
  }

  /** The list has the number and the marks of each turn in which anything happened. */
  private makeListing(): Lives['listing'] {
    const { work, turns, marks } = this;
    const counts = work.region('births and deaths', () => turns() + 1);
    const list = work.region('births and deaths', () => 2 * turns());
    return {
      counts,
      list,
      count: [
        work.kernel(turns, (s) => s.array(counts).set('k', `${s.array(marks).at('k')} != 0`)),
        scan(work, counts, counts.words),
      ],
      write: work.kernel(
        turns,
        (s) => /* wgsl */ `
        let marks = ${s.array(marks).at('k')};
        let place = 2 * ${s.array(counts).at('k')};
        if (marks != 0) { ${s.array(list).set('place', 'k')} ${s.array(list).set('place + 1', 'marks')} }`,
      ),
    };
  }
}
