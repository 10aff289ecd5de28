import { html } from '@morula/analysis/internal';
import type { Packed } from './browser/packed.js';

/** It tells an export from any other file. */
export const GENERATOR = '<meta name="generator" content="morula">';

/** Rules and kernels are compiled in the page. It can reach nothing but, if it is served, its own server. */
const policyOf = (isServed: boolean): string =>
  `default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; img-src data: blob:${isServed ? "; connect-src 'self'" : ''}`;

const ICON = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><circle cx="8" cy="4.5" r="4" fill="#e69f00"/><circle cx="4.2" cy="11" r="4" fill="#0072b2"/><circle cx="11.8" cy="11" r="4" fill="#009e73"/></svg>',
)}`;

const STYLES = /* css */ `
  :root { color-scheme: light dark; font: 14px/1.4 system-ui, sans-serif; background: light-dark(#f6f7f9, #14171c); color: light-dark(#1f242c, #e8ebef); }
  body { margin: 0; }
  main:not(.gallery) { height: 100dvh; }
  body > details { padding: 8px 16px; }
  body > details pre { white-space: pre-wrap; font-size: 12px; }
  .gallery { max-width: 1240px; margin: auto; padding: 28px 16px; }
  .gallery > h1 { margin: 0; font-size: 28px; letter-spacing: -0.02em; }
  .gallery > p, .gallery a > p { color: light-dark(#5f6875, #a0a9b6); }
  .gallery nav { display: grid; grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)); gap: 14px; margin-top: 22px; }
  .gallery a { overflow: hidden; border: 1px solid light-dark(#dfe3e8, #353c46); border-radius: 10px; background: light-dark(#fff, #1f242b); color: inherit; text-decoration: none; }
  .gallery a:hover { border-color: light-dark(#0068a3, #56b4e9); }
  .gallery a > div { height: 230px; }
  .gallery a > div:empty::before { content: 'Starting…'; display: grid; place-items: center; height: 100%; opacity: 0.6; }
  .gallery a > h2 { margin: 4px 14px 2px; font-size: 15px; }
  .gallery a > p { margin: 0 14px 14px; font-size: 13px; }`;

export interface PageParts {
  readonly title: string;
  readonly script: string;
  readonly packed: Packed;
  /** For an export: the licenses of what is in it. */
  readonly notices?: string;
  /** For a model that is watched: where news of it comes from, and its present version. */
  readonly watched?: { readonly changes: string; readonly version: string };
}

export function documentOf({ title, script, packed, notices, watched }: PageParts): string {
  const head = html`<meta charset="utf-8" /><meta
      name="viewport"
      content="width=device-width, initial-scale=1"
    /><meta http-equiv="Content-Security-Policy" content="${policyOf(notices === undefined)}" /><title>
      ${title}</title
    ><link rel="icon" href="${ICON}" />`;
  const body = html`<main data-changes="${watched?.changes}" data-version="${watched?.version}">
      <noscript>This view runs its model in the page, and needs JavaScript.</noscript>
    </main>
    ${
      notices &&
      html`<details>
        <summary>Licenses</summary>
        <pre>${notices}</pre>
      </details>`
    }`;
  // Without a `<`, no text in the data can end its element. esbuild has seen to that in the script.
  const data = JSON.stringify(packed).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en"><head>${head.markup}${GENERATOR}<style>${STYLES}</style></head>
<body>${body.markup}
<script type="application/json" id="packed">${data}</script>
<script type="module">${script}</script>
</body></html>
`;
}
