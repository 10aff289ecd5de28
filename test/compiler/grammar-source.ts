// Writes a rule's source from a tape of choices. Lower numbers choose less, so that a failing tape shrinks well.
//
// In a template, `#` and a small letter is an expression: n a number, i one of 0, 1 and 2, c a constant number,
// b a boolean, x any primitive, a an agent, m an agent or null or undefined, s a site, z a set of agents, v two
// numbers, and f a function. `#N`, `#B`, `#X`, `#A` and `#M` are variables of those sorts that can be assigned.
// A function that is written in the rule is compiled only for a set that stays on slots: that is l, and e its agents.
// `#S` is statements: `#L` in a loop, `#K` in a labeled block, `#C` in a case and `#F` in a function. `#J` is a jump.
// `@` and a sort declares a name, which deeper expressions use from `@@` on; `@0` repeats the first. `@:` is a label.
import type { Group, Need } from './grammar-productions.js';
import * as everything from './grammar-productions.js';

type Grammar = Pick<typeof everything, 'LEAVES' | 'EXPRESSIONS' | 'STATEMENTS'>;

interface Scope {
  /** The sort of each name that can be used. */
  readonly names: ReadonlyMap<string, string>;
  readonly jumps: readonly string[];
}

/** Few, so that they often shadow one another. */
const NAMES = ['p', 'q', 'r', 's', 't', 'v0', 'b1'];
const OUTERMOST = { N: 'count', B: 'seen', X: 'thing', A: 'chosen', M: 'best' };
/** For each sort, the sorts of the names that can stand for it. */
const FITTING: Readonly<Record<string, string>> = { x: 'xXnNbB', m: 'mMaAe', n: 'nN', b: 'bB', a: 'aAe' };
const MARK = /@@|@:|@\d|[#@][a-zA-Z]/g;
const MAX_LOOPS = 3;

const INPUT_NAMES = `town, sea, heat, level, lit, soil, air, sum, state, params, everyone, others, rate, word,
  table, typed, pairs, config, stream, crowded, Body, Extra, Rival, Tag, untagged, fold, weight, blend, either, root,
  same, counted, peek, poke, cull, retune, grow, flood, random, math, dt, time, step`;

class Author {
  private place = 0;
  private unique = 0;
  private loops = 0;

  constructor(
    private readonly tape: readonly number[],
    private readonly allowed: ReadonlySet<Need>,
    private readonly grammar: Grammar,
  ) {}

  /** A tape that has run out gives 0. */
  private choose(count: number): number {
    return (this.tape[this.place++] ?? 0) % count;
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.choose(items.length)];
  }

  private template(groups: readonly Group[]): string {
    // Now and then a risky rule does what its order or its space forbids.
    const anything = this.allowed.has('risk') && this.choose(25) === 24;
    const open = groups.filter(([needs]) => anything || needs.every((need) => this.allowed.has(need)));
    // Half of the time each group is as likely, so that the small ones get their turn.
    const group = this.choose(2) === 1 ? [this.pick(open)] : open;
    const templates = group.flatMap(([, each]) => each);
    const flat = templates.filter((each) => !each.includes('#L'));
    return this.pick(this.loops < MAX_LOOPS ? templates : flat);
  }

  private namesOf(sorts: string, { names }: Scope): string[] {
    return [...names].filter(([, sort]) => sorts.includes(sort)).map(([name]) => name);
  }

  private expression(sort: string, scope: Scope, depth: number): string {
    if (sort === 'c') return this.pick(this.grammar.LEAVES.n);
    if (depth > 0 && this.choose(4) > 0)
      return this.expand(this.template(this.grammar.EXPRESSIONS[sort]), scope, depth - 1);
    const names = this.namesOf(FITTING[sort] ?? sort, scope);
    if (names.length === 0 || this.choose(3) === 0) return this.pick(this.grammar.LEAVES[sort]);
    return this.choose(2) === 0 ? names.at(-1)! : this.pick(names);
  }

  statements(scope: Scope, depth: number, most = 3): string {
    if (depth <= 0) return this.expand('h = fold(h, #x);', scope, 0);
    const count = 1 + this.choose(most);
    return Array.from({ length: count }, () =>
      this.expand(this.template(this.grammar.STATEMENTS), scope, depth - 1),
    ).join('\n');
  }

  private expand(template: string, outer: Scope, depth: number): string {
    const free = [...NAMES];
    const declared = Array.from(template.matchAll(/(?<!@)@([a-zA-Z])/g), ([, sort]) => ({
      sort,
      name: sort === 'w' ? `hoisted${this.unique++}` : free.splice(this.choose(free.length), 1)[0],
    }));
    // An outer name of the same spelling is out of reach even before the declaration.
    const names = new Map([...outer.names].filter(([name]) => !declared.some((each) => each.name === name)));
    const { jumps } = outer;
    let count = 0;
    let label = '';
    const block = (own: readonly string[]): string => this.statements({ names, jumps: own }, depth);
    return template.replace(MARK, (mark) => {
      const key = mark[1];
      if (mark === '@@') {
        for (const { name, sort } of declared.slice(0, count)) names.set(name, sort);
        return '';
      }
      if (mark === '@:') return `${(label = `L${this.unique++}`)}: `;
      if (mark[0] === '@') return declared[/\d/.test(key) ? Number(key) : count++].name;
      if (key in OUTERMOST) return this.pick(this.namesOf(key, { names, jumps }));
      if (key === 'J') return this.pick(jumps);
      if (key === 'S') return block(jumps);
      if (key === 'C') return block([...jumps, 'break;']);
      if (key === 'K') return block([...jumps, `break ${label};`]);
      if (key === 'F') return block(['return count;']);
      if (key !== 'L') return this.expression(key, { names, jumps }, Math.min(depth, 2));
      this.loops++;
      const body = block([
        ...jumps,
        'break;',
        'continue;',
        ...(label ? [`break ${label};`, `continue ${label};`] : []),
      ]);
      this.loops--;
      return body;
    });
  }
}

export function statementsFrom(
  tape: readonly number[],
  allowed: ReadonlySet<Need>,
  grammar: Grammar = everything,
  most = 6,
): string {
  const names = new Map(Object.entries(OUTERMOST).map(([sort, name]) => [name, sort]));
  return new Author(tape, allowed, grammar).statements({ names, jumps: ['return sum.add(h);'] }, 3, most);
}

/** The rule folds what it computes into `h`, and adds that to a total, so that any wrong value shows in the digest. */
export function ruleAround(body: string, forSites: boolean): string {
  const start = forSites
    ? 'const me = town.neighbors(here, 2, { center: true }).minBy((other) => other.k); if (!me) return;'
    : 'const here = town.siteOf(me);';
  return `(${forSites ? 'here' : 'me'}, { ${INPUT_NAMES} }) => {
${start}
let h = here + 1, births = 0, count = -0, seen = false, thing, chosen = me, best = null;
${body}
sum.add(fold(fold(fold(fold(fold(h, count), seen), thing), chosen.id), best?.id));
}`;
}
