// Runs a model, and tells all that plain and compiled rules must agree on.
import { explain, RunError, simulate } from 'morula';

/** A function from its text, which no bundler has touched and which can capture nothing. */
export function functionFrom(source: string) {
  // oxlint-disable-next-line typescript/no-implied-eval
  return new Function(`'use strict'; return ${source};`)();
}

/** In these messages the engine prints the source in a way of its own, so only their kind counts. */
const QUOTING = /is not (a function|iterable)|Cannot destructure/;

export interface Outcome {
  /** At the start, and after each step. */
  readonly digests: readonly string[];
  readonly error?: { readonly type: string; readonly message: string; readonly place: unknown };
}

function describe(error: unknown): Outcome['error'] {
  if (!(error instanceof RunError)) throw error;
  const { cause, message, place } = error;
  const quoting = cause instanceof TypeError ? QUOTING.exec(message)?.[0] : undefined;
  return { type: (cause as object)?.constructor.name, message: quoting ?? message, place };
}

/** The report is that of the first system, before the first step. */
export function outcomeOf(definition, options: object, steps = 3) {
  const sim = simulate(definition, { seed: 1, threads: 1, ...options });
  try {
    const report = explain(sim)[0].rule!;
    const digests = [sim.digest()];
    let error: Outcome['error'];
    try {
      for (let step = 0; step < steps; step++) {
        sim.step();
        digests.push(sim.digest());
      }
    } catch (thrown) {
      error = describe(thrown);
    }
    const outcome: Outcome = { digests, error };
    return { outcome, report, chunks: sim.chunksByThread };
  } finally {
    sim.dispose();
  }
}
