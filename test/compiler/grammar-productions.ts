// The grammar of rules, as templates. `grammar-source.ts` says what their marks mean, and `grammar-world.ts` what
// their names do.

/** What a group of templates needs. Each rule gets only some of it, so that the compiler's short ways are taken too. */
export type Need =
  | 'nothing'
  /** Makes handles or runs unknown code, after which the compiler assumes less. */
  | 'handles'
  | 'life'
  | 'draws'
  /** Is likely to throw. */
  | 'risk'
  | 'bags'
  | 'grid'
  | 'writesSelf'
  | 'writesSite'
  | 'writesAll';

export type Group = readonly [needs: readonly Need[], templates: readonly string[]];

/** Templates, one to a line or parted by ` ¦ `. */
export function group(needs: string, text: string): Group {
  const templates = text.split(/\n| ¦ /).map((line) => line.trim());
  return [needs.split(' ') as Need[], templates.filter(Boolean)];
}

export const between = (sort: string, operators: string): string =>
  operators
    .split(' ')
    .map((operator) => `(#${sort} ${operator} #${sort})`)
    .join('\n');

const SETS = ['town.neighbors(me)', 'sea.neighbors(me, 3)', 'town.neighbors(here, 2)'];

/** Values that need no deeper expression. */
export const LEAVES: Readonly<Record<string, readonly string[]>> = {
  n: '1 0 (-0) 2 3 (-1) 0.5 (-2.75) 255 2147483648 1e300 NaN Infinity me.a me.k me.id rate dt time step'.split(
    ' ',
  ),
  i: ['1', '0', '2', '(me.k % 3)'],
  b: ['true', 'false', 'me.flag', '(me.id % 2 === 0)', '(h % 3 === 0)'],
  x: ['undefined', 'null', "''", "'3'", "'calm'", "'number'", 'true', '(-0)', 'NaN', 'me.mood', 'word', '4'],
  a: ['me'],
  m: ['me.pal', 'null', 'undefined', 'me'],
  s: ['here', '0', '5'],
  e: ['me'],
  f: ['blend', '((n) => n + count++)'],
  l: SETS,
  z: SETS,
  v: ['me.v', '[1, 2]'],
};

