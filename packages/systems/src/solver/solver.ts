import { math } from '@morula/ecs-core';
import type { Integrator, Step } from '../integrators/integrator.js';
import type { Control } from './control.js';
import type { Linearization } from './linear/linearization.js';
import type { Problem } from './problem.js';
import { firstCrossing } from './root.js';

/** The most steps in a stretch, rejected ones included. */
const MAX_STEPS = 1_000_000;
const MEMORY_SIZE = 8;
const NONE = new Float64Array(0);

function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) < Infinity)) return i;
  return -1;
}

/**
 * Takes an integrator's steps through a problem: chooses their lengths, and finds events in them. It counts time from an
 * origin, which keeps short steps precise late in a run. Fill `start`, call `begin`, and then `take` and `accept` in turn.
 */
export class Solver implements Step {
  size = 0;
  time = 0.5;
  length = 0.5;
  start: Float64Array = NONE;
  rates: Float64Array = NONE;
  amplitudes: Float64Array = NONE;
  wiener: Float64Array = NONE;
  end: Float64Array = NONE;
  error: Float64Array = NONE;
  errorOrder = 1;
  readonly memory = new Float64Array(MEMORY_SIZE);
  /** The length for the next adaptive step; 0 if there is none yet. With `memory` it is all that a solver remembers. */
  proposal = 0;
  /** Rises whenever `start` changes. */
  serial = 0;
  /** From the origin: to the start of the step, and to where it ends or meets an event. */
  elapsed = 0.5;
  reached = 0.5;
  /** Whether an event is due at `reached`. */
  triggered = false;
  /** The steps in this stretch. Its owner sets that back to 0. */
  steps = 0;
  linearization: Linearization | undefined;
  private origin = 0.5;
  private endTrigger = -Infinity;
  private eventTime = 0.5;
  /** The variable with the largest error in the last attempt, and the first that was not finite in it, or -1. */
  private worst = 0;
  private spoiled = -1;
  private spare: Float64Array | undefined;
  private extraBytes = 0;
  private startTrigger = -Infinity;
  private hasRates = false;
  private hasEndRates = false;
  private endRates: Float64Array = NONE;
  private endAmplitudes: Float64Array = NONE;
  private inside: Float64Array = NONE;
  private works: Float64Array[] = [];
  private buffers: ArrayBuffer[] = [];
  private buffersUsed = 0;

  /** @param checkRoom is told of the bytes that it is about to hold in all, and may refuse them */
  constructor(
    readonly problem: Problem,
    readonly control: Control,
    private readonly checkRoom: (bytes: number) => void = () => {},
  ) {}

  /** The arrays lose their values if the size changes. */
  resize(size: number): void {
    if (size === this.size && this.start !== NONE) return;
    if (8 * size > (this.buffers[0]?.byteLength ?? 0)) this.buffers = [];
    this.size = size;
    this.buffersUsed = 0;
    this.works = [];
    this.linearization = this.spare = undefined;
    this.extraBytes = 0;
    const { problem, control } = this;
    const wanted = (needed: boolean | undefined): Float64Array => (needed ? this.vector() : NONE);
    const takesNoise = control.integrator.noise !== undefined;
    [this.start, this.end, this.rates, this.endRates] = [0, 1, 2, 3].map(() => this.vector());
    [this.amplitudes, this.endAmplitudes, this.wiener] = [0, 1, 2].map(() => wanted(takesNoise).fill(0));
    this.error = wanted(control.integrator.adaptive);
    this.inside = wanted(problem.hasEvents);
  }

  /** A new array of the problem's size, with any values. It lasts until that changes. */
  vector(): Float64Array {
    const { buffers, size } = this;
    if (this.buffersUsed === buffers.length) {
      const bytes = buffers[0]?.byteLength ?? 8 * Math.ceil(1.125 * size);
      this.checkRoom((buffers.length + 1) * bytes + this.extraBytes);
      buffers.push(new ArrayBuffer(bytes));
    }
    return new Float64Array(buffers[this.buffersUsed++], 0, size);
  }

  /** Asks for room for arrays of other kinds, until the size changes. */
  reserve(bytes: number): void {
    this.extraBytes += bytes;
    this.checkRoom(8 * this.size * this.buffersUsed + this.extraBytes);
  }

  work(index: number): Float64Array {
    return (this.works[index] ??= this.vector());
  }

