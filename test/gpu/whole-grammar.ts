// A grammar of rules on whole numbers alone, for `statementsFrom`. Each number stays within 2^53, and none is NaN.
import { between, group } from '../compiler/grammar-productions.js';

const SETS = ['town.neighbors(me)', 'sea.neighbors(me, 2.5)', 'town.neighbors(here, 2)', 'near.of(me)'];

export const LEAVES = {
  n: '1 0 2 3 (-1) (-7) 255 2147483648 me.n me.k me.id me.wide me.tiny rate step'.split(' '),
  i: ['1', '0', '2', '(me.k % 3)'],
  b: ['true', 'false', 'me.flag', '(me.id % 2 === 0)', '(h % 3 === 0)', '(step === 1)'],
  x: ['undefined', 'null', '4', 'me.k'],
  t: ['me.mood', "'calm'", "'odd'", 'word'],
  a: ['me'],
  m: ['me.pal', 'null', 'undefined', 'me'],
  s: ['here', '0', '5'],
  e: ['me'],
  l: SETS,
  v: ['[me.k, h]', '[1, 2]', 'config.pair'],
};

export const EXPRESSIONS = {
  n: [
    group('nothing', between('n', '+ - & | ^ << >> >>> && || ??')),
    group(
      'nothing',
      `(- #n) ¦ (~ #x) ¦ (#x | 0) ¦ (#b ? #n : #n) ¦ (+ #b) ¦ #i ¦ #s ¦ (#x ?? #n) ¦ (#n % 7) ¦ (#n % (#i + 2)) ¦ (#n % -5000000000)
      ((#n | 0) * (#n % 100000) % 10000000000) ¦ ((#n % 1000) ** 2) ¦ (#n / 3 | 0) ¦ (#n / (#i - 1) | 0) ¦ Math.floor(#n / (#i + 2))
      Math.ceil(#n / -7) ¦ Math.round(#n / 4) ¦ Math.trunc(#n / 6) ¦ (Math.round(#i * 0 / #i) || 3) ¦ Math.imul(#n, #n) ¦ Math.clz32(#n)
      Math.abs(#n) ¦ Math.min(#n, #n) ¦ Math.max(#n, #n, #i) ¦ Math.sign(#n) ¦ math.clamp(#n, -3, 300)
      (#N++) ¦ (--#N) ¦ (#N = #n % 1e10) ¦ (#N += #n % 1000) ¦ (#N ||= #i) ¦ (#N + (#N = #i))
      #a.n ¦ #a.k ¦ #a.tiny ¦ #a.wide ¦ #a.id ¦ #v[0] ¦ #v[1] ¦ #v.length ¦ (#m?.k ?? #n) ¦ (#m?.pal?.n ?? #n) ¦ (me.has(Extra) ? me.e : #n)
      params.fixed ¦ params.live ¦ state.g ¦ table[#i] ¦ typed[#i] ¦ config.inner.gain ¦ pairs[#i % 2][#i % 2] ¦ (worth[#t] ?? 9)
      level.at(#s) ¦ level.at(#a) ¦ town.countAt(#s) ¦ town.neighborhood(#a, 2).length ¦ sum.value % 1000 ¦ everyone.size
      #l.size ¦ #l.count((@e) => @@#b) ¦ #l.sum((@e) => @@#n) ¦ #l.sum((@e) => @@#b) ¦ #l.sum((@e) => { @@#F return #n; })
      ((@n, @n) => @@#n)(#c, #c) ¦ ((@N) => { @@#F return #n; })(#c) ¦ ({ p: #n, q: #n }).q ¦ (#b ? { p: #n } : config.other).p`,
    ),
    group(
      'draws',
      'random.int(1, 9) ¦ random.uint32() ¦ random.int(5000000000) ¦ random.choice(table) ¦ random.choice([#n, #n], [1, 3])',
    ),
    group('grid', 'town.coordinates(#a).x ¦ town.coordinates(#s).y'),
    group('risk', '#m.k ¦ #a.e ¦ #m.id ¦ level.at(#n) ¦ random.int(#i) ¦ town.countAt(#m)'),
  ],
  b: [
    group(
      'nothing',
      `${between('n', '< <= > >= === !==')}\n${between('x', '== != === !==')}\n${between('t', '=== !==')}`,
    ),
    group('nothing', `${between('b', '&& || ===')}\n${between('m', '=== !== == !=')}`),
    group(
      'nothing',
      `(!#x) ¦ (!#m) ¦ (#m == null) ¦ (#m === undefined) ¦ (#a === me) ¦ #a.flag ¦ #a.exists ¦ #a.has(Extra) ¦ Number.isInteger(#x)
      town.isEmpty(#s) ¦ town.hasRoom(#s) ¦ lit.at(#s) ¦ (typeof #x === 'number') ¦ state.on ¦ (#B = #b)`,
    ),
    group('draws', 'random.chance(0.3) ¦ random.chance(#i / 2)'),
    group('grid', 'town.contains(#n, #i)'),
  ],
  x: [
    group(
      'nothing',
      '#n ¦ #m?.k ¦ table[#n] ¦ #v[#i] ¦ (#b ? #x : #x) ¦ (#x ?? #x) ¦ (#X = #i) ¦ (#X ??= #i) ¦ town.neighborhood(#s)[#n]',
    ),
  ],
  t: [group('nothing', '#a.mood ¦ soil.at(#s) ¦ (#b ? #t : #t) ¦ config.names[#i] ¦ state.season')],
  i: [group('nothing', '((#n >>> 0) % 3) ¦ (#b ? 1 : 2)'), group('draws', 'random.int(3)')],
  a: [group('nothing', '(#m ?? me) ¦ (#m || #a) ¦ (#b ? #a : #a) ¦ (#A = #a)')],
  m: [
    group(
      'nothing',
      '#a ¦ #a.pal ¦ (#m?.pal) ¦ (#b ? #m : #m) ¦ (#M = #m) ¦ #l.minBy((@e) => @@#i) ¦ #l.maxBy((@e) => @@@0.wide + #i)',
    ),
    group('draws', '#l.random()'),
  ],
  s: [
    group('nothing', 'town.siteOf(#a) ¦ #i ¦ (town.neighborhood(#s)[#i] ?? here) ¦ (#b ? #s : #s)'),
    group('draws', 'random.choice(town.neighborhood(#s, 1, { center: true }))'),
    group('grid', 'town.site(#i, #i)'),
  ],
  e: [group('nothing', '(#e.pal ?? me) ¦ (#b ? #e : #e)')],
  l: [
    group(
      'nothing',
      `town.neighbors(#e) ¦ town.neighbors(#i, 2) ¦ town.neighbors(#e, 1, { center: true }) ¦ town.agentsAt(#i) ¦ town.agentsAt(#e)
      sea.neighbors(#e, #i + 1.5) ¦ sea.neighbors({ x: #i, y: 0 }, 4.5) ¦ near.of(#e) ¦ #l.select(Extra) ¦ #l.select((@e) => @@#b)`,
    ),
  ],
  v: [group('nothing', '[#n, #n] ¦ (#b ? #v : #v)')],
};

