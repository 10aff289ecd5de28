import type { SystemReport } from '@morula/ecs-core';
import type { Placement } from '@morula/gpu';
import { type GpuReport, nameAdapter } from '../run/backend.js';
import type { GpuPlan } from '../run/gpu-plan.js';
import { alignColumns } from './columns.js';

function amountOf({ arrays, bytes }: GpuReport['uploads']): string {
  return `${arrays} array${arrays === 1 ? '' : 's'} (${Number((bytes / 2 ** 20).toPrecision(3))} MB)`;
}

/** For the summary of a run. */
export function describeGpuRun({ onDevice, onHost, uploads, downloads }: GpuReport): string[] {
  return [
    `On the GPU: ${onDevice.join(', ') || 'nothing'}.`,
    ...(onHost.length > 0 ? [`On the CPU: ${onHost.join(', ')}.`] : []),
    `Copied ${amountOf(uploads)} to the GPU, and ${amountOf(downloads)} back.`,
  ];
}

function copiesOf({ fetches, sends, waits }: Placement): string {
  const parts = [
    fetches.length > 0 && `fetches ${fetches.join(', ')}`,
    sends.length > 0 && `sends what it changes of ${sends.join(', ')}`,
    waits && 'waits for a few numbers',
  ];
  return parts.filter(Boolean).join('; ') || 'copies nothing';
}

/** For `morula explain`. */
export function describeGpuPlan(plan: GpuPlan, schedule: readonly SystemReport[]): string {
  const { placements, refusal, adapter } = plan;
  const title = adapter === undefined ? 'On a GPU' : `On ${nameAdapter(plan as Required<GpuPlan>)}`;
  if (refusal !== undefined) return `${title}\n  ${refusal}`;
  if (placements.length === 0) return `${title}\n  Nothing: a GPU runs only the systems of ticks.`;
  const events = placements.some(({ on }) => on === 'gpu') ? 'fetches all the state' : 'copies nothing';
  const rows = [
    ...placements.map((each) => [`  ${each.name}`, each.on, copiesOf(each)]),
    ...schedule.filter(({ kind }) => kind === 'event').map(({ name }) => [`  ${name}`, 'cpu', events]),
  ];
  const reasons = placements.flatMap(({ name, reason }) =>
    reason === undefined ? [] : [`  '${name}' stays on the CPU, because ${reason}`],
  );
  return [`${title}, each time that it runs`, alignColumns(rows), ...reasons].join('\n');
}
