import type { Backend, BackendReport, Simulation } from '@morula/ecs-core';
import { checkChoice } from '@morula/ecs-core/internal';

export const BACKENDS = ['cpu', 'gpu'] as const;

export type BackendName = (typeof BACKENDS)[number];

/** A name, or what `gpu()` of `morula/gpu` gave. */
export type BackendChoice = BackendName | Backend;

/** The adapter of a run, which systems ran on it, and what was copied. */
export type GpuReport = Required<Omit<BackendReport, 'name'>>;

/** For the option of a simulation. The GPU's packages are loaded only here, and where there is no GPU it throws. */
export async function backendFor(choice: BackendChoice = 'cpu'): Promise<Backend | undefined> {
  if (typeof choice === 'object') return choice;
  if (checkChoice('The option backend', choice, BACKENDS) === 'cpu') return undefined;
  const { gpu } = await import('@morula/gpu');
  return gpu();
}

export function gpuReportOf(sim: Simulation): GpuReport | undefined {
  const { name, ...rest } = sim.backend;
  return name === 'gpu' ? (rest as GpuReport) : undefined;
}

export function nameAdapter({
  adapter,
  api,
  software,
}: Pick<GpuReport, 'adapter' | 'api' | 'software'>): string {
  return `${adapter} (${api}${software ? ', software' : ''})`;
}