const NUMBERS = [
  group('nothing', between('n', '+ - * / % ** & | ^ << >> >>> && || ??')),
  group('nothing', between('x', '- * / % | >>>')),
  group(
    'nothing',
    `(- #n) ¦ (+ #x) ¦ (- #x) ¦ (~ #x) ¦ (#b ? #n : #n) ¦ (h = fold(h, #x), #n) ¦ #i ¦ #s
    (#N++) ¦ (--#N) ¦ (#N = #n) ¦ (#N += #n) ¦ (#N *= #n) ¦ (#N ||= #n) ¦ (#N &&= #n) ¦ (#N + (#N = #n))
    (#X++) ¦ (--#X) ¦ Number(#x)
    #a.a ¦ #a.b ¦ #a.n ¦ #a.k ¦ #a.big ¦ #a.tiny ¦ #a.wide ¦ #a.id ¦ #a.x ¦ #a['y'] ¦ #v[0] ¦ #v[1] ¦ #v.length
    (#m?.a ?? #n) ¦ (#m?.pal?.k ?? #n) ¦ (#m?.v[1] ?? #n) ¦ (me.has(Extra) ? me.e : #n)
    Math.abs(#x) ¦ Math.min(#n, #x) ¦ Math.floor(#n) ¦ Math.sqrt(#n) ¦ Math.sign(#n) ¦ Math.PI ¦ math.exp(#n)
    math.sin(#n) ¦ math.clamp(#n, 0, #n) ¦ math.hypot(#n, #n) ¦ root(#n)
    params.fixed ¦ params.live ¦ state.g ¦ table[#i] ¦ typed[#i] ¦ config.inner.gain ¦ table.length
    heat.at(#a) ¦ heat.at(#s) ¦ level.at(#s) ¦ air.at(#a) ¦ air.at({ x: #i, y: 1 }) ¦ air.indexOf({ x: #n })
    town.countAt(#s) ¦ town.countAt(#a) ¦ town.neighborhood(#a, #i).length
    sea.distance(#a, #a) ¦ sea.offset(#a, #a).dx ¦ sea.offset({ x: #i, y: 2 }, #a).dy
    #l.size ¦ #z.size ¦ #l.count((@e) => @@#b) ¦ #l.sum((@e) => @@#n) ¦ #l.mean((@e) => @@#n) ¦ #l.sum((@e) => @@#b)
    #l.min((@e) => @@#n) ¦ #l.max((@e) => @@#n) ¦ #z.sum(weight) ¦ #l.sum((@e) => { @@#F return #n; })
    weight(#a) ¦ blend(#n) ¦ blend(#n, #n) ¦ config.twice(#n) ¦ ((@n, @n) => @@#n)(#c, #c)
    ((@N) => { @@#F return #n; })(#c) ¦ (function (@n = #c) { @@return #n; })() ¦ ({ p: #n, q: #n }).q`,
  ),
  group(
    'draws',
    `random.uniform() ¦ random.int(1, 9) ¦ random.normal() ¦ random.poisson(2) ¦ random.exponential(2)
    random.choice(table) ¦ random.choice([#n, #n], [1, 3]) ¦ random.direction(2)[1] ¦ random.binomial(5, 0.4)`,
  ),
  group(
    'handles',
    `counted(#n) ¦ peek(#a) ¦ #z.sum(peek) ¦ #z.sum(Body.k) ¦ sum.value ¦ everyone.size ¦ town.emptyCount
    #z.map(weight).length ¦ #a[#b ? 'a' : 'k'] ¦ town.distance(#a, #s) ¦ String(#x).length ¦ #v.indexOf(#n)
    new Set([#m, #m, #m]).size ¦ [#a, #a][#i % 2].k ¦ Object.keys({ q: #n, 1: #n }).length ¦ stream.int(5)`,
  ),
  group(
    'writesSelf',
    '(me.a += #n) ¦ (me.a++) ¦ (--me.b) ¦ (me.b = #n) ¦ (me.a ||= #n) ¦ (me.a + (me.a = #n))',
  ),
  group('handles bags', '#a.bag.n ¦ #a.bag.list.length'),
  group('grid', 'town.coordinates(#a).x ¦ town.coordinates(#s).y'),
  group('risk', '#m.a ¦ #a.e ¦ #m.id ¦ #l.sum((@e) => @@#x) ¦ heat.at(#x) ¦ air.at({ x: #n }) ¦ #a.nope'),
  group(
    'risk',
    'random.int(#x) ¦ sea.distance(#m, { x: #n }) ¦ town.countAt(#m) ¦ params.nope ¦ (#x).length',
  ),
];

const BOOLEANS = [
  group('nothing', `${between('n', '< <= > >= === !==')}\n${between('x', '< >= == != === !==')}`),
  group('nothing', `${between('b', '&& ||')}\n${between('m', '=== !== == !=')}`),
  group(
    'nothing',
    `(!#x) ¦ (!#m) ¦ (!!(#m && #b)) ¦ (#m == null) ¦ (#m === undefined) ¦ (#a === me) ¦ #a.flag ¦ #a.exists
    (#a.mood === 'calm') ¦ #a.has(Extra) ¦ #a.has(Tag) ¦ Number.isInteger(#x) ¦ isNaN(#x) ¦ isFinite(#x) ¦ Boolean(#m)
    town.isEmpty(#s) ¦ town.hasRoom(#s) ¦ lit.at(#s) ¦ (typeof #x === 'number') ¦ state.on ¦ (#B = #b)`,
  ),
  group('draws', 'random.chance(0.5)'),
  group('grid', 'town.contains(#n, #i) ¦ town.contains(table[#i] + 1, #i)'),
  group(
    'handles',
    "#z.has(#a) ¦ (#m === #x) ¦ (#v === #v) ¦ ('pal' in #a) ¦ (same(#m) === #m) ¦ town.has(#a)",
  ),
];

