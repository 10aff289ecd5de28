import { readdirSync, readFileSync } from 'node:fs';
import { parse, parseExpressionAt } from 'acorn';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';

// The parser has no public entry point.
const built = new URL('../dist/', import.meta.url);
const { parseExpression } = await import(new URL('compiler/source/syntax/parser.js', built).href);

/** With the order of keys, in which children are visited. Only acorn marks directives, and it orders a property's flags variously. */
function spell(tree) {
  return JSON.stringify(tree, (key, value) => {
    if (key === 'directive') return undefined;
    if (typeof value === 'bigint' || value instanceof RegExp) return String(value);
    return value?.type === 'Property'
      ? Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1))
      : value;
  });
}

function expectAsAcorn(text) {
  expect(spell(parseExpression(text)), text).toBe(
    spell(parseExpressionAt(text, 0, { ecmaVersion: 'latest' })),
  );
}

test.each([
  'a ** b ** -c * d - e - f << g < h == i & j ^ k | l && m || n; a ?? b; (-a) ** b; a ||= b >>>= c',
  'a\n++\nb\nreturn\nc',
  'a = b\n/c/g; a = /[/\\]]\\/=/giu.test(b) / 2; if (a) /=/.exec(b); a++ / 2',
  'x = [0x1f, 0b11, 0o17, 017, 09, 1_000.5e-3, .5, 5., 1..toFixed(), 10n, 0xfn, a?.5:1]',
  String.raw`x = ['\n\x41\u0041\u{1F600}\0\101\q\'', "'//"]`,
  'x = "a\\\nb"',
  'x = `a${b}c${`${{ d }.d}}`}\\`$ #\\${`; tag`\r\n`',
  'const \\u03BC = μ.\\u{3c3} + $_1',
  'a?.b.c?.[d]?.(e); (a?.b).c; new a.b; new (a())(...b).c; new new A()()',
  'const { a, b: [c = 1, , ...d], [e]: f = {}, g = 2, ...h } = i; [a.b, { c = 1 }] = d',
  'x = { get, set: 1, async() {}, get a() {}, set a(b) {}, async *[c]() {}, 1: 2, "d"() {}, ...e }',
  'x = (a, { b } = {}, ...c) => d => ({}), (a, (b)), () => {}\n+1; (() => {})()',
  'async(a); async (a) => await a; async a => a; async\nfunction f() {} await + yield',
  'function* f() { yield; yield* a; x = yield b, c } async function g() { for await (a of b); }',
  'for (var a = 0, b; ; ) break; for (a in b) continue; for (let [a] of b); for (x = ("a" in b); a; a--);',
  'outer: do { switch (a) { case b ? c : d: break outer; default: } } while (a) b',
  'try { throw a } catch { debugger } finally {} try {} catch ({ a }) {} if (a); else if (b) {} else c',
  'class A extends B.c { static a = 1; b; static { c } constructor() {} static async d() {} get e() {} }',
  'let\na = 1; let = 2 /* \n */ of = 3 // }',
])('reads as acorn does: %s', (body) => expectAsAcorn(`(function () { ${body}\n})`));

test("reads core's own functions as acorn does, also minified", () => {
  const files = readdirSync(built, { recursive: true }).filter((name) =>
    /^(compiler|math|sets).*\.js$/.test(name),
  );
  let count = 0;
  for (const name of files) {
    const code = readFileSync(new URL(name, built), 'utf8');
    for (const text of [code, transformSync(code, { minify: true }).code]) {
      for (const statement of parse(text, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
        const { type, start, end } = statement.declaration ?? statement;
        if (!/^(Function|Class)Declaration/.test(type) || /\bsuper\b/.test(text.slice(start, end))) continue;
        expectAsAcorn(`(${text.slice(start, end)})`);
        count++;
      }
    }
  }
  expect(count).toBeGreaterThan(200);
});

test.each([
  'function max() { [native code] }',
  '() => this.#a',
  '() => super.a',
  '() => import.meta',
  '() => new.target',
  '() => { with (a) b }',
  '() => { using a = b }',
  '() => { a(',
  '() => { switch (a) { case 1:',
  '() => `a${b',
])('refuses %s', (text) => expect(() => parseExpression(text)).toThrow(SyntaxError));
