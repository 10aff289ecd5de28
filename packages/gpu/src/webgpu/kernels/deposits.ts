import type { Column, DepositSink } from '@morula/ecs-core/internal';
import type { Region } from '../../state/region.js';
import { formatOf } from '../../state/residence.js';
import { columnValue, rangeOf } from '../shader/columns.js';
import { asReal, asWide, isWhole, type Scalar } from '../shader/scalars.js';
import type { Shader } from '../shader/shader.js';
import type { Launch, Workspace } from '../workspace.js';
import { Grouping } from './grouping.js';
import { Reduction, wideArray } from './reduction.js';

/** What a kernel's turns add to one field or layer. Each site takes its share in order of turn. */
class SiteDeposits {
  /** The places in the rule that add to it. */
  private places = 0;
  private readonly grouping: Grouping;
  private readonly amounts: Region;
  private readonly apply: Launch;

  constructor(
    work: Workspace,
    private readonly column: Column,
    least: number,
    private readonly turns: () => number,
  ) {
    const purpose = `what is added to '${column.name}'`;
    const sites = (): number => column.block!.array.length;
    const items = (): number => this.places * turns();
    this.grouping = new Grouping(work, purpose, items, sites);
    this.amounts = work.region(purpose, () => (this.isReal ? 1 : 2) * items());
    this.apply = work.kernel(sites, (s) => {
      const start = `${s.turnOf('site', 'k')} var value = `;
      const own = columnValue(s, column, 'k');
      if (this.isReal) {
        const check =
          least > -Infinity
            ? s.require(
                `value >= ${s.real(least)}`,
                `More would be taken from '${column.name}' than is there.`,
              )
            : '';
        return `${start}${own.code}; ${this.grouping.each(s, 'k', `value += ${s.array(this.amounts, 'real').at('item')}; ${check}`)} ${s.column(column).set('k', 'value')}`;
      }
      const [min, max] = rangeOf(column);
      const fits = `!wide_less(value, widen(${s.int(min)})) && !wide_less(vec2u(${max}u, 0u), value)`;
      const add = `value = wide_add(value, ${wideArray(s, this.amounts).at('item')}); ${s.require(fits, `Layer '${column.name}' holds whole numbers from ${min} to ${max}. Use a wider type.`)}`;
      return `${start}${asWide(own)}; ${this.grouping.each(s, 'k', add)} ${s.column(column).set('k', 'value.x')}`;
    });
  }

  private get isReal(): boolean {
    return formatOf(this.column) === 'real';
  }

  start(s: Shader): string {
    return Array.from({ length: this.places }, (_, place) =>
      s.array(this.grouping.keys).set(this.itemOf(s, place), '-1'),
    ).join('\n');
  }

  add(s: Shader, site: string, amount: Scalar): string {
    const item = this.itemOf(s, this.places++);
    const key = s.array(this.grouping.keys).set(item, site);
    if (this.isReal) return key + s.array(this.amounts, 'real').set(item, asReal(amount));
    const message = `Layer '${this.column.name}' holds whole numbers. Round what is added to it.`;
    const check = isWhole(amount)
      ? ''
      : s.require(`is_whole(${amount.code}) && abs(${amount.code}) < 9e15`, message);
    return check + key + wideArray(s, this.amounts).set(item, asWide(amount));
  }

  settle(): void {
    if (this.turns() === 0) return;
    this.grouping.run();
    this.apply();
  }

  private itemOf(s: Shader, place: number): string {
    return `(k * ${s.int(() => this.places)} + ${place})`;
  }
}

/** What a kernel's turns add to fields, layers and totals. */
export class Deposits {
  private readonly onSites = new Map<Column, SiteDeposits>();
  /** Whole amounts are summed apart, and exactly. */
  private readonly sums: { total: DepositSink; whole: boolean; amounts: Region; reduction: Reduction }[] = [];

  constructor(
    private readonly work: Workspace,
    private readonly turns: () => number,
  ) {}

  /** What each turn must begin with. */
  start(s: Shader): string {
    return [
      ...Array.from(this.onSites.values(), (each) => each.start(s)),
      ...this.sums.map(({ whole, amounts }) =>
        whole ? wideArray(s, amounts).set('k', 'vec2u()') : s.array(amounts, 'real').set('k', '0'),
      ),
    ].join('\n');
  }

  /** Statements that a turn may come to once. */
  toSite(s: Shader, column: Column, least: number, site: string, amount: Scalar): string {
    if (!this.onSites.has(column))
      this.onSites.set(column, new SiteDeposits(this.work, column, least, this.turns));
    return this.onSites.get(column)!.add(s, site, amount);
  }

  toTotal(s: Shader, total: DepositSink, amount: Scalar): string {
    const { work, turns } = this;
    const whole = isWhole(amount);
    let sum = this.sums.find((each) => each.total === total && each.whole === whole);
    if (!sum) {
      const amounts = work.region('a total', () => 2 * turns());
      const reduction = new Reduction(work, whole ? 'wide sum' : 'sum', turns, (r, k) =>
        (whole ? wideArray(r, amounts) : r.array(amounts, 'real')).at(k),
      );
      this.sums.push((sum = { total, whole, amounts, reduction }));
      work.waiting = true;
    }
    const amounts = whole ? wideArray(s, sum.amounts) : s.array(sum.amounts, 'real');
    return amounts.set(
      'k',
      whole ? `wide_add(${amounts.at('k')}, ${asWide(amount)})` : `${amounts.at('k')} + ${amount.code}`,
    );
  }

  async settle(): Promise<void> {
    const { sums } = this;
    for (const each of this.onSites.values()) each.settle();
    if (sums.length === 0 || this.turns() === 0) return;
    for (const { reduction } of sums) reduction.run();
    const results = await Reduction.read(
      this.work.queue,
      sums.map(({ reduction }) => reduction),
    );
    sums.forEach(({ total }, k) => total.settle(0, results[k]));
  }
}
