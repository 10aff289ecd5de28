import type { Context } from '@morula/ecs-core';
import { checkNumber, type Engine, described } from '@morula/ecs-core/internal';
import type { ScalarField } from '@morula/spaces';
import { kernelModule } from '../kernels.generated.js';

/** Must match the kernels: the rows that are swept along x together. */
const GROUP = 12;

/**
 * Factors the matrix of one sweep, whose rows are (1 + b + 2a) u[i] - a u[i - 1] - a u[i + 1], with one a less for
 * each missing neighbor. A pivot is kept as its excess over a, which needs no subtraction: that would lose the 1
 * at large a, and with it the conservation of mass.
 */
export function factor(table: Float64Array, a: number, b: number): void {
  const size = table.length / 2;
  for (let i = 0, inherited = 0; i < size; i++) {
    const excess = 1 + b + inherited;
    const scale = 1 / (i < size - 1 ? excess + a : excess);
    table[2 * i] = scale;
    table[2 * i + 1] = a * scale;
    inherited = a * scale * excess;
  }
}

/** The a and b of that matrix. Each axis takes an equal share of the decay. */
export function sweepTerms(
  { shape, voxelSize }: ScalarField,
  coefficient: number,
  decay: number,
  dt: number,
): { a: number; b: number } {
  return {
    a: checkNumber('coefficient × dt / voxelSize²', (coefficient * dt) / (voxelSize * voxelSize)),
    b: checkNumber('decay × dt', decay * dt) / shape.length,
  };
}

/** What the pivot of a row inherits from the `count` rows that were eliminated before it. */
function inheritedFrom(count: number, a: number, b: number): number {
  let inherited = 0;
  for (let i = 0; i < count; i++) inherited = (a * (1 + b + inherited)) / (1 + b + inherited + a);
  return inherited;
}

/**
 * Backward Euler along one axis after another: the locally one-dimensional scheme of BioFVM.
 * @param border NaN for none
 */
export function implicitSteps(
  engine: Engine,
  field: ScalarField,
  coefficient: number,
  decay: number,
  border: number,
): (context: Context) => void {
  const kernels = engine.kernels.load(kernelModule);
  const { shape } = field;
  const [nx, ny = 0, nz = 0] = shape;
  const purpose = `the diffusion of '${field.name}'`;
  const tables = shape.map((size) => engine.memory.allocate(purpose, Float64Array, 2 * size));
  const { threads } = engine.kernels;
  // A few long rows would need many times their own room.
  const scratch = ny < 8 ? null : engine.memory.allocate(purpose, Float64Array, 2 * GROUP * nx * threads);
  const [tableX, tableY = null] = tables;
  const layers = shape[shape.length - 1];
  const layerSize = nz > 0 ? nx * ny : nx;
  const lastAxis = {
    table: tables[shape.length - 1],
    layers,
    layerSize,
    isPlane: nz > 0,
    middleScale: 0,
    middleCarry: 0,
  };
  const args = { field: field.block, nx, ny, nz, tableX, tableY, scratch, border, ...lastAxis };
  const strips = 2 * Math.ceil(layerSize / 8);
  // A chunk of strips should be wide enough for the processor to read ahead.
  const stripCost = Math.min(1.2 * layers, 150);
  let factoredFor = NaN;

  const step = (dt: number): { a: number; b: number } => sweepTerms(field, coefficient, decay, dt);

  function refactor(dt: number): void {
    const { a, b } = step(dt);
    for (const table of tables) factor(table.view, a, b);
    args.middleScale =
      1 / (1 + b + inheritedFrom(layers >> 1, a, b) + inheritedFrom((layers - 1) >> 1, a, b));
    args.middleCarry = a * args.middleScale;
    factoredFor = dt;
  }

  function run({ dt }: Context): void {
    if (dt !== factoredFor) refactor(dt);
    // One pass through memory is faster than two, but cannot be shared out plane by plane.
    if (nz > 0 && threads === 1) kernels.run('sweepInward', 2, (nz * layerSize) / 2, args);
    else {
      if (nz > 0) kernels.run('sweepPlanes', nz, layerSize, args);
      else kernels.run('sweepRows', Math.ceil(Math.max(ny, 1) / GROUP), (GROUP * nx) / 2, args);
      if (ny === 0) return;
      kernels.run('eliminateInward', strips, stripCost, args);
    }
    kernels.run('solveMiddle', layerSize, 1, args);
    kernels.run('substituteOutward', strips, stripCost, args);
  }

  return described(run, () => ({ kind: 'implicit diffusion', field: field.describe(), border, step }));
}
