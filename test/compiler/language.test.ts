import { component, enumOf, f64, simulate } from 'morula';
import { placements } from 'morula/gpu';
import { layer } from 'morula/spaces';
import { describe, expect, it } from 'vitest';
import { functionFrom } from './grammar-outcome.js';
import { expectAlike, expectCompiled, sceneWith } from './language-support.js';

const ruleOf = (body: string, inputs = ''): string =>
  `(me, { town, sea, sum, math, random, ${inputs} }) => { ${body} }`;

describe('arrays, objects and sets keep their identity', () => {
  it.each([
    'const p = [1, 2], q = p; q[0] = me.a; me.a = p[0] + +(p === q);',
    'const p = { list: [1] }, q = p.list; q[0] = 7; me.a = p.list[0];',
    'const inner = [1], outer = [inner, inner]; outer[0][0] = 7; me.a = outer[1][0] + inner[0];',
    'const { list: p, list: q } = { list: [1] }; p[0] = 7; me.a = q[0] + +(p === q);',
    'for (const k of [1, 2]) { const { 0: p, 0: q } = [{ n: k }]; p.n++; me.a += q.n; }',
    'const bump = (list) => list[0]++; const p = [1]; bump(p); bump(p); me.a = p[0];',
    'const make = () => [1]; const p = make(), q = make(); p[0] = 7; me.a = q[0] + +(p === q);',
    'let p, q; p = q = [1]; p[0] = 7; me.a = q[0];',
    'const p = me.v; me.a = +(p === p) + 2 * +(me.v === me.v) + 4 * +Object.isFrozen(p);',
    'const near = town.neighbors(me), again = near; again.pop(); me.a = near.size;',
    'const sites = town.neighborhood(me); sites.reverse(); me.a = sites[0];',
    'const way = sea.offset(me, { x: 1 }); way.dx += 5; me.a = way.dx;',
    'let last; for (let k = 0; k < 2; k++) { const p = [k]; if (last) me.a = last[0] + +(last === p); last = p; }',
  ])('%s', (body) => {
    expectCompiled(sceneWith(ruleOf(body)));
  });
});

describe('the methods of arrays that take a function', () => {
  const inputs = (sim, { town }) => ({
    table: [3, 1, 4, 1, 5],
    sparse: Object.assign([], { 1: 2, 3: 5, length: 6 }),
    height: sim.add(layer('height', town, f64.default(2))),
  });
  const scene = (body: string, order) => sceneWith(ruleOf(body, 'table, sparse, height'), { order, inputs });

  describe.each(['birth', 'simultaneous'] as const)('in the order %s', (order) => {
    it.each([
      'me.a = town.neighborhood(me).reduce((all, site, k) => all + k * site * height.at(site), me.a);',
      'const near = town.neighborhood(me); me.a += random.choice(near, near.map((site) => 1 + town.countAt(site)));',
      'const free = town.neighborhood(me).filter((site) => town.isEmpty(site)); if (free.length) town.moveTo(me, random.choice(free));',
      'me.a = town.neighborhood(me).filter((_, k) => k % 2).map((site) => site * me.a).reduce((p, q) => p + q, 0);',
      'me.flag = town.neighborhood(me).some((site) => random.chance(0.1) && site > 2); me.a = random.uniform();',
      'me.flag = town.neighborhood(me).every((site) => town.neighbors(site).size > 4);',
      'me.a = town.neighborhood(me).find((site) => site > 4 + me.k) ?? -1;',
      'me.a = +town.neighborhood(me, 0).every(() => false) + 2 * +town.neighborhood(me, 0).some(() => true);',
      'let n = 0; table.forEach((p, k) => { if (p === 1) return; n += p * k; }); me.a = n;',
      'me.v = me.v.map((part, k) => part + table[k]);',
      'const p = sparse.map((q) => q + me.a); me.a = p.length + 10 * Object.keys(p).length + p[3];',
      'let n = 0; sparse.find(() => void n++); sparse.some(() => void (n += 10)); me.a = n;',
      'const p = [1, 2, 3]; p.forEach((q, k) => { p[k + 1] = q + me.k; }); me.a = p.length + p[3];',
      'const p = town.neighborhood(me); me.a = p.filter(() => p.pop() > 2).length;',
      'me.a = [me, town.neighbors(me).random()].filter((o) => o.k > 1).map((o) => o.id).reduce((p, q) => p + q, 0);',
      'me.a = table.map((p) => town.neighborhood(p).map((q) => p * q))[2][me.k];',
      'me.a = town.neighborhood(me).map((site) => town.agentsAt(site))[0].size;',
      'me.a = table.reduce((all, p) => [all[1], all[0] + p], [0, me.a])[1];',
    ])('%s', (body) => {
      const { digests } = expectCompiled(scene(body, order));
      expect(expectCompiled(scene(body, order), { threads: 2, forceThreads: true }).digests).toEqual(digests);
      const sim = simulate(scene(body, order), { seed: 1, threads: 1 });
      expect(() => placements(sim)).not.toThrow();
      sim.dispose();
    });

    it('throws what the plain rule throws', () => {
      const { report, error } = expectAlike(scene('table.forEach((p) => (me.k -= p));', order));
      expect([report.compiled, error?.message]).toEqual([true, expect.stringContaining('cannot hold -3')]);
    });
  });

  it.each([
    'me.a = table.map((p, k, all) => all.length)[0];',
    'me.a = table.reduce((p, q) => p + q);',
    'me.a = town.neighbors(me).slice().map((o) => o.a)[0];',
  ])('leaves plain %s', (body) => {
    expect(expectAlike(scene(body, 'birth')).report.whyPlain).toMatch(/a function as a value/);
  });
});