const MIXED = [
  group('nothing', between('x', '+ + && || ??')),
  group(
    'nothing',
    `#n ¦ #n ¦ #b ¦ #a.mood ¦ soil.at(#s) ¦ (#b ? #x : #x) ¦ (typeof #x) ¦ (void #n) ¦ \`\${#x}-\${#n}\` ¦ #m?.k
    table[#n] ¦ #v[#i] ¦ (#X = #x) ¦ (#X += #x) ¦ (#X ??= #x) ¦ math.sin(#x) ¦ math.pow(#x, #x) ¦ math.cbrt(#x)
    town.neighborhood(#s)[#n] ¦ config.names[#i] ¦ #m?.has(Tag) ¦ word[#i] ¦ ((@x = #c) => @@#x)(void 0)
    ((@b) => { @@if (#b) return #x; })(me.flag)`,
  ),
  group('handles', '(typeof #m) ¦ (#m && #n) ¦ same(#x) ¦ config.missing?.(#n) ¦ (#m ?? #x)'),
];

export const EXPRESSIONS: Readonly<Record<string, readonly Group[]>> = {
  n: NUMBERS,
  b: BOOLEANS,
  x: MIXED,
  i: [group('nothing', '((#n >>> 0) % 3) ¦ (#b ? 1 : 2)'), group('draws', 'random.int(3)')],
  a: [group('nothing', '(#m ?? me) ¦ (#m || #a) ¦ (#b ? #a : #a) ¦ (#A = #a) ¦ either(#b, #a, #a)')],
  m: [
    group(
      'nothing',
      `#a ¦ #a.pal ¦ (#m?.pal) ¦ (#b ? #m : #m) ¦ (#m && #m) ¦ (#m ?? #m) ¦ (#M = #m) ¦ (#M ??= #m)
      #l.minBy((@e) => @@#i) ¦ #l.maxBy((@e) => @@@0.k + #i)`,
    ),
    group('draws', '#l.random() ¦ #z.random()'),
    group('handles', 'same(#m) ¦ #z.at(#i) ¦ everyone.at(#i) ¦ sea.nearest(#a).at(0)'),
    group('risk', '#l.maxBy((@e) => @@#n)'),
  ],
  s: [
    group('nothing', 'town.siteOf(#a) ¦ #i ¦ (town.neighborhood(#s)[#i] ?? here) ¦ (#b ? #s : #s)'),
    group('draws', 'random.choice(town.neighborhood(#s, 1, { center: true }))'),
    group('grid', 'town.site(#i, #i)'),
    group('risk', '#n ¦ town.site(#x, #i)'),
  ],
  f: [group('nothing', '((@n) => @@#n) ¦ (function (@N) { @@#F return #n; })')],
  e: [group('nothing', '(#e.pal ?? me) ¦ (#b ? #e : #e)')],
  l: [
    group(
      'nothing',
      `town.neighbors(#e) ¦ town.neighbors(#i, #i) ¦ town.neighbors(#e, 1, { center: true }) ¦ town.agentsAt(#i)
      town.agentsAt(#e) ¦ sea.neighbors(#e, #i + 1.5) ¦ sea.neighbors({ x: #i, y: 0 }, 4) ¦ #l.select(Extra)
      #l.select(untagged) ¦ #l.select((@e) => @@#b)`,
    ),
  ],
  z: [
    group(
      'nothing',
      `#l.select(untagged) ¦ town.neighbors(#a) ¦ town.neighbors(#s, #i) ¦ town.agentsAt(#s) ¦ sea.neighbors(#a, 2.5)
      #z.select(Extra) ¦ #z.select(weight)`,
    ),
    group('handles', '(#b ? #z : #z) ¦ #z.slice(0, 3) ¦ town.agentsAt(town.neighborhood(#s)) ¦ same(#z)'),
    group('risk', 'town.neighbors(#m, #x) ¦ sea.neighbors(#m, #x)'),
  ],
  v: [group('nothing', '#a.v ¦ [#n, #n] ¦ (#b ? #v : #v) ¦ config.pair')],
};

