import type { Table } from '@morula/analysis';
import { type Content, html, lineChart, page, shortNumber } from '@morula/analysis/internal';
import type { Model } from '@morula/ecs-core';
import { processorOf, type RunReport, usedGpu } from '../run/report.js';
import { commandsToRepeat, exactly } from './repeat.js';

const ENDINGS: Record<RunReport['stopReason'], string> = {
  end: 'Ran to its end',
  condition: 'Met its stop condition',
  extinct: 'Died out',
  limit: 'Came to a limit',
  interrupted: 'Was interrupted',
};

function facts(entries: Readonly<Record<string, Content>>): Content {
  const items = Object.entries(entries).map(
    ([name, value]) =>
      html`<div>
        <dt>${name}</dt>
        <dd>${value}</dd>
      </div>`,
  );
  return html`<dl class="facts">${items}</dl>`;
}

function charts({ timeUnit }: Model, report: RunReport, metrics: Table): Content {
  const x = metrics.numbers('time');
  const figures = Object.entries(report.metrics).map(([name, last]) =>
    lineChart({
      title: name,
      subtitle: `ends at ${shortNumber(last)}`,
      xLabel: timeUnit ? `time (${timeUnit})` : 'time',
      series: [{ x, y: metrics.numbers(name) }],
    }),
  );
  if (figures.length === 0) return undefined;
  const { every, everyTime } = report.recipe;
  const hint =
    (every ?? everyTime) === undefined &&
    html`<p class="note">
      Only the start and the end were recorded. For more, add <code>--every</code> or
      <code>--every-time</code>.
    </p>`;
  return html`<h2>Metrics</h2>
    ${hint}
    <div class="charts">${figures}</div>`;
}

function parameters({ params }: Model, report: RunReport): Content {
  const declared = Object.entries(params);
  if (declared.length === 0) return undefined;
  const described = declared.some(([, { description }]) => description);
  const rows = declared.map(([name, { default: usual, unit, description }]) => {
    const value = report.params[name];
    const text = unit ? `${exactly(value)} ${unit}` : exactly(value);
    const shown = Object.is(value, usual)
      ? text
      : html`<strong>${text}</strong> <span class="note">(default ${exactly(usual)})</span>`;
    return html`<tr>
      <td>${name}</td>
      <td>${shown}</td>
      ${described && html`<td>${description}</td>`}
    </tr>`;
  });
  return html`<h2>Parameters</h2>
    <div class="scroll">
      <table>
        <tr>
          <th>Name</th>
          <th>Value</th>
          ${described && html`<th>Meaning</th>`}
        </tr>
        ${rows}
      </table>
    </div>`;
}

function repeating(model: Model, report: RunReport): Content {
  const { source, agents, changes } = report.recipe;
  const files = [source, agents].map(
    (input) =>
      input &&
      html`<p class="note"><code>${input.file}</code> had the SHA-256 <code>${input.sha256}</code>.</p>`,
  );
  return html`<h2>Repeat this run</h2>
    ${changes && html`<p>It was resumed with another seed, other parameters or on another back end, so it takes several commands.</p>`}
    <pre>${commandsToRepeat(model, report).join('\n')}</pre>
    <p>
      With morula ${report.version} that gives the digest <code>${report.digest}</code>,
      ${usedGpu(report) ? 'unless the GPU or its driver differs' : 'on any number of threads'}.
    </p>
    ${files}`;
}

/** The text of `report.html`. */
export function runPage(
  model: Model,
  report: RunReport,
  metrics: Table,
  png: Uint8Array | undefined,
): string {
  const { seconds, gpu } = report;
  const picture =
    png &&
    html`<h2>Final state</h2>
      <img
        alt="The final state of ${report.model}"
        src="data:image/png;base64,${Buffer.from(png).toString('base64')}"
      />`;
  return page(`${report.model}, seed ${report.seed}`, [
    html`<h1>${report.model}</h1>`,
    model.description && html`<p>${model.description}</p>`,
    facts({
      Outcome: ENDINGS[report.stopReason],
      Seed: report.seed,
      [model.ticks === false ? 'Events' : 'Steps']: shortNumber(report.steps),
      Time: `${shortNumber(report.time)} ${model.timeUnit ?? ''}`,
      Agents: shortNumber(report.agents),
      Stepping: `${seconds.stepping.toFixed(2)} s on ${processorOf(report)}`,
      ...(gpu && {
        'On the GPU': gpu.onDevice.join(', ') || 'nothing',
        'On the CPU': gpu.onHost.join(', ') || 'nothing',
      }),
    }),
    report.stopNote && html`<p>${report.stopNote}</p>`,
    charts(model, report, metrics),
    picture,
    parameters(model, report),
    repeating(model, report),
  ]);
}
