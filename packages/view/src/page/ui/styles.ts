import { COLORS } from './theme.js';

const colors = (theme: number): string =>
  Object.entries(COLORS)
    .map(([name, both]) => `--${name}: ${both[theme]};`)
    .join(' ');

/** The least that uPlot needs to lay a chart out. */
const PLOTS = /* css */ `
  .u-wrap { position: relative; user-select: none; }
  .u-wrap canvas { display: block; position: relative; width: 100%; height: 100%; }
  .u-over, .u-under, .u-axis, .u-select, .u-cursor-x, .u-cursor-pt { position: absolute; }
  .u-select, .u-cursor-x, .u-cursor-pt { left: 0; top: 0; pointer-events: none; }
  .u-cursor-x { height: 100%; border-right: 1px dashed var(--faint); }
  .u-cursor-pt { border-radius: 50%; }
  .u-off { display: none; }`;

const CONTROLS = /* css */ `
  button, summary, select, input[type=text] {
    height: 32px; padding: 0 10px; border: 1px solid var(--rule); border-radius: 6px; background: var(--paper); color: var(--ink); font: inherit;
  }
  button, summary { display: inline-flex; align-items: center; justify-content: center; gap: 6px; cursor: pointer; list-style: none; white-space: nowrap; }
  button:hover, summary:hover { border-color: var(--faint); }
  :focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
  input { accent-color: var(--accent); margin: 0; min-width: 0; }
  [aria-invalid] { outline: 2px solid var(--alarm); }
  .m-primary { width: 88px; border-color: var(--accent); background: var(--accent); color: var(--paper); font-weight: 600; }
  .m-square { width: 32px; padding: 0; flex: none; }
  .m-icon { width: 16px; height: 16px; flex: none; fill: none; stroke: currentColor; stroke-width: 1.5; stroke-linecap: round; stroke-linejoin: round; }
  details { position: relative; }
  .m-menu { position: absolute; right: 0; z-index: 2; display: grid; margin-top: 4px; padding: 4px; border: 1px solid var(--rule); border-radius: 8px; background: var(--paper); box-shadow: 0 6px 18px #0003; }
  .m-menu button { justify-content: start; border-color: transparent; }
  .m-menu button:hover { background: var(--page); }`;

const FRAME = /* css */ `
  .m-head, .m-toolbar, .m-toolbar > div, .m-toolbar label, .m-extras, .m-heading, .m-tools, .m-cut, .m-cut label { display: flex; align-items: center; gap: 8px; }
  .m-head, .m-heading { justify-content: space-between; }
  .m-head { flex-wrap: wrap; padding: 14px 16px 10px; }
  .m-title { flex: 1 1 16em; min-width: 0; }
  h1 { font-size: 20px; font-weight: 650; letter-spacing: -0.01em; overflow-wrap: anywhere; }
  .m-title p, label:has(input, select), small, .m-speed { color: var(--faint); }
  .m-toolbar { flex-wrap: wrap; gap: 8px 28px; padding: 0 16px 12px; }
  .m-speed { min-width: 7.5em; }
  .m-seed { width: 10.5em; }
  .m-problem { display: grid; justify-items: start; gap: 8px; margin: 0 16px 12px; padding: 10px 14px; border: 1px solid var(--alarm); border-left-width: 4px; border-radius: 8px; background: var(--paper); }
  .m-problem p { color: var(--alarm); white-space: pre-wrap; overflow-wrap: anywhere; }
  .m-problem pre { max-width: 100%; overflow-x: auto; font: 12.5px/1.5 ui-monospace, monospace; }
  .m-body { flex: 1; min-height: 0; display: grid; grid-template: 'parameters main side' minmax(0, 1fr) / auto minmax(0, 1fr) auto; padding: 0 16px 16px; }
  .m-main, .m-card, .m-parameters { border: 1px solid var(--rule); border-radius: 8px; background: var(--paper); }
  .m-main { grid-area: main; display: flex; flex-direction: column; min-height: 380px; overflow: hidden; }
  .m-status { position: relative; display: flex; flex-wrap: wrap; gap: 0 16px; padding: 8px 14px; border-bottom: 1px solid var(--rule); }
  .m-ending { color: var(--accent); }
  .m-hint { flex: 100%; font-size: inherit; }
  .m-digest { flex: 1 1 4em; height: 20px; overflow: hidden; color: var(--faint); font: 11px/20px ui-monospace, monospace; text-align: right; text-overflow: ellipsis; white-space: nowrap; }
  .m-progress { position: absolute; inset: auto 0 -1px; height: 2px; background: var(--accent); transform-origin: left; }`;

