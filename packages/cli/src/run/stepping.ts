import { setImmediate } from 'node:timers/promises';
import type { Simulation } from '@morula/ecs-core';
import type { Course } from './course.js';
import type { Recording } from './recording.js';
import type { RunReport } from './report.js';

/** How far a run has come: the steps done, the model's time, and the living agents. */
export interface RunProgress {
  readonly steps: number;
  /** From 0 to 1; NaN if only a condition ends the run. */
  readonly done: number;
  readonly time: number;
  readonly agents: number;
}

export interface Listeners {
  /** Ends the run after the present step, with its checkpoint and all its output. */
  readonly signal?: AbortSignal;
  /** Called before the first step, and then many times a second. */
  readonly onProgress?: (progress: RunProgress) => void;
}

interface Outcome {
  readonly stopReason: RunReport['stopReason'];
  readonly ms: number;
}

/** Stepping blocks the thread, so it pauses this often for signals and the progress bar. */
const PAUSE_EVERY_MS = 50;

async function onCpu(course: Course, signal: AbortSignal | undefined, tell: () => void): Promise<Outcome> {
  let ms = 0;
  let lastPause = -Infinity;
  let stopReason: RunReport['stopReason'] = 'end';
  do {
    if (performance.now() - lastPause > PAUSE_EVERY_MS) {
      tell();
      await setImmediate();
      lastPause = performance.now();
    }
    if (signal?.aborted) stopReason = 'interrupted';
    else {
      const began = performance.now();
      stopReason = course.advance();
      ms += performance.now() - began;
    }
  } while (stopReason === 'end' && !course.isOver());
  return { stopReason, ms };
}

async function onGpu(course: Course, signal: AbortSignal | undefined, tell: () => void): Promise<Outcome> {
  const began = performance.now();
  let telling = 0;
  let lastTold = -Infinity;
  const stopReason = await course.finish(signal, () => {
    const now = performance.now();
    if (now - lastTold <= PAUSE_EVERY_MS) return;
    tell();
    telling += (lastTold = performance.now()) - now;
  });
  return { stopReason, ms: performance.now() - began - telling };
}

/** Runs a course to its end. The seconds leave out those of recording and of the onlookers. */
export async function stepToEnd(
  sim: Simulation,
  course: Course,
  recording: Recording | undefined,
  onlookers: readonly ({ readonly seconds: number } | undefined)[],
  { signal, onProgress }: Listeners,
): Promise<{ stopReason: RunReport['stopReason']; stepping: number }> {
  const aside = (): number => [recording, ...onlookers].reduce((sum, each) => sum + (each?.seconds ?? 0), 0);
  const before = aside();
  const { stopReason, ms } = await (sim.backend.name === 'gpu' ? onGpu : onCpu)(course, signal, () => {
    recording?.flush();
    onProgress?.({ steps: sim.steps, done: course.done(), time: sim.time, agents: sim.agents().size });
  });
  return { stopReason, stepping: Math.max(0, ms / 1000 - (aside() - before)) };
}