  /** Starts from what `start` holds, at a time that is origin + elapsed but for rounding. Afterward `triggered` says whether an event is due at once. */
  begin(origin: number, elapsed: number, time = origin + elapsed): void {
    this.origin = origin;
    this.elapsed = this.reached = elapsed;
    this.time = time;
    this.serial++;
    this.findRates();
    this.triggered = this.startTrigger >= 0;
  }

  /** Takes one step that goes no further than `limit` from the origin. */
  take(limit: number): void {
    const { integrator, maxStep } = this.control;
    const left = limit - this.elapsed;
    if (!this.hasRates) this.findRates();
    if (integrator.adaptive) this.takeAdaptive(left);
    else {
      this.length = left === Infinity ? maxStep : left / Math.max(1, Math.ceil(left / maxStep - 1e-9));
      if (this.problem.noisy) this.problem.drawNoise(Math.sqrt(this.length), this.wiener);
      this.attempt();
      this.refuseUnlessFinite(this.end, this.time + this.length);
    }
    this.reached = this.length === left ? limit : this.elapsed + this.length;
    this.triggered = false;
    if (!this.problem.hasEvents) return;
    if (!this.hasEndRates) this.evaluateEnd();
    if (Number.isNaN(this.endTrigger)) this.problem.checkTriggers(this.time + this.length);
    if (this.endTrigger >= 0) this.locateEvent();
  }

  /** Makes the point that the step has reached the start of the next. After an event, call `begin` before `take`. */
  accept(): void {
    const { start, rates, amplitudes } = this;
    if (this.triggered) start.set(this.inside);
    else {
      this.start = this.end;
      this.end = start;
      this.rates = this.endRates;
      this.endRates = rates;
      this.amplitudes = this.endAmplitudes;
      this.endAmplitudes = amplitudes;
      this.startTrigger = this.endTrigger;
    }
    this.hasRates = this.hasEndRates && !this.triggered;
    this.elapsed = this.reached;
    this.time = this.triggered ? this.eventTime : this.origin + this.elapsed;
    this.serial++;
    if (this.hasRates) this.refuseOddRates();
  }

  /** The variables at a fraction of the step that `take` has just taken. This changes nothing that follows. */
  stateAt(fraction: number, out: Float64Array): void {
    const { integrator } = this.control;
    const { start, end } = this;
    if (fraction === 0 || fraction === 1) out.set(fraction === 0 ? start : end);
    else if (integrator.interpolate) integrator.interpolate(this, fraction, out);
    else if (!this.problem.noisy) this.retake(integrator, fraction, out);
    else for (let i = 0; i < out.length; i++) out[i] = start[i] + fraction * (end[i] - start[i]);
  }

  retake(integrator: Integrator, fraction: number, out: Float64Array): void {
    const { end, length, endRates, hasEndRates, endTrigger } = this;
    const memory = this.memory.slice();
    Object.assign(this, { end: out, length: fraction * length, endRates: (this.spare ??= this.vector()) });
    try {
      integrator.step(this);
    } finally {
      Object.assign(this, { end, length, endRates, hasEndRates, endTrigger });
      this.memory.set(memory);
    }
  }

  evaluate(time: number, state: Float64Array, rates: Float64Array, amplitudes?: Float64Array): void {
    const { adaptive } = this.control.integrator;
    // An adaptive integrator only tries this state, and will try a shorter step.
    if (!adaptive) this.refuseUnlessFinite(state, time);
    else if (this.spoils(state)) return void rates.fill(NaN);
    if (amplitudes && !this.problem.noisy) amplitudes.fill(0);
    this.problem.evaluate(time, state, rates, this.problem.noisy ? amplitudes : undefined);
    if (adaptive) this.spoils(rates);
  }

  evaluateEnd(): Float64Array {
    this.evaluate(
      this.time + this.length,
      this.end,
      this.endRates,
      this.problem.noisy ? this.endAmplitudes : undefined,
    );
    this.hasEndRates = true;
    this.endTrigger = this.problem.trigger;
    return this.endRates;
  }

  /** Notes the first value of an attempt that is not finite, before it spreads to all the others. */
  private spoils(values: Float64Array): boolean {
    const index = firstNotFinite(values);
    if (this.spoiled < 0) this.spoiled = index;
    return index >= 0;
  }

  private findRates(): void {
    const { problem } = this;
    this.refuseUnlessFinite(this.start, this.time);
    problem.evaluate(this.time, this.start, this.rates, problem.noisy ? this.amplitudes : undefined);
    this.hasRates = true;
    this.startTrigger = problem.trigger;
    if (Number.isNaN(problem.trigger)) problem.checkTriggers(this.time);
    this.refuseOddRates();
  }