const FIGURE = /* css */ `
  .m-figure { flex: 1; min-height: 0; display: grid; grid-template: 'stage legends' minmax(0, 1fr) 'tools tools' auto / minmax(0, 1fr) auto; }
  .m-stage { grid-area: stage; position: relative; overflow: hidden; cursor: grab; touch-action: none; outline-offset: -3px; }
  .m-stage > * { position: absolute; inset: 0; width: 100%; height: 100%; }
  .m-overlay { fill: var(--ink); font-size: 12px; pointer-events: none; }
  .m-overlay text { dominant-baseline: central; stroke: var(--paper); stroke-width: 3px; paint-order: stroke; }
  .m-overlay line { stroke: var(--faint); stroke-width: 1.5; stroke-linecap: round; }
  .m-halo { fill: none; stroke: #fff; stroke-width: 5; }
  .m-ring { fill: none; stroke: #d55e00; stroke-width: 2.5; }
  .m-tools { grid-area: tools; flex-wrap: wrap; justify-content: end; gap: 4px; padding: 0 10px 10px 14px; }
  .m-zoom { display: flex; gap: 4px; }
  .m-cut { flex: 1; }
  .m-cut output { white-space: nowrap; }
  .m-legends { grid-area: legends; display: flex; flex-direction: column; justify-content: safe center; gap: 26px; width: 124px; padding: 14px 8px 14px 4px; overflow-y: auto; font-size: 12.5px; }
  .m-legends:empty { display: none; }
  h3 { margin-bottom: 10px; font-size: inherit; font-weight: 600; overflow-wrap: anywhere; }
  ul { display: grid; gap: 5px; padding: 0; list-style: none; }
  li { display: flex; align-items: center; gap: 7px; overflow-wrap: anywhere; }
  .m-swatch { width: 17px; height: 17px; flex: none; stroke: var(--faint); stroke-width: 0.12; }
  .m-ramp { position: relative; width: 14px; height: min(220px, 26vh); background: linear-gradient(to top, var(--stops)); }
  .m-ramp span { position: absolute; left: 100%; bottom: var(--at); translate: 0 50%; padding-left: 9px; background: linear-gradient(var(--ink) 0 0) 0 50% / 4px 1px no-repeat; white-space: nowrap; }`;

const SIDES = /* css */ `
  h2 { min-width: 0; overflow: hidden; font-size: 13px; font-weight: 600; text-overflow: ellipsis; white-space: nowrap; }
  .m-parameters { grid-area: parameters; width: 264px; margin-right: 12px; padding: 10px 14px; overflow-y: auto; }
  .m-heading button { height: 26px; font-size: 12px; }
  .m-heading .m-square { width: 26px; }
  .m-parameter { display: grid; grid-template-columns: minmax(0, 1fr) auto; align-items: center; gap: 3px 8px; padding: 10px 0 3px; font-size: 13px; }
  .m-parameter > span { overflow-wrap: anywhere; }
  .m-parameter small { margin-left: 0.5em; display: inline-block; }
  .m-parameter[data-changed=true] label { color: var(--accent); font-weight: 600; }
  .m-parameter :is([type=text], select) { height: 26px; padding: 0 6px; }
  .m-parameter [type=text] { width: 76px; text-align: right; }
  .m-parameter select { max-width: 136px; }
  .m-parameter :is([type=range], p) { grid-column: 1 / -1; }
  .m-parameter p { color: var(--faint); font-size: 12px; line-height: 1.3; }
  .m-parameter p:empty { display: none; }
  .m-parameter .m-complaint { color: var(--alarm); }
  .m-side { grid-area: side; display: flex; flex-direction: column; gap: 8px; width: 312px; margin-left: 12px; overflow-y: auto; }
  .m-side:not(:has(.m-card:not([hidden]))), .m-cards:not(:has(.m-card:not([hidden]))) { display: none; }
  .m-cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(260px, 100%), 1fr)); gap: 8px; }
  .m-card { min-width: 0; padding: 8px 12px; }
  .m-card output { white-space: nowrap; }
  .m-content { margin-top: 4px; font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere; }
  .m-content canvas { display: block; width: 100%; max-width: 280px; }
  dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 2px 16px; }
  dt { color: var(--faint); }
  dd { text-align: right; }
  .m-chart { padding-bottom: 4px; }
  .m-chart > small { display: block; font-size: 11px; line-height: 1.2; text-align: center; }
  .m-plot { height: 104px; margin: 0 -8px 0 -6px; overflow: hidden; }
  &[data-space=false] {
    .m-body { grid-template: 'parameters main' auto 'parameters side' minmax(0, 1fr) / auto minmax(0, 1fr); }
    .m-main { min-height: 0; }
    .m-figure { display: none; }
    .m-status { border: 0; }
    .m-side { width: auto; margin: 8px 0 0; }
    .m-cards { grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)); }
    .m-plot { height: 190px; }
  }`;