describe('the order of evaluation and odd values', () => {
  it.each([
    'let who = me; const other = town.neighbors(me).minBy((o) => o.id); [who.a = ((who = other), 70)] = [];',
    'let who = me; who.a = ((who = town.neighbors(me).minBy((o) => o.id)), 70);',
    'const list = [undefined, 1]; const [p = (list[1] = 7), q, [r] = [3]] = list; me.a = p + q + r;',
    'me.a = town.siteOf(me, me.pal); sum.add(1, me.pal);',
    'me.a = town.neighbors(me).min((o) => -o.a) + town.neighbors(me, 0).max((o) => o.a);',
    'const p = { 2: 1, b: 2, 1: 3, b: 4 }; me.a = +Object.values(p).join("");',
    'me.a = Number() + Number(" 12 ") + +isNaN() + +isFinite("3") + +Boolean(me.pal);',
  ])('%s', (body) => {
    expectCompiled(sceneWith(ruleOf(body)));
  });

  it('takes big integers and symbols as inputs', () => {
    const body = 'let n = big; n++; me.a = Number(-n * big) + +(mark === mark) + (typeof n).length;';
    expectCompiled(
      sceneWith(ruleOf(body, 'big, mark'), { inputs: () => ({ big: 5n, mark: Symbol('mark') }) }),
    );
  });

  it.each([
    ['me.a = math.log1p(null);', /cannot hold null/],
    ['me.a = math.cbrt("0");', /cannot hold '0'/],
    ['new town.size();', /town.size is not a constructor/],
    ['const { friend } = me.pal;', /Cannot destructure/],
    ['me.v[0] = 1;', /read only property '0'/],
    ['random.choice(town.neighborhood(me, 0));', /at least one item/],
  ])('%s throws', (body, message) => {
    const { error, report } = expectAlike(sceneWith(ruleOf(body)));
    expect(report.compiled).toBe(true);
    expect(error?.message).toMatch(message);
  });

  it('shows in a message what a function wrote on the way to the error', () => {
    const value = 77;
    const inputs = () => ({ poke: (agent) => (agent.a = value) });
    const body = ruleOf('throw new Error(`${(poke(me), me.a)}`);', 'poke');
    const { error, report } = expectAlike(sceneWith(body, { inputs, order: 'simultaneous' }));
    expect(report.compiled).toBe(true);
    expect(error?.message).toMatch(/: 77$/);
  });
});

describe('what a user wrote or named never becomes code', () => {
  const texts = [
    "'); globalThis.broken = 1; ('",
    '`${(globalThis.broken = 1)}`',
    '\\',
    '\u2028*/',
    '__proto__',
    'v0',
    'number',
  ];

  it.each(texts)('%j as a string, a label, a key and the name of an input or a layer', (text) => {
    const Marked = component('Marked', { label: enumOf('none', text) });
    const quoted = JSON.stringify(text);
    const source = `(me, inputs) => {
      me.add(inputs.Marked);
      me.label = ${quoted};
      me.a = inputs.table[me.label] + inputs[${JSON.stringify(`${text}!`)}].at(me) + me.label.length;
    }`;
    const inputs = (sim, { town }) => ({
      Marked,
      table: { [text]: 100 },
      [`${text}!`]: sim.add(layer(text, town, f64.default(1000))),
    });
    const definition = sceneWith(source, { inputs });
    expectCompiled(definition);
    const sim = simulate(definition, { seed: 1, threads: 1 });
    sim.step();
    expect(sim.agents(Marked).at(0).a).toBe(1100 + text.length);
    expect('broken' in globalThis).toBe(false);
  });

  it('takes names of variables, labels and fields that the generated code has too', () => {
    const Odd = component('Odd', { host: f64, v0: f64, length: f64 });
    const source = `(v1, { Odd: b0, math: Math }) => {
      const host = 2, texts = 3, undefined = 4, NaN = 5, turn = (t0) => t0 + host;
      v1.add(b0);
      L0: for (const pass of [1, 2]) { v1.host += turn(pass) + texts + undefined + NaN; if (pass) continue L0; }
      v1.v0 = v1.length + Math.clamp(v1.host, 0, 9);
    }`;
    expectCompiled(sceneWith(source, { inputs: () => ({ Odd }) }));
  });
});

