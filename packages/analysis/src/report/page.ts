import { type Content, element, Html } from './html.js';

/** The series' colors are Okabe and Ito's, which color-blind readers can tell apart. Their yellow is too pale on white. */
const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --faint: #57606a; --rule: #dde1e6; --panel: #f4f6f8;
  --c0: #0072b2; --c1: #d55e00; --c2: #009e73; --c3: #cc79a7; --c4: #e69f00; --c5: #56b4e9; --c6: #1c2128; }
@media screen and (prefers-color-scheme: dark) {
  :root { --paper: #14171b; --ink: #e6e9ed; --faint: #a3adb8; --rule: #333a42; --panel: #1e2329;
    --c0: #56b4e9; --c1: #e69f00; --c2: #009e73; --c3: #cc79a7; --c4: #d55e00; --c5: #f0e442; --c6: #e6e9ed; }
}
* { box-sizing: border-box; }
body { max-width: 66rem; margin: 0 auto; padding: 2rem 1rem 4rem; background: var(--paper); color: var(--ink);
  font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 2rem; line-height: 1.2; }
h2 { margin: 2.5rem 0 1rem; padding-bottom: .25rem; border-bottom: 1px solid var(--rule); font-size: 1.25rem; }
p { max-width: 48rem; }
code, pre { font: .875rem/1.5 ui-monospace, monospace; }
pre { padding: .75rem 1rem; border-radius: 6px; background: var(--panel); white-space: pre-wrap; overflow-wrap: anywhere; }
img { display: block; max-width: 100%; height: auto; border: 1px solid var(--rule); border-radius: 6px; }
.note, dt { color: var(--faint); font-size: .875rem; font-weight: 400; }
.facts { display: flex; flex-wrap: wrap; gap: .75rem 2rem; margin: 1.5rem 0; }
dd { margin: 0; overflow-wrap: anywhere; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: .9375rem; font-variant-numeric: tabular-nums; }
th, td { padding: .35rem 1.25rem .35rem 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: baseline; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 24rem), 1fr)); gap: 1.75rem 2.5rem; }
figure { min-width: 0; max-width: 36rem; margin: 0; break-inside: avoid; }
figcaption { font-weight: 600; }
figure p { margin: 0; }
.chart { display: block; width: 100%; height: auto; font-size: 12px; font-variant-numeric: tabular-nums; }
.chart text { fill: var(--faint); }
.grid { stroke: var(--rule); fill: none; }
.axis { stroke: var(--faint); fill: none; }
.line, .dots, .bars { fill: none; stroke: currentColor; stroke-width: 1.75; stroke-linejoin: round; }
.dots { stroke-width: 5.5; stroke-linecap: round; }
.bars { stroke-width: 6; opacity: .3; }
.band { fill: currentColor; opacity: .2; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; margin: 0; padding: 0; list-style: none; font-size: .875rem; }
.legend li { min-width: 0; }
.legend svg { margin-right: .35rem; vertical-align: middle; }
@media (max-width: 34rem) {
  th, td { padding-right: .6rem; }
  table { font-size: .8125rem; }
}
`;

/** The browser then fetches nothing and runs nothing, whatever the page holds. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/**
 * A whole page that needs no other file. Its classes: `charts` around figures, `facts` on a `dl` of `div`s,
 * `scroll` around a wide table, and `note` for small print.
 */
export function page(title: string, body: Content): string {
  const head = [
    new Html(
      '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">\n',
    ),
    new Html(`<meta http-equiv="Content-Security-Policy" content="${POLICY}">\n`),
    element('title', {}, title),
    element('style', {}, new Html(STYLE)),
  ];
  const all = element(
    'html',
    { lang: 'en' },
    element('head', {}, head),
    element('body', {}, element('main', {}, body)),
  );
  return `<!doctype html>\n${all.markup}\n`;
}