const SMALL = /* css */ `
  @container (width < 1000px) {
    .m-body.m-body.m-body { flex: none; grid-template: 'main' auto 'side' auto 'parameters' auto / minmax(0, 1fr); }
    &:not([data-space=false]) .m-main { height: min(100cqw + 110px, 78vh); }
    .m-side, .m-parameters { width: auto; margin: 8px 0 0; overflow: visible; }
    .m-parameters { display: grid; grid-template-columns: repeat(auto-fill, minmax(220px, 1fr)); align-items: start; gap: 0 28px; }
    .m-parameters .m-heading { grid-column: 1 / -1; }
  }
  @container (width < 560px) {
    .m-figure { grid-template: 'stage' minmax(0, 1fr) 'legends' auto 'tools' auto / minmax(0, 1fr); }
    &[data-parts=all]:not([data-space=false]) {
      .m-main { height: auto; }
      .m-stage { height: min(100cqw - 32px, 62vh); }
      .m-figure { flex: none; grid-template-rows: none; }
    }
    .m-legends { flex-flow: row wrap; justify-content: start; gap: 6px 28px; width: auto; padding: 0 22px 8px 14px; }
    .m-legends > div:has(.m-ramp) { flex: 1 1 220px; }
    h3 { margin-bottom: 4px; }
    ul { display: flex; flex-wrap: wrap; gap: 2px 14px; }
    .m-ramp { width: auto; height: 10px; margin-bottom: 20px; background: linear-gradient(to right, var(--stops)); }
    .m-ramp span { inset: 100% auto auto var(--at); translate: -50% 0; padding: 3px 0 0; background: linear-gradient(var(--ink) 0 0) 50% 0 / 1px 4px no-repeat; }
    .m-menu { right: auto; }
  }
  &[data-parts=picture][data-parts] {
    background: var(--paper);
    .m-head, .m-toolbar, .m-parameters, .m-status, .m-tools, .m-legends, .m-cards:first-child, .m-chart[data-flat=true]:not(:last-child), .m-chart[data-flat=false] ~ .m-chart { display: none; }
    .m-body.m-body { flex: 1; grid-template: 'main' minmax(0, 1fr) / minmax(0, 1fr); padding: 0; }
    .m-main { height: auto; min-height: 0; border: 0; }
    .m-side { grid-area: main; justify-content: center; margin: 0; }
    .m-card { border: 0; }
    .m-plot { height: 55cqw; }
    &[data-space=true] .m-side { display: none; }
  }`;

const STYLES = /* css */ `
.morula {
  ${colors(0)}
  container-type: inline-size; display: flex; flex-direction: column; box-sizing: border-box; height: 100%; overflow-y: auto; color-scheme: light;
  background: var(--page); color: var(--ink); font: 14px/1.4 system-ui, sans-serif; font-variant-numeric: tabular-nums; text-align: left;
  &[data-dark=true] { ${colors(1)} color-scheme: dark; }
  :where(*) { box-sizing: border-box; margin: 0; scrollbar-width: thin; }
  [hidden] { display: none !important; }
  ${[PLOTS, CONTROLS, FRAME, FIGURE, SIDES, SMALL].join('')}
}`;

let sheet: CSSStyleSheet | undefined;

/** Adds the styles of all views to the page, once. They touch nothing outside a view. */
export function addStyles(): void {
  if (sheet) return;
  sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
}