describe('what runs plain says why, and gives the same result', () => {
  it.each([
    ['try { me.k = -1; } catch { me.a++; }', /uses try.*Test before you act/],
    ['for (const name in { p: 1 }) me.a += name.length;', /for…in.*Object\.keys/],
    ['me.a = Math.max(...me.v);', /a spread, in `\.\.\.me\.v`/],
    ['const [first, ...rest] = me.v; me.a = first + rest.length;', /a rest pattern/],
    ['const f = (n) => (n < 2 ? 1 : n * f(n - 1)); me.a = f(me.k);', /recursion.*Use a loop/],
    ['me.a = me.v.toSorted((p, q) => q - p)[0];', /a function as a value/],
    ['me.a = town.neighbors(me).slice(1).count((o) => o.k > 1);', /a function as a value/],
    ['me.a = +/a/.test(me.mood);', /a regular expression/],
    ['const p = { q: 1 }; delete p.q; me.a = p.q ?? 5;', /uses delete/],
    ['const p = { get q() { return 1; } }; me.a = p.q;', /a getter/],
    ['me.a = [1, , 2].length;', /a hole/],
    ['class P { q = 3; } me.a = new P().q;', /a statement that the compiler does not know/],
    ['function* g() { yield 1; } for (const n of g()) me.a += n;', /a generator/],
    ['me.a = typeof missing === "undefined" ? 1 : 2;', /'missing' from outside itself.*input/],
    ['me.a = typeof late === "undefined" ? 1 : 2; var late = 1;', /'late' before its declaration/],
    ['const fixed = 1; if (me.k > 9) fixed = 2; me.a++;', /the constant 'fixed'/],
    ['for (let k = 0, first = () => k; k < 3; k++) me.a += first();', /in the head of a loop/],
    [
      'const f = (p, g = () => p) => { var p = 9; return g(); }; me.a = f(1);',
      /'p' both as a parameter and as a var/,
    ],
  ])('%s', (body, reason) => {
    const { report, error } = expectAlike(sceneWith(ruleOf(body)));
    expect(report.compiled).toBe(false);
    expect(report.whyPlain).toMatch(reason);
    expect(error).toBeUndefined();
  });

  it.each([
    [functionFrom('(me) => me.a++').bind(null), /no source/],
    [functionFrom('function (me) { me.a += arguments.length; }'), /'arguments'/],
    [functionFrom('(me, inputs) => { me.a = Object.keys(inputs).length; }'), /object of inputs as a whole/],
  ])('%s', (body, reason) => {
    expect(expectAlike(sceneWith(body)).report.whyPlain).toMatch(reason);
  });
});

describe('ordinary code stays on slots, and so can use every thread', () => {
  it.each([
    'const sites = town.neighborhood(me); me.a = heat.at(random.choice(sites));',
    'const sites = town.neighborhood(me); for (let k = 0; k < sites.length; k++) me.a += heat.at(sites[k]);',
    'const { x, y } = town.coordinates(me); for (const [dx, dy] of steps) me.a += town.countAt(town.site(x + dx, y + dy));',
    'me.a = town.neighbors(me).max((o) => o.a) - town.neighbors(me).min((o) => o.k);',
    'me.a = Number(me.flag) + (isNaN(me.a) ? 1 : 0) + (isFinite(me.a) && Boolean(me.k) ? 2 : 0);',
  ])('%s', (body) => {
    const inputs = (sim, { town }) => ({
      heat: sim.add(layer('heat', town, f64.default(2))),
      steps: [
        [1, 0],
        [0, -1],
      ],
    });
    const definition = sceneWith(ruleOf(body, 'heat, steps'), { inputs, order: 'simultaneous' });
    const { report } = expectCompiled(definition, { threads: 3, forceThreads: true });
    expect(report).toMatchObject({ threaded: true });
    expect(report.onMainThread).toBeUndefined();
  });

  it('calls an arrow function that captures something as a method of the inputs', () => {
    const gain = 3;
    expectCompiled(
      sceneWith('(me, inputs) => { me.a = inputs.scale(me.a); }', {
        inputs: () => ({ scale: (x) => gain * x }),
      }),
    );
  });
});
