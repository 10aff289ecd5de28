import { checkFunction, checkNumber, show } from '../errors/checks.js';
import { InputError } from '../errors/errors.js';
import { engineOf, type Simulation } from '../simulation/simulation.js';
import { copyData } from '../state/plain-data.js';

/** An input, and when it was applied: after this many steps, at this model time. */
export interface LoggedInput<I> {
  readonly step: number;
  readonly time: number;
  readonly input: I;
}

/** Processes notice each input by itself, so that it does not matter which inputs shared a frame. */
function apply<I>(sim: Simulation, onInput: (input: I) => void, input: I): void {
  onInput(input);
  engineOf(sim).notice();
}

/** What the host has sent, until it is applied, and the log of what has been. */
export class InputQueue<I> {
  private applied: LoggedInput<I>[] = [];
  private loads = 0;
  private readonly waiting: I[] = [];

  constructor(
    private readonly sim: Simulation,
    private readonly onInput: ((input: I) => void) | undefined,
  ) {
    if (onInput !== undefined) checkFunction('The option onInput', onInput);
  }

  /** Begun anew by a restore, which inputs from before do not lead to. */
  get log(): LoggedInput<I>[] {
    const { loads } = engineOf(this.sim);
    if (loads !== this.loads) this.applied = [];
    this.loads = loads;
    return this.applied;
  }

  add(input: I): void {
    if (!this.onInput) throw new InputError('Nothing would receive this input. Give embed() an onInput.');
    this.waiting.push(copyData('An input', input, true));
  }

  /** An input whose handler throws is dropped. One that a handler sends waits for the next call. */
  applyAll(): void {
    const { sim, waiting } = this;
    for (let left = waiting.length; left > 0; left--) {
      const entry = { step: sim.steps, time: sim.time, input: waiting.shift()! };
      const { log } = this;
      apply(sim, this.onInput!, entry.input);
      log.push(entry);
    }
  }
}

/** Runs a simulation through a log of inputs, and leaves it just after the last. It must start as the logged one did. */
export function replay<I>(
  sim: Simulation,
  log: readonly LoggedInput<I>[],
  onInput: (input: I) => void,
): void {
  if (!Array.isArray(log))
    throw new InputError(`replay() takes the log of an embedded simulation, but got ${show(log)}.`);
  checkFunction('The third argument of replay()', onInput);
  const { clock } = engineOf(sim);
  (log as readonly LoggedInput<I>[]).forEach((entry, k) => {
    const step = checkNumber(`The step of input ${k}`, entry?.step, { min: 0, integer: true });
    const time = checkNumber(`The time of input ${k}`, entry.time);
    if (step > sim.steps) sim.run({ steps: step - sim.steps });
    if (!clock.ticks && time > sim.time) sim.run({ until: time });
    if (sim.steps !== step || sim.time !== time) {
      throw new InputError(
        `Input ${k} came at step ${step}, time ${time}, but the replay is at step ${sim.steps}, time ${sim.time}. ` +
          'Start from the same model, seed, parameters and state as the logged run.',
      );
    }
    apply(sim, onInput, copyData('An input', entry.input, true));
  });
}