export const STATEMENTS = [
  group('nothing', 'h = fold(h, #n);\n'.repeat(5) + 'h = fold(h, #x);\n'.repeat(2)),
  group(
    'nothing',
    `h = fold(h, +#b); ¦ h = fold(h, #m?.id); ¦ #b && (h ^= 5); ¦ if (#b) #N++; ¦ if (#b) #J ¦ if (#b) { #S } ¦ if (#m) { #S } else { #S }
    { const @n = #n, @x = #x; @@#S } ¦ { const @l = #l; @@#S h = fold(h, @0.size); } ¦ { const @v = #v, @s = #s; @@#S }
    { let @N = #i, @B = #b; @@#S h = fold(h, @0); } ¦ { let @X; @@#S h = fold(h, @0); } ¦ { let @M = #m, @A = #a; @@#S h = fold(h, @0?.id); }
    @:for (const @e of #l) { @@h = fold(h, @0.id); #L } ¦ @:for (const @s of town.neighborhood(#a)) { @@#L }
    @:for (const @n of #v) { @@#L } ¦ @:for (const [@n, @n] of pairs) { @@#L } ¦ @:for (let @n = 0; @0 < 3; @0++) { @@#L }
    { let @n = 0; @@@:while (@0++ < 2 && #b) { #L } } ¦ { let @n = 0; @@@:do { #L } while (++@0 < 2); } ¦ @:{ #K }
    switch (#i) { case 0: #C case #i: #C break; default: #C case 2: #C } ¦ switch (#t) { case 'calm': #C break; case #t: #C }
    { const [@n, @x, @n = #n] = #v; @@#S } ¦ sum.add(#i); ¦ level.add(#s, #i);`,
  ),
  group(
    'writesSelf',
    `me.n = #n | 0; ¦ me.k = #n & 255; ¦ me.tiny = #n << 24 >> 24; ¦ me.wide = #n >>> 0; ¦ me.flag = #b; ¦ me.pal = #m ?? null;
    me.mood = #b ? 'wild' : #a.mood; ¦ me.x = #i * 2; ¦ sea.moveBy(me, #i - 1); ¦ if (me.has(Extra)) me.e += #i;`,
  ),
  group('writesSite', "level.set(here, #i); ¦ lit.set(here, #b); ¦ soil.set(here, #b ? 'wet' : 'dry');"),
  group(
    'life writesSelf',
    `if (#b && me.id % 3 === step) { sum.add(h); me.remove(); return 0; } ¦ if (births++ < 1) me.clone({ n: #n | 0, pal: me });
    if (births++ < 1) me.clone(); ¦ if (births++ < 1) me.divide([{ k: 1 }, { flag: #b, mood: 'wild', x: #i }]);
    if (births++ < 1) me.divide([{ k: #i }, {}], { keepId: false });`,
  ),
  group('life', 'if (births++ < 2) others.spawn({ worth: #i });'),
  group(
    'risk writesSelf',
    'me.k = #n; ¦ me.mood = #t; ¦ me.pal = #m; ¦ #m.n = #i; ¦ if (#b) throw new RangeError(`at ${#x}`);',
  ),
];
