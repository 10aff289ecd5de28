import type { Simulation } from '@morula/ecs-core';
import { type Column, engineOf } from '@morula/ecs-core/internal';
import { GpuDevice } from './device.js';
import { type OnDevice, type OnHost, Placer } from './placement.js';
import { Residence } from './state/residence.js';
import { plannerFor } from './webgpu/planner.js';

/** Where a system runs when its simulation is on a GPU. */
export interface Placement {
  readonly name: string;
  readonly on: 'gpu' | 'cpu';
  /** On the CPU: why, as a sentence without its first capital, and a remedy. */
  readonly reason?: string;
  /** The fields that come back before each of its runs, and those that go to the GPU after it if it has changed them. */
  readonly fetches: readonly string[];
  readonly sends: readonly string[];
  /** On the GPU: whether each run waits for a few numbers, such as who was born. */
  readonly waits: boolean;
}

const PACED: OnHost = { reason: 'its agents have intervals of their own. Give them all one.' };
const BETWEEN_EVENTS: OnHost = {
  reason: 'the model has cells that change between events, which only the CPU follows.',
};

/**
 * Where each system of the ticks runs, and what is copied for it. For a simulation on the CPU it says what WebGPU would
 * do, and needs no GPU.
 */
export function placements(sim: Simulation): Placement[] {
  const engine = engineOf(sim);
  const { clock, device, schedule, processes } = engine;
  engine.checkIdle();
  const residence = new Residence(engine);
  const placer = device instanceof GpuDevice ? device.placer : new Placer(residence, plannerFor(residence));
  const places = schedule
    .ticked()
    .map(({ system, dt, paced }): [string, OnHost | OnDevice] => [
      system.name,
      processes.length > 0
        ? BETWEEN_EVENTS
        : paced
          ? PACED
          : placer.placeOf(system, system.contextAt(clock.state.steps, clock.time, dt)),
    ]);
  const plans = places.flatMap(([, place]) => ('plan' in place ? [place.plan] : []));
  const [used, written] = (['uses', 'writes'] as const).map((list) => [
    ...new Set(plans.flatMap((plan) => [...plan[list]].flatMap(({ column }) => column ?? []))),
  ]);
  const among = (columns: Column[], wanted: readonly Column[] | undefined): string[] =>
    columns.filter((column) => !wanted || wanted.includes(column)).map(({ name }) => name);
  return places.map(([name, place]) =>
    'plan' in place
      ? { name, on: 'gpu', fetches: [], sends: [], waits: place.plan.waits }
      : {
          name,
          on: 'cpu',
          reason: place.reason,
          fetches: among(written, place.needs),
          sends: among(used, place.writes),
          waits: false,
        },
  );
}
