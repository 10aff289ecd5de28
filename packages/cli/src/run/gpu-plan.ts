import { LimitError, type Simulation } from '@morula/ecs-core';
import type { Placement } from '@morula/gpu';
import { type GpuReport, gpuReportOf } from './backend.js';

/** What a GPU does with a model, or would. Only a simulation that is on one has an adapter. */
export interface GpuPlan extends Partial<Pick<GpuReport, 'api' | 'adapter' | 'software'>> {
  /** Of each system of the ticks, in order. */
  readonly placements: readonly Placement[];
  /** Why no GPU would take the model at all. There are then no placements. */
  readonly refusal?: string;
}

/** It needs no GPU. */
export async function gpuPlanOf(sim: Simulation): Promise<GpuPlan> {
  const { placements } = await import('@morula/gpu');
  const gpu = gpuReportOf(sim);
  const about = gpu && { api: gpu.api, adapter: gpu.adapter, software: gpu.software };
  try {
    return { ...about, placements: placements(sim) };
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    return { ...about, placements: [], refusal: error.message };
  }
}