  private attempt(): void {
    if (++this.steps > MAX_STEPS) {
      const cause = this.control.integrator.adaptive
        ? `, held back by '${this.problem.blame(this.worst)}'`
        : '';
      throw new Error(
        `The solver has taken ${MAX_STEPS} steps from time ${this.origin} to ${this.time}${cause}. ` +
          'If the system is stiff, use the integrator rosenbrock or automatic. Else check its events and its maxStep.',
      );
    }
    this.hasEndRates = false;
    this.spoiled = -1;
    this.control.integrator.step(this);
  }

  private takeAdaptive(left: number): void {
    if (!(this.proposal > 0)) this.proposal = this.firstLength(left);
    for (let most = 5; ; most = 1) {
      const wanted = Math.min(this.proposal, this.control.maxStep);
      // Two even steps are better than a full one and a sliver.
      this.length = left <= wanted ? left : Math.min(wanted, left / 2);
      this.attempt();
      const ratio = this.errorRatio();
      const factor = 0.9 * math.pow(ratio, -1 / this.errorOrder);
      if (ratio <= 1) {
        this.proposal = Math.min(factor * this.length, Math.max(most * this.length, wanted));
        if (this.length < left && this.elapsed + this.proposal / 16 === this.elapsed) this.refuseCollapse();
        return;
      }
      this.proposal = this.length * (factor > 0.2 ? factor : 0.2);
      if (this.elapsed + this.proposal / 16 === this.elapsed) this.refuseCollapse();
    }
  }

  /** A hundredth of the time in which the fastest variable would change by its own size. */
  private firstLength(left: number): number {
    const { start, rates, control } = this;
    let fastest = 0;
    for (let i = 0; i < start.length; i++)
      fastest = Math.max(
        fastest,
        Math.abs(rates[i]) / (Math.abs(start[i]) + control.absolute / control.relative),
      );
    return Math.min(0.01 / fastest, left === Infinity ? 1 : left);
  }

  /** The largest error over its tolerance, so that one agent among a million gets its due. */
  private errorRatio(): number {
    const { start, end, error, control } = this;
    let largest = 0;
    for (let i = 0; i < start.length; i++) {
      const size = Math.max(Math.abs(start[i]), Math.abs(end[i]));
      const ratio = Math.abs(error[i]) / (control.absolute + control.relative * size);
      if (!(ratio < Infinity && size < Infinity)) {
        this.worst = this.spoiled < 0 ? i : this.spoiled;
        return Infinity;
      }
      if (ratio <= largest) continue;
      largest = ratio;
      this.worst = i;
    }
    return largest;
  }

  private readonly triggerAt = (fraction: number): number => {
    this.stateAt(fraction, this.inside);
    this.evaluate(this.time + fraction * this.length, this.inside, this.endRates);
    return this.problem.trigger;
  };

  private locateEvent(): void {
    const precision = Math.max(1e-13, (4 * Number.EPSILON * this.reached) / this.length);
    const fraction = firstCrossing(this.triggerAt, this.startTrigger, this.endTrigger, precision);
    this.stateAt(fraction, this.inside);
    if (fraction < 1) this.reached = Math.min(this.reached, this.elapsed + fraction * this.length);
    // The events must be found due again from exactly this time and state.
    this.eventTime = this.time + fraction * this.length;
    this.triggered = true;
  }

  private refuseUnlessFinite(state: Float64Array, time: number): void {
    const index = firstNotFinite(state);
    if (index < 0) return;
    throw new Error(
      `'${this.problem.blame(index)}' is ${state[index]} at time ${time}. Check its equation, or take shorter steps, or an adaptive integrator.`,
    );
  }

  private refuseOddRates(): void {
    this.refuseOdd('rate', this.rates);
    this.refuseOdd('noise', this.amplitudes);
  }

  private refuseOdd(noun: string, values: Float64Array): void {
    const index = firstNotFinite(values);
    if (index < 0) return;
    throw new Error(
      `The ${noun} of '${this.problem.blame(index)}' is ${values[index]} at time ${this.time}, where its value is ${this.start[index]}. ` +
        'Check its equation; if the solution has blown up, take shorter steps.',
    );
  }

  private refuseCollapse(): never {
    const { worst } = this;
    throw new Error(
      `The step size has collapsed at time ${this.time}, for '${this.problem.blame(worst)}', which is ${this.start[worst]} and changes at the rate ${this.rates[worst]}. ` +
        'The solution may blow up or jump there. Check its equation, or loosen the tolerance.',
    );
  }
}
