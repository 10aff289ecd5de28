// The starting state and the parameters that the tissue models share.
import { param } from 'morula';

const PRIME = 67108859;

/** Noise in [-1, 1) from a formula, so that any other simulator can start from exactly the same state. */
export function noise(m: number): number {
  const q = (41475559 * (m % PRIME) + 12345) % PRIME;
  return (2 * ((((q * q) % PRIME) * q) % PRIME)) / PRIME - 1;
}

export const ballParams = {
  spacing: param.number(14, { above: 0, unit: 'µm', description: 'Distance between lattice points' }),
  jitter: param.number(3, {
    min: 0,
    unit: 'µm',
    description: 'Largest offset from a lattice point, on each axis',
  }),
  cellVolume: param.number(2494, { above: 0, unit: 'µm³', description: 'Volume of a grown cell' }),
  repulsion: param.number(10, { min: 0, unit: 'µm/min', description: 'Strength of repulsion' }),
  adhesion: param.number(0.4, { min: 0, unit: 'µm/min', description: 'Strength of adhesion' }),
  adhesionRange: param.number(1.25, {
    min: 1,
    max: 10,
    description: 'Reach of adhesion, over the sum of the radii',
  }),
};

export const mediumParams = {
  voxelSize: param.number(20, { above: 0, unit: 'µm', description: 'Side of a voxel' }),
  diffusionCoefficient: param.number(1e5, { min: 0, unit: 'µm²/min', description: 'Diffusion coefficient' }),
  decayRate: param.number(0.1, { min: 0, unit: '1/min', description: 'Rate of decay' }),
  diffusionDt: param.number(0.01, { above: 0, unit: 'min', description: 'Length of a tick' }),
  borderValue: param.number(38, { min: 0, unit: 'mmHg', description: 'Value at which the border is held' }),
};

type Coordinate = (n: number) => number;

/** The jittered lattice points within `ballRadius` spacings of the origin: their number, and where the nth is. */
export function latticeBall(p: { ballRadius: number; spacing: number; jitter: number }): {
  count: number;
  place: { x: Coordinate; y: Coordinate; z: Coordinate };
} {
  const reach = Math.floor(p.ballRadius);
  const points: number[] = [];
  const side = 2 * reach + 1;
  for (let k = -reach; k <= reach; k++) {
    for (let j = -reach; j <= reach; j++) {
      for (let i = -reach; i <= reach; i++) {
        const inside = i * i + j * j + k * k <= p.ballRadius * p.ballRadius;
        if (inside) points.push(i + reach + side * (j + reach + side * (k + reach)));
      }
    }
  }
  const along =
    (axis: number, stride: number): Coordinate =>
    (n) =>
      p.spacing * ((Math.floor(points[n] / stride) % side) - reach) + p.jitter * noise(4 * n + axis);
  return { count: points.length, place: { x: along(0, 1), y: along(1, side), z: along(2, side * side) } };
}
