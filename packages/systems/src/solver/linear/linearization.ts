import type { Step } from '../../integrators/integrator.js';
import type { Solver } from '../solver.js';
import { Gmres } from './gmres.js';
import { type Probe, Sketch } from './sketch.js';

/** The root of the precision of a double: the best size for a difference quotient. */
const NUDGE = 1.5e-8;
/** A linear solve may be off by this share of the tolerance. */
const SLACK = 0.02;

/**
 * Solves (I - scale × J) x = b for the Jacobian J at the start of a step, which it never forms. Sketches of J give a first
 * answer, and GMRES mends what they leave out, with products by J that cost one evaluation each.
 */
export class Linearization {
  /** For the integrator. */
  readonly stages: Float64Array[];
  /** How the rates change with time alone. */
  readonly drift: Float64Array;
  private readonly nudges: Float64Array;
  private readonly weights: Float64Array;
  private readonly nudged: Float64Array;
  private readonly changes: Float64Array;
  private readonly target: Float64Array;
  private readonly sketches: Sketch[];
  private readonly gmres: Gmres;
  /** Whether the sketch is the whole Jacobian. */
  private readonly exact: boolean;
  private measuredFor = -1;
  private scale = 0.5;

  constructor(private readonly solver: Solver) {
    const { layouts } = solver.problem;
    const vectors = (count: number): Float64Array[] => Array.from({ length: count }, () => solver.vector());
    this.stages = vectors(4);
    [this.drift, this.nudges, this.weights, this.nudged, this.changes, this.target] = vectors(6);
    solver.reserve(layouts.reduce((sum, layout) => sum + Sketch.bytesFor(layout), 0));
    this.sketches = layouts.filter(({ count }) => count > 0).map((layout) => new Sketch(layout));
    this.exact = layouts.length === 1 && layouts[0].count === 1;
    this.gmres = new Gmres(
      () => solver.vector(),
      this.weights,
      (vector, out) => {
        this.multiply(vector, out);
        for (let i = 0; i < out.length; i++) out[i] = vector[i] - this.scale * out[i];
      },
      (vector) => this.precondition(vector),
    );
  }

  factor(scale: number): void {
    if (this.measuredFor !== this.solver.serial) this.measure();
    this.scale = scale;
    for (const sketch of this.sketches) sketch.factor(scale);
  }

  /** In place. Returns false if it fails, as it will not for a shorter step. */
  solve(x: Float64Array): boolean {
    this.target.set(x);
    this.precondition(x);
    return this.exact || this.gmres.improve(x, this.target, SLACK * Math.sqrt(x.length));
  }

  /** About the largest size of an eigenvalue of J, by the power method. Call `factor` first. */
  fastestRate(): number {
    const { target: vector, changes: image, weights, gmres } = this;
    // The fractions of the golden ratio's multiples have a part of every mode.
    for (let i = 0; i < vector.length; i++)
      vector[i] = ((((i + 1) * 0.6180339887498949) % 1) - 0.5) / weights[i];
    let rate = 0;
    for (let round = 0; round < 3; round++) {
      this.multiply(vector, image);
      rate = Math.sqrt(gmres.dot(image, image) / gmres.dot(vector, vector));
      if (!(rate > 0)) return rate;
      for (let i = 0; i < vector.length; i++) vector[i] = image[i] / rate;
    }
    return rate;
  }

  private precondition(x: Float64Array): void {
    for (const sketch of this.sketches) sketch.solve(x);
  }

  /** out = J × vector. */
  private multiply(vector: Float64Array, out: Float64Array): void {
    const { nudges, nudged, solver } = this;
    const { start, rates } = solver;
    let largest = 0;
    for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]) / nudges[i]);
    if (largest === 0) return void out.fill(0);
    for (let i = 0; i < vector.length; i++) nudged[i] = start[i] + vector[i] / largest;
    solver.evaluate(solver.time, nudged, out);
    for (let i = 0; i < vector.length; i++) out[i] = (out[i] - rates[i]) * largest;
  }

  private readonly probe: Probe = (select) => {
    const { nudged, nudges, changes, solver } = this;
    nudged.set(solver.start);
    select((index) => (nudged[index] += nudges[index]));
    solver.evaluate(solver.time, nudged, changes);
    for (let i = 0, { rates } = solver; i < changes.length; i++) changes[i] -= rates[i];
    return changes;
  };

  private measure(): void {
    const { solver, nudges, weights, drift } = this;
    const { start, rates, time, length } = solver;
    const { relative, absolute } = solver.control;
    for (let i = 0; i < start.length; i++) {
      const size = Math.abs(start[i]);
      weights[i] = 1 / (absolute + relative * size);
      nudges[i] = start[i] + NUDGE * (size + absolute / relative) - start[i];
    }
    for (const sketch of this.sketches) sketch.measure(this.probe, nudges);
    const later = time + Math.max(1e-6 * length, 16 * Number.EPSILON * Math.abs(time), 1e-300);
    solver.evaluate(later, start, drift);
    for (let i = 0; i < start.length; i++) drift[i] = (drift[i] - rates[i]) / (later - time);
    this.measuredFor = solver.serial;
  }
}

export function linearizationOf(step: Step): Linearization {
  const solver = step as Solver;
  return (solver.linearization ??= new Linearization(solver));
}