export const STATEMENTS: readonly Group[] = [
  group('nothing', 'h = fold(h, #n);\n'.repeat(5) + 'h = fold(h, #x);\n'.repeat(4)),
  group(
    'nothing',
    `h = fold(h, #b); ¦ h = fold(h, #m?.id); ¦ h = fold(h, #m === null); ¦ #b && (h ^= 5); ¦ #b ? h++ : #N--; ¦ #x;
    if (#b) #N++; ¦ if (#x) h--; ¦ if (#b) #J ¦ if (#b) #J ¦ if (#b) { #S } ¦ if (#m) { #S } else { #S }
    { const @n = #n, @x = #x; @@#S } ¦ { const @a = #a; @@#S } ¦ { const @l = #l; @@#S h = fold(h, @0.size); }
    { const @v = #v, @s = #s; @@#S } ¦ { let @N = #n, @B = #b; @@#S h = fold(h, @0); }
    { let @X; @@#S h = fold(h, @0); } ¦ { let @M = #m, @A = #a; @@#S h = fold(h, @0?.id); }
    { if (#b) { var @w = #x; } h = fold(h, @0); } ¦ { for (var @w = 0; @0 < #i; @0++) h++; h = fold(h, @0); }
    @:for (const @e of #l) { @@#L } ¦ @:for (const @a of #z) { @@#L } ¦ { const @z = #z; @@#S h += @0.size; }
    @:for (const @e of #l) { @@h = fold(h, @0.id); #L }
    { let @M = null; for (const @a of #l) { @@if (#b) @0 = @1; #L } h = fold(h, @0?.id); }
    @:for (const { a: @n, pal: @m } of #l) { @@#L } ¦ @:for (const @s of town.neighborhood(#a, #i)) { @@#L }
    @:for (const @n of #v) { @@#L } ¦ @:for (const [@n, @n] of pairs) { @@#L } ¦ for (#A of #l) { #L }
    @:for (let @n = 0; @0 < 3; @0++) { @@#L } ¦ { let @n = 0; @@@:while (@0++ < 2 && #b) { #L } }
    { let @n = 0; @@@:do { #L } while (++@0 < 2); } ¦ @:{ #K }
    switch (#i) { case 0: #C case #i: #C break; default: #C case 2: #C }
    switch (#x) { case 'calm': #C break; case #x: #C } ¦ switch (#m) { case me: #C break; case null: #C default: #C }
    #l.forEach((@e) => { @@#F }); ¦ { const @g = #f; @@h = fold(h, @0(#n) + @0(#n)); #S }
    { h = fold(h, @g(#c)); function @0(@N) { @@#F return #n; } }
    { const { a: @n, k: @n = #n, pal: @m = me, v: [, @n] } = #a; @@#S }
    { const [@n, @x = #x, @x = #x] = #v; @@#S } ¦ { const { p: @x = #x, q: { r: @m } } = { q: { r: #m }, p: #x }; @@#S }
    { const { dx: @n, distance: @n } = sea.offset(#a, #a); @@#S } ¦ [#N, #N] = [#n, #n]; ¦ ({ a: #N, pal: #M } = #a);
    { const @o = { p: #n, q: [#a, #x] }; @@#S h = fold(fold(h, @0.p + @0.q[0].id), @0.q[1]); }
    sum.add(#i); ¦ heat.add(#s, #i); ¦ heat.add(#a, 0.1); ¦ air.add(#a, #i / 3);`,
  ),
  group(
    'writesSelf',
    `me.a = #n; ¦ me.b += #n; ¦ me.n = #n | 0; ¦ me.k = #n & 255; ¦ me.tiny = #n << 24 >> 24; ¦ me.wide = #n >>> 0;
    me.big = -#i; ¦ me.big++; ¦ me.flag = #b; ¦ me.mood = #b ? 'wild' : #a.mood; ¦ me.v = [#n, #n]; ¦ me.v = #a.v;
    me.pal = #m ?? null; ¦ me.pal = #a; ¦ me.x = #i * 2.5; ¦ sea.moveBy(me, #i - 0.75); ¦ [me.a, me.b] = [me.b, me.a];
    if (me.has(Extra)) me.e += #i; ¦ { const @a = #a; if (@0 === me) @0.a = #n; }`,
  ),
  group(
    'writesSite',
    "heat.set(here, #n); ¦ level.set(here, #i); ¦ lit.set(here, #b); ¦ soil.set(here, 'wet');",
  ),
  group(
    'writesAll',
    `#a.a = #n; ¦ #a.b -= #n; ¦ #a.pal = #a; ¦ #a.flag = #b; ¦ #a.v = [#n, 1]; ¦ #a.x = #i; ¦ sea.moveBy(#a, #i);
    heat.set(#a, #n); ¦ level.set(#s, #i); ¦ town.walk(#a); ¦ town.walk(me, #i); ¦ h = fold(h, town.moveToEmpty(#a));
    { const @s = #s; if (town.hasRoom(@0)) town.moveTo(#a, @0); }`,
  ),
  group(
    'handles',
    `{ const @v = [#n, #n], @v = @0; @@@1[#i % 2] = #n; h = fold(h, @0[0] + @0[1]); }
    { const @o = []; @@for (const @a of #l) @0.push(@1); #S h = fold(h, @0.at(-1)?.id); }
    config.inner.gain = #i; ¦ table[#i] = #i; ¦ typed[#i]++; ¦ retune(#i); ¦ @:for (const @a of [#a, #a]) { @@#L }`,
  ),
  group('handles writesSelf', 'me.v = #v; ¦ poke(me, #n);'),
  group(
    'handles bags writesSelf',
    'me.bag.n += #i; ¦ me.bag = { n: #n, list: [#n] }; ¦ me.bag.list.push(#n);',
  ),
  group('handles writesSelf', 'if (!crowded) town.walk(me); ¦ if (!crowded) town.moveTo(me, #s);'),
  group(
    'handles writesAll',
    'state.g = #n; ¦ params.live = #i; ¦ town.swap(#a, #a); ¦ poke(#a, #n); ¦ grow();',
  ),
  group(
    'life writesSelf',
    `if (#b && me.id % 3 === step) { sum.add(h); me.remove(); return 0; } ¦ me.add(Extra, { e: #n }); ¦ me.drop(Extra);
    me.add(Tag); ¦ me.add(Body, { a: #n }); ¦ if (births++ < 1) me.clone({ a: #n }); ¦ if (births++ < 1) me.clone();
    if (births++ < 1) me.divide([{ k: 1 }, { b: #n }]); ¦ if (births++ < 2) others.spawn({ e: #i });`,
  ),
  group(
    'life writesAll',
    `@:for (const @a of #l) { @@#L if (@0.exists && @0 !== me && (@0.id + h) % 4 === 0) @0.remove(); }
    { const @z = #z, @m = @0.random(); if (@1 && @1 !== me) @1.remove(); for (const @a of @0) h += @2.k; h += @0.size; }
    for (const @a of #l) { if (@0.pal && @0.pal !== me && @0.pal !== @0) @0.pal.remove(); h = fold(h, @0.exists); }
    h = fold(h, #l.select((@e) => (cull(@0.pal, me), true)).size); ¦ cull(#m, me); ¦ #a.add(Tag); ¦ #a.drop(Extra);
    if (births++ < 2) { const @a = #a.clone(); if (crowded) town.moveToEmpty(@0); @@#S }
    if (births++ < 2) me.a = others.spawn({ e: 1 }).id + me.a; ¦ if (births++ < 1) me.n = flood();`,
  ),
  group(
    'risk',
    `me.k = #n; ¦ me.n = #x; ¦ me.a = #x; ¦ me.a = math.cbrt(#x); ¦ me.tiny += #n; ¦ me.big = #n; ¦ me.flag = #x; ¦ me.mood = #x; ¦ me.pal = #m;
    me.v = [#x, #n]; ¦ me.v[0] = #n; ¦ me.x = #n; ¦ #m.a = #n; ¦ #m.remove(); ¦ #a.drop(Body); ¦ me.id = #n;
    level.set(#s, #x); ¦ soil.set(here, #x); ¦ level.add(#s, #n); ¦ sum.add(#x); ¦ air.add(#m, #x); ¦ #a.e = #n;
    town.moveTo(#m, #s); ¦ sea.moveBy(#m, #x, #n); ¦ if (#b) throw new RangeError(\`at \${#x}\`); ¦ #a.add(Rival);
    { const { a: @n } = #m; @@#S } ¦ { const @x = #x; for (const @x of @0) h++; } ¦ { const @x = #x; @0(#n); }`,
  ),
];
